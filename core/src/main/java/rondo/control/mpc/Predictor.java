package rondo.control.mpc;

import java.util.List;
import rondo.model.Signal;

/**
 * A model with its estimate of state and disturbances, in the units of its signals. Item k of a
 * response is k + 1 samples ahead.
 */
interface Predictor {
  /** Those of the process. */
  record Signals(List<Signal> inputs, List<Signal> disturbances, List<Signal> outputs) {}

  Signals signals();

  double settlingSeconds();

  /** The longest delay that matters. */
  double delaySeconds();

  /** Whether the step responses are the same at every sample. */
  boolean isLinear();

  /** Fills {@code response} with that of an output to a unit step of an input, as things stand. */
  void stepResponse(int output, int input, double[] response);

  /** Forgets the plant's past. */
  void restart();

  /**
   * Sets how fast the estimate follows the readings.
   *
   * @param scales of the inputs and outputs
   */
  void tune(double estimatorSamples, Scales scales);

  /** Takes in readings y, NaN where bad, made after u was applied for this many samples. */
  void observe(int samples, double[] u, double[] d, double[] y);

  /** Fills in each output's course if nothing moves. */
  void freeResponse(double[][] free);
}
