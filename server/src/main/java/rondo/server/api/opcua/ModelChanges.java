package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ubyte;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.structured.ModelChangeStructureDataType;

/** Tells clients which nodes a reload added, removed or changed (Part 3, 9.32). */
final class ModelChanges {
  /** Beyond it, the event only says that the model has changed. */
  private static final int MAX_LISTED = 200;

  private static final int NODE_ADDED = 1;
  private static final int NODE_DELETED = 2;
  private static final int REFERENCE_ADDED = 4;
  private static final int REFERENCE_DELETED = 8;
  private static final int DATA_TYPE_CHANGED = 16;

  /** As much of a node as makes a change of the model. */
  record Shape(NodeId type, NodeId dataType) {
    static Shape of(NodeId objectType) {
      return new Shape(objectType, NodeId.NULL_VALUE);
    }
  }

  private ModelChanges() {}

  /** Empty if nothing differs. */
  static Optional<UaEvent> between(
      Map<String, Shape> before, Map<String, Shape> after, NodeTree tree) {
    var verbs = new TreeMap<String, Integer>();
    BiConsumer<String, Integer> note = (path, verb) -> verbs.merge(path, verb, (a, b) -> a | b);
    after.forEach(
        (path, shape) -> {
          Shape was = before.get(path);
          if (was == null) {
            note.accept(path, NODE_ADDED);
            note.accept(parent(path), REFERENCE_ADDED);
          } else if (!was.equals(shape)) {
            note.accept(path, was.dataType().equals(shape.dataType()) ? 0 : DATA_TYPE_CHANGED);
            note.accept(
                path, was.type().equals(shape.type()) ? 0 : REFERENCE_ADDED | REFERENCE_DELETED);
          }
        });
    for (String path : before.keySet()) {
      if (!after.containsKey(path)) {
        note.accept(path, NODE_DELETED);
        note.accept(parent(path), REFERENCE_DELETED);
      }
    }
    if (verbs.isEmpty()) {
      return Optional.empty();
    }
    String message = "A reload changed the address space";
    if (verbs.size() > MAX_LISTED) {
      return Optional.of(tree.fields.notice(NodeIds.BaseModelChangeEventType, message, Map.of()));
    }
    Shape folder = Shape.of(NodeIds.FolderType);
    ModelChangeStructureDataType[] changes =
        verbs.entrySet().stream()
            .map(
                one ->
                    new ModelChangeStructureDataType(
                        one.getKey().isEmpty()
                            ? NodeIds.ObjectsFolder
                            : new NodeId(tree.namespace, one.getKey()),
                        after
                            .getOrDefault(one.getKey(), before.getOrDefault(one.getKey(), folder))
                            .type(),
                        ubyte(one.getValue())))
            .toArray(ModelChangeStructureDataType[]::new);
    return Optional.of(
        tree.fields.notice(
            NodeIds.GeneralModelChangeEventType, message, Map.of("Changes", changes)));
  }

  private static String parent(String path) {
    return ConditionNodes.alarmId(path).isEmpty() ? TagNodes.parent(path) : Notifier.ALARMS;
  }
}
