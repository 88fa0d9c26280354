package rondo.model;

import java.util.List;
import rondo.config.Node;

/**
 * A simulated process with its sensors and actuators. It owns no clock: time is passed in, in
 * nanoseconds from its start. The same seed and calls give the same values. Not thread-safe.
 */
public interface Plant {
  /** A signal is known by its position in this list. */
  List<Signal> signals();

  /** Integrates up to {@code timeNs}, which never goes back, with the inputs last written. */
  void advanceTo(long timeNs);

  /** When the plant next does something by its own clock, such as latching its measurements. */
  default long nextLatchNs() {
    return Long.MAX_VALUE;
  }

  /** The present value of any signal; a boolean is 0 or 1. Reading changes nothing. */
  double read(int signal);

  /** Sets a manipulated signal to a finite value, which the plant clamps to its range. */
  void write(int signal, double value);

  /**
   * Goes on from the present state with other parameters: all of them, not only those that changed.
   * Throws {@link rondo.config.InvalidKey} for one that cannot change during a run.
   */
  void change(Node parameters);
}
