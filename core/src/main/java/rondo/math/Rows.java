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
  private static final int BATCH = 20;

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
        int b = Math.min(k + 1, last);
        int c = Math.min(k + 2, last);
        int d = Math.min(k + 3, last);
        int e = Math.min(k + 4, last);
        // Beyond the last row, that row stands in with no weight.
        addFive(
            sum,
            weights[k],
            rows[first + k],
            b > k ? weights[b] : 0,
            rows[first + b],
            c > b ? weights[c] : 0,
            rows[first + c],
            d > c ? weights[d] : 0,
            rows[first + d],
            e > d ? weights[e] : 0,
            rows[first + e]);
        k += 5;
      }
    }
  }

  /** With a sixth row the loop would be too large for the compiler to vectorise. */
  private static void addFive(
      double[] sum,
      double a,
      double[] p,
      double b,
      double[] q,
      double c,
      double[] r,
      double d,
      double[] s,
      double e,
      double[] t) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += a * p[i] + b * q[i] + c * r[i] + d * s[i] + e * t[i];
    }
  }

  /** The product of {@code matrix} and the block of rows that starts at {@code first}. */
  public static double[][] times(double[][] matrix, double[][] rows, int first) {
    double[][] product = zeros(matrix.length, rows[first].length);
    addProduct(product, matrix, rows, first);
    return product;
  }

  /** Replaces that block by its product with a square matrix, trading rows with {@code spare}. */
  public static void multiply(double[][] matrix, double[][] rows, int first, double[][] spare) {
    for (double[] row : spare) {
      Arrays.fill(row, 0);
    }
    addProduct(spare, matrix, rows, first);
    for (int i = 0; i < spare.length; i++) {
      double[] old = rows[first + i];
      rows[first + i] = spare[i];
      spare[i] = old;
    }
  }

  private static void addProduct(double[][] sum, double[][] matrix, double[][] rows, int first) {
    int inner = matrix[0].length;
    for (int from = 0; from < inner; from += BATCH) {
      for (int i = 0; i < sum.length; i++) {
        add(sum[i], matrix[i], rows, first, from, Math.min(from + BATCH, inner) - 1);
      }
    }
  }

  /** Fills {@code columns} with those of the matrix. */
  public static void transpose(double[][] matrix, double[][] columns) {
    for (int k = 0; k < columns.length; k++) {
      for (int i = 0; i < matrix.length; i++) {
        columns[k][i] = matrix[i][k];
      }
    }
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
