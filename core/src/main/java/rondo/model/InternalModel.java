package rondo.model;

import java.util.List;

/**
 * A generator of the input that keeps a process on its reference, whatever its parameters:
 *
 * <pre>z' = Φ(p) z,   u = H z,   premises p = p(z, t)</pre>
 */
public interface InternalModel {
  /** H. */
  double[] outputRow();

  /** z at time t, if the process has the model's parameters. */
  double[] nominal(double t);

  double[] premises(double[] z, double t);

  /** Φ, which must be affine in each premise. */
  double[][] matrix(double[] premises);

  /**
   * The size of the disturbance expected on each state of the process, and then on each of z, for
   * an observer of about this bandwidth.
   */
  double[] weights(double bandwidth, double oscillatorWeight);

  /** The states that the error does not always reveal, and which must be tied to their nominal. */
  default List<Integer> anchored() {
    return List.of();
  }

  /** How fast those states can grow, while each |premise| is within its bound. */
  default double anchoredGrowth(double[] bounds) {
    return 0;
  }
}
