package rondo.server.runtime.command;

/** What a client that gives no name may do. */
public enum Anonymous {
  NONE(Role.NONE),
  READ(Role.VIEWER),
  /** Anything, tuning included. Allowed only on loopback. */
  OPERATE(Role.ENGINEER);

  /** No user may have it. */
  public static final String NAME = "anonymous";

  private final Role role;

  Anonymous(Role role) {
    this.role = role;
  }

  Role role() {
    return role;
  }

  public Caller caller(String origin) {
    return new Caller(NAME, role, origin);
  }
}
