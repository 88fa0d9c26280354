package rondo.control.fuzzy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import rondo.math.Sinusoid;
import rondo.model.InternalModel;

/**
 * An internal model as Takagi-Sugeno rules, one for each corner of the box |p_j| ≤ a_j:
 *
 * <pre>z' = Σ m_i Φ_i z + f(t),   m_i = Π (1 ± p_j / a_j) / 2</pre>
 *
 * The blend is exact inside the box. The anchor adds −L (z − zn(t)) to the states that need it; −L
 * z is part of Φ_i, and f = L zn. The rules are ordered by their signs: −−−, −−+, ... +++.
 */
final class Rules {
  private static final int POINTS_PER_PERIOD = 360;

  /** Of the reference's frequency: the least bound, for a premise that does not move. */
  private static final double LEAST_BOUND = 0.01;

  final InternalModel model;

  /** a. */
  final double[] bounds;

  /** L. */
  final double anchor;

  /** Φ_i. */
  final List<SimpleMatrix> matrices = new ArrayList<>();

  Rules(InternalModel model, Sinusoid reference, double rangeMargin, double anchorFactor) {
    this.model = model;
    double c = reference.frequency();
    bounds = new double[model.premises(model.nominal(0), 0).length];
    Arrays.fill(bounds, LEAST_BOUND * c);
    for (double t : timesInAPeriod(reference).toArray()) {
      double[] p = model.premises(model.nominal(t), t);
      Arrays.setAll(bounds, j -> Math.max(bounds[j], rangeMargin * Math.abs(p[j])));
    }
    anchor = anchorFactor * Math.max(model.anchoredGrowth(bounds), c);
    for (int rule = 0; rule < 1 << bounds.length; rule++) {
      double[] corner = new double[bounds.length];
      for (int j = 0; j < corner.length; j++) {
        corner[j] = sign(rule, j) * bounds[j];
      }
      double[][] phi = model.matrix(corner);
      model.anchored().forEach(state -> phi[state][state] -= anchor);
      matrices.add(new SimpleMatrix(phi));
    }
  }

  static DoubleStream timesInAPeriod(Sinusoid reference) {
    return IntStream.range(0, POINTS_PER_PERIOD)
        .mapToDouble(i -> reference.period() * i / POINTS_PER_PERIOD);
  }

  private int sign(int rule, int premise) {
    return ((rule >> (bounds.length - 1 - premise)) & 1) == 0 ? -1 : 1;
  }

  /** m, which sums to 1. A premise beyond its bound is clipped, so that none is negative. */
  double[] memberships(double[] z, double t) {
    double[] p = model.premises(z, t);
    double[] m = new double[matrices.size()];
    Arrays.fill(m, 1);
    for (int j = 0; j < p.length; j++) {
      double share = Math.max(-1, Math.min(1, p[j] / bounds[j]));
      for (int rule = 0; rule < m.length; rule++) {
        m[rule] *= (1 + sign(rule, j) * share) / 2;
      }
    }
    return m;
  }

  /** Σ m_i X_i. */
  static SimpleMatrix blend(double[] memberships, List<SimpleMatrix> perRule) {
    SimpleMatrix sum = perRule.get(0).createLike();
    for (int rule = 0; rule < memberships.length; rule++) {
      sum = sum.plus(memberships[rule], perRule.get(rule));
    }
    return sum;
  }

  /** z'. */
  double[] rates(double t, double[] z) {
    double[] dz = blend(memberships(z, t), matrices).mult(new SimpleMatrix(z)).getDDRM().getData();
    double[] nominal = model.nominal(t);
    model.anchored().forEach(state -> dz[state] += anchor * nominal[state]);
    return dz;
  }
}
