package rondo.server.api.opcua;

import java.util.Map;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.util.Lazy;

/**
 * An event, whose fields are made only when they are needed.
 *
 * @param source the path of the node that it comes from; empty for the Server object
 * @param condition the path of its alarm; empty if it has none
 * @param fields by browse path, such as {@code ActiveState/Id}
 */
record UaEvent(NodeId type, String source, String condition, Supplier<Map<String, Object>> fields) {
  /** For several filters to share, on one thread. */
  Supplier<Map<String, Object>> fieldsOnce() {
    var made = new Lazy<Map<String, Object>>();
    return () -> made.get(fields);
  }

  boolean isOverflow() {
    return type.equals(NodeIds.EventQueueOverflowEventType);
  }

  /** These pass every filter (Part 9, 4.5). */
  boolean isMarker() {
    return type.equals(NodeIds.RefreshStartEventType)
        || type.equals(NodeIds.RefreshEndEventType)
        || type.equals(NodeIds.RefreshRequiredEventType);
  }
}
