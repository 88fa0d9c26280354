package rondo.model;

import java.util.List;
import java.util.Optional;

/**
 * A process whose state is a profile along the equipment, to be estimated from a few sensors: x⁺ =
 * f(x, u, d) and y = g(x, u, d), where nobody measures d, and y describes the sample just finished.
 * Readings come in the order of the {@link #sensors}, with NaN for one that is missing.
 */
public interface ObservedModel {
  /** Inputs that the process needs, whatever a controller would choose, and why. */
  record Rescue(String reason, List<Double> inputs) {}

  double sampleSeconds();

  List<Signal> inputs();

  /** The disturbances and model errors d. */
  List<Signal> unknowns();

  /** The first entries of y. */
  List<Signal> sensors();

  /** The rest of y, which no sensor reads. */
  List<Signal> hiddenOutputs();

  /** The quantity of which x is a profile. */
  Signal profile();

  /** Where each entry of x lies, in metres. */
  double[] positions();

  /** The plant's count of finished samples, if it keeps one. */
  default Optional<Signal> counter() {
    return Optional.empty();
  }

  /**
   * For a process that repeats a sequence of samples, the tag that says which is now starting. It
   * counts from 0 to the top of its range.
   */
  default Optional<Signal> phase() {
    return Optional.empty();
  }

  /** A first guess at x. It must be finite whichever readings are missing. */
  double[] guess(double[] readings);

  /** Advances {@code x} through one sample of this phase, in place, and fills {@code y}. */
  void step(double[] x, double[] u, double[] d, int phase, double[] y);

  /** What to do instead of optimising, where the model's slopes would not show the way out. */
  default Optional<Rescue> rescue(double[] readings) {
    return Optional.empty();
  }
}
