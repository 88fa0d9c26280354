package rondo.control;

import java.util.List;
import rondo.math.Range;

/** One sample as a controller sees it: frozen inputs to read, and a place for its results. */
public interface Scan {
  /** Seconds on the loop's own clock. Only differences mean anything. */
  double timeSeconds();

  /** Seconds since the previous sample that this controller was given; one period at the first. */
  double elapsedSeconds();

  /** Whether the outputs of this step go to the plant. False in Shadow and while tracking. */
  boolean inControl();

  /**
   * An input's value, or for an output the value really applied: the last command, unless its
   * readback shows that it is elsewhere. Always finite, but NaN for an optional measurement that is
   * bad.
   */
  double value(Port port);

  default double[] values(List<Port> ports) {
    return ports.stream().mapToDouble(this::value).toArray();
  }

  default boolean isGood(Port port) {
    return !Double.isNaN(value(port));
  }

  /** The range of the port's tag. */
  Range range(Port port);

  /** The lowest that an output can reach in this sample, within its range and rate limit. */
  double lowest(Port output);

  /** The highest that an output can reach in this sample. */
  double highest(Port output);

  /** The smallest change that an output's register can hold. */
  double resolution(Port output);

  /** Sets an output or a generated setpoint. An output that is not set stays as applied. */
  void set(Port port, double value);

  /** Sends every output to its fail-safe value for this sample, as between batches. */
  void makeSafe();

  /**
   * Sheds the loop at once, with this as its reason. Unlike after an exception, the controller
   * keeps its state.
   */
  void giveUp(String reason);

  /** Says that the process is between runs, so that no trigger is due until one comes. */
  void rest();

  void report(Diagnostic diagnostic, double value);

  void report(Diagnostic flag, boolean raised);

  void report(Diagnostic diagnostic, String text);

  /** Reports a copy of {@code values}. */
  void report(Diagnostic diagnostic, double[] values);
}
