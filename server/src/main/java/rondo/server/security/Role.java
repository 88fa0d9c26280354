package rondo.server.security;

/** What a caller may do. Each role may do all that those before it may. */
public enum Role {
  NONE,
  /** Reads. */
  VIEWER,
  /** Changes setpoints, modes and manual outputs. */
  OPERATOR,
  /** Changes tuning. */
  ENGINEER;

  public boolean covers(Role needed) {
    return compareTo(needed) >= 0;
  }
}
