package rondo.server.runtime.command;

import java.util.Locale;

/** What a caller may do. Each role may do all that those before it may. */
public enum Role {
  NONE,
  /** Reads values, alarms and history. */
  VIEWER,
  /** Changes setpoints, modes and manual outputs, handles alarms, and reads the audit trail. */
  OPERATOR,
  /** Changes tuning, and reloads the configuration. */
  ENGINEER;

  public boolean covers(Role needed) {
    return compareTo(needed) >= 0;
  }

  /** As users write it. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
