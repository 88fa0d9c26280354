package rondo.math;

import java.util.Arrays;
import org.ejml.simple.SimpleMatrix;

/**
 * The cubic spline through values at fixed knots, as weights on those values: the matrices of
 * spline collocation. Its first two pieces are one cubic ("not-a-knot"). De Boor, "A Practical
 * Guide to Splines" (2001), chapter 4.
 */
public final class CubicSpline {
  /** The condition at the last knot. */
  public enum End {
    NOT_A_KNOT,
    ZERO_SLOPE
  }

  private final double[] z;
  private final double[][] curvatures;

  /** Needs at least four knots, in increasing order. */
  public CubicSpline(double[] knots, End end) {
    z = knots.clone();
    int n = z.length - 1;
    // left M = right y, for the curvatures M and the values y
    var left = new SimpleMatrix(n + 1, n + 1);
    var right = new SimpleMatrix(n + 1, n + 1);
    for (int i = 1; i < n; i++) {
      left.setRow(i, i - 1, h(i - 1), 2 * (h(i - 1) + h(i)), h(i));
      right.setRow(i, i - 1, 6 / h(i - 1), -6 / h(i - 1) - 6 / h(i), 6 / h(i));
    }
    left.setRow(0, 0, h(1), -h(0) - h(1), h(0));
    if (end == End.NOT_A_KNOT) {
      left.setRow(n, n - 2, h(n - 1), -h(n - 2) - h(n - 1), h(n - 2));
    } else {
      left.setRow(n, n - 1, h(n - 1), 2 * h(n - 1));
      right.setRow(n, n - 1, 6 / h(n - 1), -6 / h(n - 1));
    }
    curvatures = left.solve(right).toArray2();
  }

  /** The weights that give the value at {@code at}. */
  public double[] value(double at) {
    int i = piece(at);
    double b = (at - z[i]) / h(i);
    double a = 1 - b;
    double scale = h(i) * h(i) / 6;
    return weights(i, a, b, (a * a * a - a) * scale, (b * b * b - b) * scale);
  }

  /** The weights that give the first derivative at {@code at}. */
  public double[] slope(double at) {
    int i = piece(at);
    double b = (at - z[i]) / h(i);
    double a = 1 - b;
    return weights(i, -1 / h(i), 1 / h(i), (1 - 3 * a * a) * h(i) / 6, (3 * b * b - 1) * h(i) / 6);
  }

  /** The weights that give the second derivative at {@code at}. */
  public double[] curvature(double at) {
    int i = piece(at);
    double b = (at - z[i]) / h(i);
    return weights(i, 0, 0, 1 - b, b);
  }

  /** Of ya y[i] + yb y[i+1] + ma M[i] + mb M[i+1]. */
  private double[] weights(int i, double ya, double yb, double ma, double mb) {
    double[] weights = new double[z.length];
    Arrays.setAll(weights, k -> ma * curvatures[i][k] + mb * curvatures[i + 1][k]);
    weights[i] += ya;
    weights[i + 1] += yb;
    return weights;
  }

  private int piece(double at) {
    int i = 0;
    while (i < z.length - 2 && at >= z[i + 1]) {
      i++;
    }
    return i;
  }

  private double h(int i) {
    return z[i + 1] - z[i];
  }
}
