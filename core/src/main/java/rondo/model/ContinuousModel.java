package rondo.model;

import java.util.List;
import org.ejml.simple.SimpleMatrix;

/**
 * A process in continuous time: dx/dt = f(x, u, d) and y = h(x, d), with t in seconds and all else
 * in the units of its signal. Every range is finite. Not thread-safe: ask for a copy per thread.
 */
public interface ContinuousModel {
  /** Exact partial derivatives: a, b and e of f by x, u and d; c and f of h by x and d. */
  record Jacobians(
      SimpleMatrix a, SimpleMatrix b, SimpleMatrix e, SimpleMatrix c, SimpleMatrix f) {}

  /** The outputs' derivatives in time while u and d are held, output i up to an order r(i). */
  interface LieDerivatives {
    /** Fills {@code y[i][k]} with dᵏyᵢ/dtᵏ, and {@code gain[i][j]} with ∂y[i][r(i)]/∂uⱼ. */
    void evaluate(double[] x, double[] u, double[] d, double[][] y, double[][] gain);
  }

  List<Signal> states();

  List<Signal> inputs();

  /** Inputs that are measured but cannot be moved. */
  List<Signal> disturbances();

  List<Signal> outputs();

  double[] initialState();

  double[] initialInputs();

  double[] initialDisturbances();

  /** Fills {@code dxdt} with f(x, u, d). */
  void rates(double[] x, double[] u, double[] d, double[] dxdt);

  /** Fills {@code y} with h(x, d). */
  void observe(double[] x, double[] d, double[] y);

  /**
   * Integrates {@code x} in place, with u and d held. If that fails, it throws and names the state.
   */
  void advance(double[] x, double[] u, double[] d, double seconds);

  Jacobians jacobians(double[] x, double[] u, double[] d);

  /** Prepares the derivatives up to these orders, one for each output. This is the slow part. */
  LieDerivatives lieDerivatives(int[] orders);

  /** The same process, with its inputs held through each sample. */
  SampledModel sampled(double sampleSeconds);
}
