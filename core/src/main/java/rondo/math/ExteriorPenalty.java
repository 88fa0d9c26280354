package rondo.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Finds the inputs nearest to an ideal that keep some limits, when the limits may be out of reach:
 *
 * <pre>minimise J(v) = |v − v*|² + Σ max(0, gᵢ(v))²   over low ≤ v ≤ high,   gᵢ(v) = aᵢ·v + bᵢ
 * </pre>
 *
 * The box is removed by the transformation v = mid + half sin p, and Newton's method runs on the
 * free p. J is strictly convex in v, so there is one answer. Dufour and Touré, "Multivariable model
 * predictive control of a catalytic reverse flow reactor" (2004), section 3.
 */
public final class ExteriorPenalty {
  private static final int MAX_ITERATIONS = 60;
  private static final int MAX_HALVINGS = 50;
  private static final double TOLERANCE = 1e-12;

  private final double[] ideal;
  private final List<double[]> slopes = new ArrayList<>();
  private final List<Double> offsets = new ArrayList<>();
  private int iterations;

  /** A problem with the ideal v* and no limits yet. */
  public ExteriorPenalty(double[] ideal) {
    this.ideal = ideal.clone();
  }

  /** Adds the limit g(v) = value + slope·(v − at) ≤ 0. */
  public void addLimit(double value, double[] slope, double[] at) {
    slopes.add(slope.clone());
    offsets.add(value - Rows.dot(slope, at, 0));
  }

  /** The minimiser within the box; NaN throughout if a limit is not finite. */
  public double[] solve(double[] low, double[] high) {
    int n = ideal.length;
    iterations = 0;
    double idealCost = cost(ideal);
    if (!Double.isFinite(idealCost)) {
      return DoubleStream.generate(() -> Double.NaN).limit(n).toArray();
    }
    if (idealCost == 0
        && IntStream.range(0, n).allMatch(k -> low[k] <= ideal[k] && ideal[k] <= high[k])) {
      return ideal.clone();
    }
    // Start toward the ideal, but never on a bound, where dv/dp vanishes.
    double[] p = new double[n];
    Arrays.setAll(p, k -> ideal[k] < (low[k] + high[k]) / 2 ? -0.5 : 0.5);
    double cost = cost(inputs(p, low, high));
    while (iterations < MAX_ITERATIONS) {
      iterations++;
      double[] step = newtonStep(p, low, high);
      double length = 1 / Math.max(1, Arrays.stream(step).map(Math::abs).max().orElse(0));
      double gain = 0;
      for (int halving = 0; halving < MAX_HALVINGS; halving++, length /= 2) {
        double[] trial = p.clone();
        for (int k = 0; k < n; k++) {
          trial[k] += length * step[k];
        }
        double trialCost = cost(inputs(trial, low, high));
        if (trialCost <= cost) {
          gain = cost - trialCost;
          cost = trialCost;
          p = trial;
          break;
        }
      }
      if (gain < TOLERANCE * (1 + cost)) {
        break;
      }
    }
    // sin p only approaches a bound; a heater that is off should read 0, and not 1e-15.
    double[] v = inputs(p, low, high);
    for (int k = 0; k < n; k++) {
      double near = 1e-9 * (high[k] - low[k]);
      v[k] = v[k] - low[k] < near ? low[k] : high[k] - v[k] < near ? high[k] : v[k];
    }
    return v;
  }

  /** The Newton steps that the last {@link #solve} took. */
  public int iterations() {
    return iterations;
  }

  /** J(v). */
  double cost(double[] v) {
    double cost = 0;
    for (int k = 0; k < v.length; k++) {
      cost += (v[k] - ideal[k]) * (v[k] - ideal[k]);
    }
    for (int i = 0; i < slopes.size(); i++) {
      double violation = violation(i, v);
      cost += violation * violation;
    }
    return cost;
  }

  /**
   * Δp = −[D (I + G'G) D + diag|q half sin p| + εI]⁻¹ D q, with D = diag(half cos p), G the slopes
   * of the violated limits, and q = (v − v*) + Σ gᵢ⁺ aᵢ. The absolute value keeps it a descent
   * step.
   */
  private double[] newtonStep(double[] p, double[] low, double[] high) {
    int n = p.length;
    double[] v = inputs(p, low, high);
    double[] q = new double[n];
    Arrays.setAll(q, k -> v[k] - ideal[k]);
    double[][] curvature = SimpleMatrix.identity(n).toArray2();
    for (int i = 0; i < slopes.size(); i++) {
      double violation = violation(i, v);
      double[] a = slopes.get(i);
      for (int k = 0; violation > 0 && k < n; k++) {
        q[k] += violation * a[k];
        for (int l = 0; l < n; l++) {
          curvature[k][l] += a[k] * a[l];
        }
      }
    }
    double[] d = new double[n];
    Arrays.setAll(d, k -> (high[k] - low[k]) / 2 * Math.cos(p[k]));
    double[] descent = new double[n];
    for (int k = 0; k < n; k++) {
      for (int l = 0; l < n; l++) {
        curvature[k][l] *= d[k] * d[l];
      }
      curvature[k][k] += Math.abs(q[k] * (high[k] - low[k]) / 2 * Math.sin(p[k])) + TOLERANCE;
      descent[k] = -d[k] * q[k];
    }
    return new SimpleMatrix(curvature).solve(new SimpleMatrix(descent)).getDDRM().data;
  }

  private double violation(int limit, double[] v) {
    return Math.max(0, offsets.get(limit) + Rows.dot(slopes.get(limit), v, 0));
  }

  private static double[] inputs(double[] p, double[] low, double[] high) {
    double[] v = new double[p.length];
    Arrays.setAll(
        v, k -> Math.min(high[k], low[k] + (high[k] - low[k]) / 2 * (1 + Math.sin(p[k]))));
    return v;
  }
}
