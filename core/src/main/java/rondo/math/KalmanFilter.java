package rondo.math;

import java.util.Arrays;
import java.util.function.Consumer;
import org.ejml.data.DMatrixRMaj;

/**
 * An estimate x with its covariance P. The caller runs the model and supplies its Jacobians, so
 * this is the linear and the extended filter alike. Readings have independent noises and are taken
 * one at a time, which equals the joint update, inverts no matrix, and lets any be missing. Simon,
 * "Optimal State Estimation" (2006), sections 6.1 and 13.2. Not thread-safe.
 */
public final class KalmanFilter {
  private final int n;
  private final double[] state;
  private final double[][] covariance;
  private final double[][] rowsOfF;
  private final double[][] spare;
  private final double[] slopes;
  private final double[] spread;
  private final double[] correction;

  /** A filter with x = 0 and P = 0. */
  public KalmanFilter(int states) {
    n = states;
    state = new double[n];
    covariance = new double[n][n];
    rowsOfF = new double[n][n];
    spare = new double[n][n];
    slopes = new double[n];
    spread = new double[n];
    correction = new double[n];
  }

  /** Starts again from copies of x and P. */
  public void reset(double[] x, DMatrixRMaj p) {
    if (x.length != n || p.numRows != n || p.numCols != n) {
      throw new IllegalArgumentException("the filter has " + n + " states");
    }
    System.arraycopy(x, 0, state, 0, n);
    copy(p, covariance);
  }

  private void copy(DMatrixRMaj matrix, double[][] rows) {
    for (int i = 0; i < n; i++) {
      System.arraycopy(matrix.data, i * n, rows[i], 0, n);
    }
  }

  /** x itself, which the caller may clip, or advance by a model of its own. */
  public double[] state() {
    return state;
  }

  /** P itself, for a caller that adds noise by blocks. It must stay symmetric. */
  public double[][] covariance() {
    return covariance;
  }

  /** x ← next and P ← F P F' + Q, where next = f(x) and F = ∂f/∂x. */
  public void predict(double[] next, DMatrixRMaj f, DMatrixRMaj q) {
    System.arraycopy(next, 0, state, 0, n);
    copy(f, rowsOfF);
    transform(0, n, rows -> Rows.multiply(rowsOfF, rows, 0, spare));
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < n; k++) {
        covariance[i][k] += q.get(i, k);
      }
    }
  }

  /**
   * P ← F P F' = F (F P)', where {@code map} multiplies by F without forming it, and changes only
   * the rows {@code from} ≤ i < {@code to}.
   */
  public void transform(int from, int to, Consumer<double[][]> map) {
    double[][] p = covariance;
    map.accept(p);
    for (int i = from; i < to; i++) {
      for (int k = 0; k < n; k++) {
        if (k < i || k >= to) {
          double entry = p[i][k];
          p[i][k] = p[k][i];
          p[k][i] = entry;
        }
      }
    }
    map.accept(p);
    for (int i = from; i < to; i++) {
      for (int k = from; k < i; k++) {
        p[i][k] = p[k][i]; // they differ only by rounding
      }
    }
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
    Arrays.fill(correction, 0);
    for (int row = 0; row < innovations.length; row++) {
      if (Double.isFinite(innovations[row])) {
        System.arraycopy(h.data, row * n, slopes, 0, n);
        correctBy(innovations[row], variances[row]);
      }
    }
    Vectors.addScaled(state, 1, correction, n);
    return correction;
  }

  private void correctBy(double innovation, double variance) {
    Rows.combine(spread, slopes, covariance, 0);
    double s = Vectors.dot(slopes, spread, n) + variance;
    if (s <= 0) {
      return; // an exact reading of what is known exactly
    }
    // With P h' / √s as the spread, P stays symmetric to the last bit.
    double root = Math.sqrt(s);
    for (int i = 0; i < n; i++) {
      spread[i] /= root;
    }
    double unexplained = innovation - Vectors.dot(slopes, correction, n);
    Vectors.addScaled(correction, unexplained / root, spread, n);
    for (int i = 0; i < n; i++) {
      subtractSpread(covariance[i], spread[i]);
    }
  }

  /** Not {@link Vectors#addScaled}, which the JIT compiler tunes for the QP's short rows. */
  private void subtractSpread(double[] row, double scale) {
    for (int k = 0; k < row.length; k++) {
      row[k] -= scale * spread[k];
    }
  }
}
