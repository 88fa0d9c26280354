package rondo.server.api.opcua;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaObjectNode;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.jspecify.annotations.Nullable;
import rondo.server.services.alarm.Alarm;
import rondo.server.services.alarm.Alarms;

/**
 * The notifiers {@code Alarms} and {@code Audit}, and each alarm as the object {@code Alarms.ID},
 * with fields such as {@code Alarms.ID/ActiveState/Id}.
 */
final class ConditionNodes {
  private static final String PREFIX = Notifier.ALARMS + ".";

  /**
   * The alarms as of the last reload.
   *
   * @param notifiers the paths of their sources, and of the folders above those
   */
  private record Index(
      Map<String, List<String>> idsBySource, Map<String, NodeId> types, Set<String> notifiers) {}

  private final Nodes nodes;
  private final Alarms alarms;
  private final EventFields fields;
  private volatile Index index = new Index(Map.of(), Map.of(), Set.of());

  ConditionNodes(Nodes nodes, Alarms alarms, EventFields fields) {
    this.nodes = nodes;
    this.alarms = alarms;
    this.fields = fields;
  }

  /** Takes up the alarms that there are now. */
  void follow() {
    var fresh = new Index(new LinkedHashMap<>(), new HashMap<>(), new HashSet<>());
    for (Alarm alarm : alarms.all()) {
      fresh
          .idsBySource()
          .computeIfAbsent(alarm.source(), unused -> new ArrayList<>())
          .add(alarm.id());
      fresh.types().put(EventFields.conditionPath(alarm), EventFields.type(alarm));
      for (String path = alarm.source(); !path.isEmpty(); path = TagNodes.parent(path)) {
        fresh.notifiers().add(path);
      }
    }
    index = fresh;
  }

  int count() {
    return index.types().size();
  }

  /** The type of each condition, by its path. */
  Map<String, NodeId> types() {
    return index.types();
  }

  /** Whether a tag or a folder of tags has alarms. */
  boolean hasAlarms(String path) {
    return index.notifiers().contains(path);
  }

  /** The alarm that a node is, or is a field of; empty for any other node. */
  static String alarmId(Object identifier) {
    return identifier instanceof String path && path.startsWith(PREFIX)
        ? path.substring(PREFIX.length()).split("/", -1)[0]
        : "";
  }

  private Optional<Alarm> alarm(String path) {
    return path.startsWith(PREFIX) ? alarms.find(alarmId(path)) : Optional.empty();
  }

  Optional<UaNode> node(String path) {
    if (path.equals(Notifier.ALARMS) || path.equals(Notifier.AUDIT)) {
      return Optional.of(notifier(path, path));
    }
    return alarm(path)
        .map(alarm -> path.contains("/") ? field(alarm, path) : notifier(path, alarm.id()));
  }

  private UaNode notifier(String path, String name) {
    UaObjectNode node = nodes.object(path, nodes.name(name));
    node.setEventNotifier(Nodes.EVENTS_AND_HISTORY);
    return node;
  }

  private @Nullable UaNode field(Alarm alarm, String path) {
    Object value = fields.of(alarm).get(path.substring(path.indexOf('/') + 1));
    var name = new QualifiedName(0, name(path));
    if (value == null || value instanceof EventFields.Part) {
      return value == null ? null : nodes.object(path, name);
    }
    NodeId dataType =
        new Variant(value).getDataType().map(OpcUaDataType::getNodeId).orElse(NodeIds.BaseDataType);
    return nodes.variable(path, name, dataType, value, false);
  }

  void link(String path, NodeTree.Links links) {
    NodeId folder = nodes.id(Notifier.ALARMS);
    switch (path) {
      case "" -> {
        links.to(NodeIds.Organizes, folder);
        links.to(NodeIds.Organizes, nodes.id(Notifier.AUDIT));
      }
      case Notifier.AUDIT -> {
        links.to(NodeIds.HasTypeDefinition, NodeIds.BaseObjectType);
        links.from(NodeIds.Organizes, NodeIds.ObjectsFolder);
      }
      case Notifier.ALARMS -> {
        links.to(NodeIds.HasTypeDefinition, NodeIds.FolderType);
        links.from(NodeIds.Organizes, NodeIds.ObjectsFolder);
        links.from(NodeIds.HasNotifier, NodeIds.Server);
        index
            .idsBySource()
            .forEach(
                (source, ids) -> {
                  links.to(toSource(source), nodes.id(source));
                  ids.forEach(id -> links.to(NodeIds.Organizes, nodes.id(PREFIX + id)));
                });
      }
      default -> {
        List<String> ids = index.idsBySource().get(path);
        if (ids != null) {
          links.from(toSource(path), folder);
          ids.forEach(id -> links.to(NodeIds.HasCondition, nodes.id(PREFIX + id)));
        }
        alarm(path).ifPresent(alarm -> link(alarm, path, links));
      }
    }
  }

  /** A tag is a variable, which the standard does not let be a notifier. */
  private static NodeId toSource(String source) {
    return source.startsWith("Tags.") ? NodeIds.HasEventSource : NodeIds.HasNotifier;
  }

  /** Of a condition, or of one of its fields. */
  private void link(Alarm alarm, String path, NodeTree.Links links) {
    String condition = PREFIX + alarm.id();
    if (path.equals(condition)) {
      links.to(NodeIds.HasTypeDefinition, EventFields.type(alarm));
      links.from(NodeIds.Organizes, nodes.id(Notifier.ALARMS));
      links.from(NodeIds.HasCondition, nodes.id(alarm.source()));
      ConditionMethods.OF_CONDITION.forEach(method -> links.to(NodeIds.HasComponent, method));
    } else if (path.equals(condition + "/ShelvingState")) {
      ConditionMethods.OF_SHELVING.forEach(method -> links.to(NodeIds.HasComponent, method));
    }
    fields
        .of(alarm)
        .forEach(
            (key, value) -> {
              String field = condition + "/" + key;
              String parent = field.substring(0, field.lastIndexOf('/'));
              NodeId type =
                  value instanceof EventFields.Part part ? part.type() : variableType(name(key));
              NodeId reference =
                  type.equals(NodeIds.PropertyType) ? NodeIds.HasProperty : NodeIds.HasComponent;
              if (path.equals(parent)) {
                links.to(reference, nodes.id(field));
              } else if (path.equals(field)) {
                links.to(NodeIds.HasTypeDefinition, type);
                links.from(reference, nodes.id(parent));
              }
            });
  }

  private static NodeId variableType(String field) {
    return switch (field) {
      case "EnabledState", "AckedState", "ActiveState" -> NodeIds.TwoStateVariableType;
      case "Quality", "LastSeverity", "Comment" -> NodeIds.ConditionVariableType;
      case "CurrentState" -> NodeIds.FiniteStateVariableType;
      default -> NodeIds.PropertyType;
    };
  }

  private static String name(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
