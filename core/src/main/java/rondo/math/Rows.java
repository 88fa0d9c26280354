package rondo.math;

import java.util.Arrays;

/**
 * Weighted sums of a matrix's rows. The JIT compiler turns these loops into vector instructions,
 * which it does for neither dot products nor rows that lie in one flat array.
 */
public final class Rows {
  /** Shorter rows take another loop, or the compiler would tune the main one for them. */
  private static final int LONG = 32;

  /** A product takes this many rows at a time, so that they stay in the fastest cache. */
  private static final int BATCH = 21;

  private Rows() {}

  /** As {@code new double[count][length]}, which the JVM makes several times more slowly. */
  public static double[][] zeros(int count, int length) {
    double[][] rows = new double[count][];
    for (int i = 0; i < count; i++) {
      rows[i] = new double[length];
    }
    return rows;
  }

  /** sum ← Σ weights[k] rows[first + k], over the length of sum. Zero weights cost nothing. */
  public static void combine(double[] sum, double[] weights, double[][] rows, int first) {
    Arrays.fill(sum, 0);
    add(sum, weights, rows, first);
  }

  /** sum ← sum + Σ weights[k] rows[first + k]. */
  public static void add(double[] sum, double[] weights, double[][] rows, int first) {
    add(sum, weights, rows, first, 0, weights.length - 1);
  }

  private static void add(
      double[] sum, double[] weights, double[][] rows, int first, int from, int last) {
    for (int k = from; k <= last; ) {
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
    double[][] product = zeros(matrix.length, rows[first].length);
    int inner = matrix[0].length;
    for (int from = 0; from < inner; from += BATCH) {
      for (int i = 0; i < product.length; i++) {
        add(product[i], matrix[i], rows, first, from, Math.min(from + BATCH, inner) - 1);
      }
    }
    return product;
  }

  /** Replaces that block by its product with a square {@code matrix}. */
  public static void multiply(double[][] matrix, double[][] rows, int first) {
    System.arraycopy(times(matrix, rows, first), 0, rows, first, matrix.length);
  }

  public static double[][] transposed(double[][] matrix) {
    double[][] columns = new double[matrix[0].length][];
    for (int k = 0; k < columns.length; k++) {
      double[] column = new double[matrix.length];
      for (int i = 0; i < column.length; i++) {
        column[i] = matrix[i][k];
      }
      columns[k] = column;
    }
    return columns;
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
