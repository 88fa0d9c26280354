package rondo.model;

import java.util.List;
import java.util.Optional;

/**
 * A process seen once a sample: x⁺ = f(x, u, d) and y = g(x, u, d), where y describes the sample
 * just finished. Inputs u, disturbances d and outputs y are in the units of their signals.
 */
public interface SampledModel {
  double sampleSeconds();

  List<Signal> inputs();

  /** Inputs that cannot be moved, whose level the operator or a sensor gives. */
  List<Signal> disturbances();

  List<Signal> outputs();

  /** The tags from which {@link #measure} finds the outputs. */
  List<Signal> sensors();

  /** The plant's count of finished samples, if it keeps one. */
  default Optional<Signal> counter() {
    return Optional.empty();
  }

  double[] initialState();

  /** Advances {@code x} by one sample, in place, and fills {@code y}. */
  void step(double[] x, double[] u, double[] d, double[] y);

  /** The plant's outputs, given a reading of each of the {@link #sensors}. */
  default double[] measure(double[] readings) {
    return readings.clone();
  }

  /** One step from {@code x}, with its derivatives. By default they are forward differences. */
  default LinearStep linearise(double[] x, double[] u, double[] d) {
    return new DifferencedStep(this, x, u, d);
  }
}
