package rondo.math;

import java.util.Arrays;

/**
 * Weighted sums of a matrix's rows. The JIT compiler turns these loops into vector instructions,
 * which it does for neither dot products nor rows that lie in one flat array.
 */
public final class Rows {
  /** Shorter rows take another loop, or the compiler would tune the main one for them. */
  private static final int LONG = 64;

  private Rows() {}

  /** sum ← Σ weights[k] rows[first + k], over the length of sum. Zero weights cost nothing. */
  public static void combine(double[] sum, double[] weights, double[][] rows, int first) {
    Arrays.fill(sum, 0);
    add(sum, weights, rows, first);
  }

  /** sum ← sum + Σ weights[k] rows[first + k]. */
  public static void add(double[] sum, double[] weights, double[][] rows, int first) {
    int last = weights.length - 1;
    for (int k = 0; k <= last; ) {
      if (weights[k] == 0) {
        k++;
      } else if (sum.length < LONG) {
        Vectors.addScaled(sum, weights[k], rows[first + k], sum.length);
        k++;
      } else {
        addThree(
            sum,
            weights[k],
            rows[first + k],
            k + 1 <= last ? weights[k + 1] : 0,
            rows[first + Math.min(k + 1, last)],
            k + 2 <= last ? weights[k + 2] : 0,
            rows[first + Math.min(k + 2, last)]);
        k += 3;
      }
    }
  }

  private static void addThree(
      double[] sum, double a, double[] p, double b, double[] q, double c, double[] r) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += a * p[i] + b * q[i] + c * r[i];
    }
  }

  /** The product of {@code matrix} and the block of rows that starts at {@code first}. */
  public static double[][] times(double[][] matrix, double[][] rows, int first) {
    double[][] product = new double[matrix.length][rows[first].length];
    for (int i = 0; i < product.length; i++) {
      add(product[i], matrix[i], rows, first);
    }
    return product;
  }

  /** Σ weights[k] x[first + k]. */
  public static double dot(double[] weights, double[] x, int first) {
    double sum = 0;
    for (int k = 0; k < weights.length; k++) {
      sum += weights[k] * x[first + k];
    }
    return sum;
  }
}
