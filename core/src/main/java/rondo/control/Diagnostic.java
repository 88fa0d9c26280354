package rondo.control;

import java.util.List;

/**
 * Something that a controller shows about its work.
 *
 * @param index its place among the controller's diagnostics
 * @param about the port whose trend it belongs beside, or empty
 * @param axis where each element of an array lies, in {@code axisUnit}; empty for other shapes
 */
public record Diagnostic(
    int index,
    String name,
    String unit,
    Shape shape,
    String about,
    List<Double> axis,
    String axisUnit) {
  /** What a diagnostic holds, which also says how to draw it. */
  public enum Shape {
    NUMBER,
    /** A condition that needs an operator's attention while it is true. */
    FLAG,
    TEXT,
    /** Future values, at times ahead of the present sample. */
    PREDICTION,
    /** Values along the equipment. */
    PROFILE,
    /** Values through one cycle or batch, at times from its start. */
    CYCLE,
    /** One value for each recent cycle or batch, the newest last. */
    PER_CYCLE;

    public boolean isArray() {
      return this != NUMBER && this != FLAG && this != TEXT;
    }
  }
}
