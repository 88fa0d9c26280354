package rondo.server.opcua;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNodeContext;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilters;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import rondo.server.alarm.Alarm;
import rondo.server.alarm.Alarms;

/**
 * Keeps an object for each alarm, in the folder {@code Alarms}. Each has some forty fields, which
 * become nodes only once a client looks for them.
 */
final class ConditionNodes {
  private static final String PREFIX = EventFields.ALARMS + ".";

  private record Shown(Alarm alarm, NodeSet nodes) {}

  private final UaNodeContext context;
  private final UShort namespace;
  private final Alarms alarms;
  private final EventFields fields;
  private final NodeId folder;
  private final Map<String, Shown> shown = new HashMap<>();
  private final Set<String> unfolded = new HashSet<>();

  ConditionNodes(UaNodeContext context, UShort namespace, Alarms alarms, EventFields fields) {
    this.context = context;
    this.namespace = namespace;
    this.alarms = alarms;
    this.fields = fields;
    var nodes = new NodeSet(context);
    folder = notifier(nodes, EventFields.ALARMS, NodeIds.FolderType);
    nodes.link(NodeIds.Server, NodeIds.HasNotifier, folder);
    notifier(nodes, EventPublisher.AUDIT, NodeIds.BaseObjectType);
  }

  private NodeId notifier(NodeSet nodes, String name, NodeId type) {
    var id = new NodeId(namespace, name);
    nodes
        .object(id, new QualifiedName(namespace, name), type)
        .setEventNotifier(NodeSet.EVENTS_AND_HISTORY);
    nodes.link(NodeIds.ObjectsFolder, NodeIds.Organizes, id);
    return id;
  }

  /** The alarm that a node is, or is a field of; empty for any other node. */
  static String alarmId(NodeId node) {
    return node.getIdentifier() instanceof String text && text.startsWith(PREFIX)
        ? text.substring(PREFIX.length()).split("/", -1)[0]
        : "";
  }

  synchronized void follow() {
    var gone = new HashSet<>(shown.keySet());
    for (Alarm alarm : alarms.all()) {
      gone.remove(alarm.id());
      Shown old = shown.get(alarm.id());
      if (old == null || !old.alarm().limits().keySet().equals(alarm.limits().keySet())) {
        remove(alarm.id());
        add(alarm);
      }
    }
    gone.forEach(this::remove);
  }

  private void add(Alarm alarm) {
    var nodes = new NodeSet(context);
    NodeId id = fields.conditionId(alarm);
    var source = new NodeId(namespace, alarm.source());
    nodes.object(id, new QualifiedName(namespace, alarm.id()), EventFields.type(alarm));
    nodes.link(folder, NodeIds.Organizes, id);
    nodes.link(folder, NodeIds.HasEventSource, source);
    nodes.link(source, NodeIds.HasCondition, id);
    shown.put(alarm.id(), new Shown(alarm, nodes));
  }

  private void remove(String alarmId) {
    Shown old = shown.remove(alarmId);
    unfolded.remove(alarmId);
    if (old != null) {
      old.nodes().remove();
    }
  }

  /** Makes the fields and methods of the alarm that a node belongs to, if there is one. */
  synchronized void unfold(NodeId node) {
    Shown one = shown.get(alarmId(node));
    if (one == null || !unfolded.add(one.alarm().id())) {
      return;
    }
    NodeId condition = fields.conditionId(one.alarm());
    fields.of(one.alarm()).forEach((path, value) -> addField(one, condition, path, value));
    ConditionMethods.OF_CONDITION.forEach(
        method -> one.nodes().point(condition, NodeIds.HasComponent, method));
    ConditionMethods.OF_SHELVING.forEach(
        method ->
            one.nodes().point(child(condition, "ShelvingState"), NodeIds.HasComponent, method));
  }

  private NodeId child(NodeId condition, String path) {
    return new NodeId(namespace, condition.getIdentifier() + "/" + path);
  }

  private void addField(Shown owner, NodeId condition, String path, Object value) {
    int slash = path.lastIndexOf('/');
    NodeId parent = slash < 0 ? condition : child(condition, path.substring(0, slash));
    NodeId id = child(condition, path);
    var name = new QualifiedName(0, path.substring(slash + 1));
    if (value instanceof EventFields.Part part) {
      owner.nodes().object(id, name, part.type());
      owner.nodes().link(parent, NodeIds.HasComponent, id);
      return;
    }
    NodeId type =
        switch (path.substring(slash + 1)) {
          case "EnabledState", "AckedState", "ActiveState" -> NodeIds.TwoStateVariableType;
          case "Quality", "LastSeverity", "Comment" -> NodeIds.ConditionVariableType;
          case "CurrentState" -> NodeIds.FiniteStateVariableType;
          default -> NodeIds.PropertyType;
        };
    NodeId dataType =
        new Variant(value).getDataType().map(OpcUaDataType::getNodeId).orElse(NodeIds.BaseDataType);
    owner
        .nodes()
        .variable(id, name, type, dataType, false)
        .getFilterChain()
        .addLast(AttributeFilters.getValue(unused -> valueOf(owner.alarm(), path)));
    owner
        .nodes()
        .link(
            parent,
            type.equals(NodeIds.PropertyType) ? NodeIds.HasProperty : NodeIds.HasComponent,
            id);
  }

  private DataValue valueOf(Alarm alarm, String path) {
    return new DataValue(
        EventFields.variant(fields.of(alarms.find(alarm.id()).orElse(alarm)).get(path)));
  }
}
