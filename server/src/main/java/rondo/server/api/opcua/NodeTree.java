package rondo.server.api.opcua;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.UaNodeManager;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import rondo.server.services.scada.ScadaServices;

/**
 * The nodes of {@code urn:rondo}. None is stored: each is made from its tag or alarm when it is
 * asked for, so a thousand loops cost Milo no memory and no time at the start.
 */
final class NodeTree extends UaNodeManager {
  static final String NAMESPACE_URI = "urn:rondo";

  /** Collects the references of one node. */
  record Links(NodeId source, List<Reference> all) {
    void to(NodeId type, NodeId target) {
      all.add(new Reference(source, type, target.expanded(), true));
    }

    void from(NodeId type, NodeId origin) {
      all.add(new Reference(source, type, origin.expanded(), false));
    }
  }

  final UShort namespace;
  final EventFields fields;
  final TagNodes tags;
  final ConditionNodes conditions;

  NodeTree(OpcUaServer server, ScadaServices scada, Identities identities) {
    namespace = server.getNamespaceTable().add(NAMESPACE_URI);
    var nodes = new Nodes(server.getOpcUaNamespace().getNodeContext(), namespace);
    fields = new EventFields(namespace, scada.plc().clock());
    tags = new TagNodes(nodes, scada.plc().writeTable(), identities);
    conditions = new ConditionNodes(nodes, scada.alarms(), fields);
  }

  /** Empty for a node that cannot be ours. */
  private String path(NodeId id) {
    return id.getNamespaceIndex().equals(namespace) && id.getIdentifier() instanceof String path
        ? path
        : "";
  }

  @Override
  public boolean containsNode(NodeId id) {
    return tags.find(path(id)) != null || getNode(id).isPresent();
  }

  @Override
  public Optional<UaNode> getNode(NodeId id) {
    String path = path(id);
    return path.isEmpty() ? Optional.empty() : tags.node(path).or(() -> conditions.node(path));
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // it reads only what never changes
  public List<Reference> getReferences(NodeId id) {
    var links = new Links(id, new ArrayList<>());
    if (id.equals(NodeIds.Server)) {
      links.to(NodeIds.HasNotifier, new NodeId(namespace, EventFields.ALARMS));
    } else if (id.equals(NodeIds.ObjectsFolder) || !path(id).isEmpty()) {
      tags.link(path(id), links);
      conditions.link(path(id), links);
    }
    return links.all();
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized")
  public List<Reference> getReferences(NodeId id, Predicate<Reference> wanted) {
    return getReferences(id).stream().filter(wanted).toList();
  }
}
