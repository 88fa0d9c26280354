package rondo.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import rondo.math.Vectors;

/** A QR factorisation that grows by a column at a time, by modified Gram-Schmidt. */
final class Basis {
  private final List<double[]> q = new ArrayList<>();
  private final List<double[]> r = new ArrayList<>();

  /** Takes over a column, and gives its column of R. That ends in 0 if it adds nothing new. */
  double[] add(double[] column) {
    double before = dot(column, column);
    double[] coefficients = Arrays.copyOf(remove(column), q.size() + 1);
    double left = dot(column, column);
    double norm = left > 1e-18 * before ? Math.sqrt(left) : 0;
    double scale = norm > 0 ? 1 / norm : 0;
    for (int k = 0; k < column.length; k++) {
      column[k] *= scale;
    }
    coefficients[q.size()] = norm;
    q.add(column);
    r.add(coefficients);
    return coefficients;
  }

  /** Leaves in {@code y} what the columns cannot explain, and gives Q'y. */
  double[] remove(double[] y) {
    double[] coefficients = new double[q.size()];
    for (int i = 0; i < coefficients.length; i++) {
      coefficients[i] = dot(q.get(i), y);
      Vectors.addScaled(y, -coefficients[i], q.get(i), y.length);
    }
    return coefficients;
  }

  /** The least-squares weights of the columns. The residual is left in {@code y}. */
  double[] solve(double[] y) {
    double[] x = remove(y);
    for (int i = x.length - 1; i >= 0; i--) {
      double[] column = r.get(i);
      x[i] = column[i] == 0 ? 0 : x[i] / column[i];
      for (int k = 0; k < i; k++) {
        x[k] -= column[k] * x[i];
      }
    }
    return x;
  }

  static double dot(double[] a, double[] b) {
    return Vectors.dot(a, b, a.length);
  }

  /** Takes the mean out, in place. */
  static double[] centred(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    double mean = sum / values.length;
    for (int k = 0; k < values.length; k++) {
      values[k] -= mean;
    }
    return values;
  }
}
