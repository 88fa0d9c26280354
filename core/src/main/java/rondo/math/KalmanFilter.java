package rondo.math;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * An estimate x with its covariance P. The caller runs the model and supplies its Jacobians, so
 * this is the linear and the extended filter alike. Readings have independent noises and are taken
 * one at a time, which equals the joint update, inverts no matrix, and lets any be missing. Simon,
 * "Optimal State Estimation" (2006), sections 6.1 and 13.2. Not thread-safe.
 */
public final class KalmanFilter {
  private final int n;
  private final double[] state;
  private final DMatrixRMaj covariance;
  private final DMatrixRMaj product;
  private final double[] spread;
  private final double[] correction;

  /** A filter with x = 0 and P = 0. */
  public KalmanFilter(int states) {
    n = states;
    state = new double[n];
    covariance = new DMatrixRMaj(n, n);
    product = new DMatrixRMaj(n, n);
    spread = new double[n];
    correction = new double[n];
  }

  /** Starts again from copies of x and P. */
  public void reset(double[] x, DMatrixRMaj p) {
    if (x.length != n || p.numRows != n || p.numCols != n) {
      throw new IllegalArgumentException("the filter has " + n + " states");
    }
    System.arraycopy(x, 0, state, 0, n);
    covariance.setTo(p);
  }

  /** x itself, which the caller may clip, or advance by a model of its own. */
  public double[] state() {
    return state;
  }

  /** P itself, for a caller that can propagate it faster by blocks. It must stay symmetric. */
  public DMatrixRMaj covariance() {
    return covariance;
  }

  /** x ← next and P ← F P F' + Q, where next = f(x) and F = ∂f/∂x. */
  public void predict(double[] next, DMatrixRMaj f, DMatrixRMaj q) {
    System.arraycopy(next, 0, state, 0, n);
    CommonOps_DDRM.mult(f, covariance, product);
    CommonOps_DDRM.multTransB(product, f, covariance);
    CommonOps_DDRM.addEquals(covariance, q);
    symmetrise();
  }

  /**
   * Corrects x and P. For each row h of H = ∂y/∂x, with innovation e and noise variance r:
   *
   * <pre>s = h P h' + r     x ← x + P h' e / s     P ← P − P h' h P / s</pre>
   *
   * @param innovations measured y − y(x); a row where this is not finite is left out
   * @return the change in x, valid until the next call
   */
  public double[] correct(double[] innovations, DMatrixRMaj h, double[] variances) {
    if (h.numCols != n || h.numRows != innovations.length || h.numRows != variances.length) {
      throw new IllegalArgumentException("H needs a row per reading and a column per state");
    }
    symmetrise();
    Arrays.fill(correction, 0);
    for (int row = 0; row < innovations.length; row++) {
      if (Double.isFinite(innovations[row])) {
        correctBy(innovations[row], h, row, variances[row]);
      }
    }
    Vectors.addScaled(state, 1, correction, n);
    return correction;
  }

  private void correctBy(double innovation, DMatrixRMaj h, int row, double variance) {
    double[] p = covariance.data;
    Arrays.fill(spread, 0);
    for (int i = 0; i < n; i++) {
      double weight = h.unsafe_get(row, i);
      for (int k = 0; weight != 0 && k < n; k++) {
        spread[k] += weight * p[i * n + k];
      }
    }
    double s = variance;
    double unexplained = innovation;
    for (int i = 0; i < n; i++) {
      s += h.unsafe_get(row, i) * spread[i];
      unexplained -= h.unsafe_get(row, i) * correction[i];
    }
    if (s <= 0) {
      return; // an exact reading of what is known exactly
    }
    Vectors.addScaled(correction, unexplained / s, spread, n);
    double inverse = 1 / s;
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < n; k++) {
        p[i * n + k] -= spread[i] * spread[k] * inverse;
      }
    }
  }

  private void symmetrise() {
    double[] p = covariance.data;
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < i; k++) {
        p[i * n + k] = (p[i * n + k] + p[k * n + i]) / 2;
        p[k * n + i] = p[i * n + k];
      }
    }
  }
}
