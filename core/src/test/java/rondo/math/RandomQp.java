package rondo.math;

import java.util.Arrays;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.RandomMatrices_DDRM;

/** Fills a problem at random, around a minimiser that is chosen first and so is known. */
final class RandomQp {
  private RandomQp() {}

  /**
   * Chooses x and multipliers u, then sets g = Nu − Hx, which makes x optimal.
   *
   * @param degenerate also gives repeated rows, more limits through x than there are variables, and
   *     multipliers of 0
   */
  static double[] fill(QuadraticProgram qp, Random random, double condition, boolean degenerate) {
    int n = qp.variableCount();
    double[] eigenvalues = new double[n];
    Arrays.setAll(eigenvalues, i -> Math.pow(condition, -i / Math.max(1.0, n - 1)));
    DMatrixRMaj hessian = RandomMatrices_DDRM.symmetricWithEigenvalues(n, random, eigenvalues);
    for (int i = 0; i < n; i++) {
      System.arraycopy(hessian.data, i * n, qp.hessian[i], 0, n);
    }
    for (int c = 0; c < qp.rowCount(); c++) {
      double[] copied =
          degenerate && c > 0 && random.nextInt(3) == 0 ? qp.rows[random.nextInt(c)] : null;
      Arrays.setAll(qp.rows[c], i -> copied == null ? random.nextGaussian() : -2 * copied[i]);
    }
    return moveMinimiser(qp, random, degenerate);
  }

  /** Changes only the gradient and the limits. */
  static double[] moveMinimiser(QuadraticProgram qp, Random random, boolean degenerate) {
    int n = qp.variableCount();
    int constraints = n + qp.rowCount();
    double[] x = random.doubles(n, -2, 2).toArray();
    Arrays.setAll(qp.gradient, i -> i < n ? -Vectors.dot(qp.hessian[i], x, n) : Double.NaN);
    int binding = 0;
    for (int c = 0; c < constraints; c++) {
      double[] normal = c < n ? new double[n] : qp.rows[c - n];
      if (c < n) {
        normal[c] = 1;
      }
      double value = Vectors.dot(normal, x, n);
      double low =
          random.nextInt(4) == 0 ? Double.NEGATIVE_INFINITY : value - random.nextDouble(0.1, 2);
      double high =
          random.nextInt(4) == 0 ? Double.POSITIVE_INFINITY : value + random.nextDouble(0.1, 2);
      if (degenerate
          ? random.nextBoolean()
          : binding < n - 1 && random.nextInt(2 * constraints) < n) {
        binding++;
        double multiplier = degenerate && random.nextBoolean() ? 0 : random.nextGaussian();
        boolean equality = random.nextInt(5) == 0;
        low = equality || multiplier >= 0 ? value : low;
        high = equality || multiplier < 0 ? value : high;
        Vectors.addScaled(qp.gradient, multiplier, normal, n);
      }
      (c < n ? qp.low : qp.rowLow)[c < n ? c : c - n] = low;
      (c < n ? qp.high : qp.rowHigh)[c < n ? c : c - n] = high;
    }
    return x;
  }

  static double cost(QuadraticProgram qp, double[] x) {
    double cost = 0;
    for (int i = 0; i < x.length; i++) {
      cost += x[i] * (qp.gradient[i] + Vectors.dot(qp.hessian[i], x, x.length) / 2);
    }
    return cost;
  }

  static double violation(QuadraticProgram qp, double[] x) {
    double worst = 0;
    for (int i = 0; i < x.length; i++) {
      worst = Math.max(worst, Math.max(qp.low[i] - x[i], x[i] - qp.high[i]));
    }
    for (int c = 0; c < qp.rowCount(); c++) {
      double value = Vectors.dot(qp.rows[c], x, x.length);
      worst = Math.max(worst, Math.max(qp.rowLow[c] - value, value - qp.rowHigh[c]));
    }
    return worst;
  }
}
