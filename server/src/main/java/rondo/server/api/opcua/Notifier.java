package rondo.server.api.opcua;

import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;

/**
 * Which events a node gives.
 *
 * @param path of one of our nodes; empty for the Server object
 */
record Notifier(String path) {
  static final String ALARMS = "Alarms";
  static final String AUDIT = "Audit";

  static Notifier of(NodeId node) {
    return new Notifier(node.getIdentifier() instanceof String path ? path : "");
  }

  boolean isAudit() {
    return path.equals(AUDIT);
  }

  /** An alarm is given by itself, its source, and the folders that hold either. */
  boolean gives(UaEvent event) {
    if (event.source().equals(AUDIT) || isAudit()) {
      return event.source().equals(path);
    }
    return path.isEmpty() || holds(event.source()) || holds(event.condition());
  }

  private boolean holds(String other) {
    return other.startsWith(path)
        && (other.length() == path.length() || other.charAt(path.length()) == '.');
  }
}
