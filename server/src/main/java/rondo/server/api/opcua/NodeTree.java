package rondo.server.api.opcua;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.UaNodeManager;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaObjectNode;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Tag;
import rondo.server.services.scada.ScadaServices;

/**
 * The nodes of {@code urn:rondo}. None is stored: each is made from its tag or alarm when it is
 * asked for, so a thousand loops cost Milo no memory and no time at the start.
 */
final class NodeTree extends UaNodeManager {
  static final String NAMESPACE_URI = "urn:rondo";
  private static final int LARGE_FOLDER = 100;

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

  /** The references of large folders, which every page of a browse asks for. */
  private volatile Map<NodeId, List<Reference>> kept = new ConcurrentHashMap<>();

  NodeTree(OpcUaServer server, ScadaServices scada, Identities identities) {
    namespace = server.getNamespaceTable().add(NAMESPACE_URI);
    var nodes = new Nodes(server.getOpcUaNamespace().getNodeContext(), namespace);
    fields =
        new EventFields(namespace, server.getConfig().getApplicationUri(), scada.plc().clock());
    tags = new TagNodes(nodes, scada.plc().writeTable(), identities);
    conditions = new ConditionNodes(nodes, scada.alarms(), fields);
  }

  /** Shows these tags, and the alarms that there are now. Gives the shape of each. */
  Map<String, ModelChanges.Shape> follow(List<Tag> all) {
    tags.follow(all);
    conditions.follow();
    kept = new ConcurrentHashMap<>();
    Map<String, ModelChanges.Shape> shapes = tags.shapes();
    conditions.types().forEach((path, type) -> shapes.put(path, ModelChanges.Shape.of(type)));
    return shapes;
  }

  boolean owns(NodeId id) {
    return id.getNamespaceIndex().equals(namespace);
  }

  /** Null if the node is not a tag. */
  @Nullable Tag tag(NodeId id) {
    return tags.find(path(id));
  }

  /** A tag with alarms gives their events too, although as a variable it cannot say so. */
  boolean isNotifier(UaNode node) {
    return node instanceof UaObjectNode object
        ? Nodes.EVENTS_AND_HISTORY.equals(object.getEventNotifier())
        : conditions.hasAlarms(path(node.getNodeId()));
  }

  /** Empty for a node that cannot be ours. */
  private String path(NodeId id) {
    return owns(id) && id.getIdentifier() instanceof String path ? path : "";
  }

  @Override
  public boolean containsNode(NodeId id) {
    return tags.find(path(id)) != null || getNode(id).isPresent();
  }

  @Override
  public Optional<UaNode> getNode(NodeId id) {
    String path = path(id);
    if (path.isEmpty()) {
      return Optional.empty();
    }
    Optional<UaNode> node = tags.node(path).or(() -> conditions.node(path));
    if (node.orElse(null) instanceof UaObjectNode folder && conditions.hasAlarms(path)) {
      folder.setEventNotifier(Nodes.EVENTS_AND_HISTORY);
    }
    return node;
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized") // it reads only what never changes
  public List<Reference> getReferences(NodeId id) {
    Map<NodeId, List<Reference>> known = kept; // taken first, so a reload meanwhile discards ours
    List<Reference> earlier = known.get(id);
    if (earlier != null) {
      return earlier;
    }
    var links = new Links(id, new ArrayList<>());
    if (id.equals(NodeIds.Server)) {
      links.to(NodeIds.HasNotifier, new NodeId(namespace, Notifier.ALARMS));
    } else if (id.equals(NodeIds.ObjectsFolder) || !path(id).isEmpty()) {
      tags.link(path(id), links);
      conditions.link(path(id), links);
    }
    if (links.all().size() > LARGE_FOLDER) {
      known.put(id, List.copyOf(links.all()));
    }
    return links.all();
  }

  @Override
  @SuppressWarnings("UnsynchronizedOverridesSynchronized")
  public List<Reference> getReferences(NodeId id, Predicate<Reference> wanted) {
    return getReferences(id).stream().filter(wanted).toList();
  }
}
