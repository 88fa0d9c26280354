package rondo.math;

import java.util.Arrays;

/**
 * The data of a dense, strictly convex problem for {@link QpSolver}:
 *
 * <pre>minimise ½ x'Hx + g'x   subject to   low ≤ x ≤ high,   rowLow ≤ Ax ≤ rowHigh</pre>
 *
 * The caller fills the arrays in place. They are sized once, for the largest problem, and only
 * their leading part is read. A limit may be infinite, and equal limits make an equality.
 */
public final class QuadraticProgram {
  /** H, symmetric and positive definite. Only its upper triangle is read. */
  public final double[][] hessian;

  public final double[] gradient;
  public final double[] low;
  public final double[] high;

  /** A. */
  public final double[][] rows;

  public final double[] rowLow;
  public final double[] rowHigh;

  private int variableCount;
  private int rowCount;

  /** A problem of the full size, all zeros, with no limits. */
  public QuadraticProgram(int maxVariables, int maxRows) {
    hessian = new double[maxVariables][maxVariables];
    gradient = new double[maxVariables];
    low = filled(maxVariables, Double.NEGATIVE_INFINITY);
    high = filled(maxVariables, Double.POSITIVE_INFINITY);
    rows = new double[maxRows][maxVariables];
    rowLow = filled(maxRows, Double.NEGATIVE_INFINITY);
    rowHigh = filled(maxRows, Double.POSITIVE_INFINITY);
    variableCount = maxVariables;
    rowCount = maxRows;
  }

  /** Sets how much of the arrays is in use. Their contents stay as they are. */
  public void resize(int variables, int generalRows) {
    if (variables < 0
        || variables > gradient.length
        || generalRows < 0
        || generalRows > rows.length) {
      throw new IllegalArgumentException(
          "there is room for %d variables and %d rows, not %d and %d"
              .formatted(gradient.length, rows.length, variables, generalRows));
    }
    variableCount = variables;
    rowCount = generalRows;
  }

  public int variableCount() {
    return variableCount;
  }

  public int rowCount() {
    return rowCount;
  }

  private static double[] filled(int size, double value) {
    double[] array = new double[size];
    Arrays.fill(array, value);
    return array;
  }
}
