package rondo.control;

/**
 * A value that a controller reads or writes. The configuration binds it to a tag.
 *
 * @param index its place among the controller's ports
 */
public record Port(int index, String name, String unit, Role role) {
  /** What the controller does with a port. */
  public enum Role {
    /** An input without which the controller cannot step. */
    MEASUREMENT,
    /** An input that must be bound, but the controller steps on while it is bad. */
    OPTIONAL_MEASUREMENT,
    /** An input that may be left unbound, and then reads 0. Once bound, it must be good. */
    AUXILIARY,
    /** A target or limit, given by an operator or an outer loop. */
    SETPOINT,
    /** A setpoint that the controller generates. Operators can only read it. */
    GENERATED_SETPOINT,
    /** A manipulated variable. */
    OUTPUT
  }
}
