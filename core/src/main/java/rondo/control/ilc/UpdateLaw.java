package rondo.control.ilc;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rondo.config.Durations;
import rondo.math.Range;

/**
 * The next batch's feedforward, from the batches so far. With i the last of them:
 *
 * <pre>
 * ff[k] = clamp F{ Σj memory_j w_(i+1−j)[k] + Kpl e_i[k + lead] + Σj Kd_j ė_(i+1−j)[k] + (L e_i)[k] }
 * </pre>
 *
 * Equations 5, 7, 10, 12, 13 and 15 of Chen, "Iterative learning feedback control of a batch
 * chemical process" (1999) are special cases. The lead, the filter F and the gain L are not the
 * paper's.
 */
final class UpdateLaw {
  /**
   * 12 h ė at the first two samples, from e[0..4]. Mirrored and negated, they serve the last two.
   */
  private static final double[][] EDGE_WEIGHTS = {{-25, 48, -36, 16, -3}, {-3, -10, 18, -6, 1}};

  final IlcSettings settings;
  private final int n;
  private final double h;
  private final @Nullable NormOptimal normOptimal;

  UpdateLaw(IlcSettings settings, Recipe recipe) {
    this.settings = settings;
    n = recipe.intervals;
    h = recipe.periodSeconds / Durations.seconds(settings.timeUnit());
    normOptimal = settings.effortWeight() == 0 ? null : new NormOptimal(settings, n, h);
  }

  /** {@code past} has the newest batch first, and at least one. */
  double[] next(List<Trial> past, Range limits) {
    double[] e = past.get(0).error();
    double[] ff = normOptimal == null ? new double[n] : normOptimal.correction(e);
    for (int j = 0; j < settings.memory().size(); j++) {
      // The oldest batch stands in for those before it.
      add(ff, settings.memory().get(j), past.get(Math.min(j, past.size() - 1)).input());
    }
    for (int j = 0; j < Math.min(settings.derivativeGains().size(), past.size()); j++) {
      add(ff, settings.derivativeGains().get(j), derivative(past.get(j).error(), h));
    }
    for (int k = 0; k < n; k++) {
      ff[k] += settings.learningGain() * e[Math.min(k + settings.lead(), n)];
    }
    return Arrays.stream(smooth(ff, settings.filterSigma())).map(limits::clamp).toArray();
  }

  private static void add(double[] sum, double gain, double[] term) {
    for (int k = 0; k < sum.length; k++) {
      sum[k] += gain * term[k];
    }
  }

  /** The five-point derivative, exact up to degree 4. The paper misprints the sign of e[k+2]. */
  static double[] derivative(double[] e, double h) {
    int last = e.length - 1;
    double[] slope = new double[e.length];
    for (int k = 2; k <= last - 2; k++) {
      slope[k] = (e[k - 2] - 8 * e[k - 1] + 8 * e[k + 1] - e[k + 2]) / (12 * h);
    }
    for (int k = 0; k < 2; k++) {
      for (int j = 0; j < 5; j++) {
        slope[k] += EDGE_WEIGHTS[k][j] * e[j] / (12 * h);
        slope[last - k] -= EDGE_WEIGHTS[k][j] * e[last - j] / (12 * h);
      }
    }
    return slope;
  }

  /** F: a Gaussian mean, which has no phase lag. Near the ends it uses the samples there are. */
  static double[] smooth(double[] x, double sigma) {
    if (sigma == 0) {
      return x;
    }
    int reach = (int) Math.ceil(4 * sigma);
    double[] weights = new double[reach + 1];
    Arrays.setAll(weights, d -> Math.exp(-Math.pow(d / sigma, 2) / 2));
    double[] smoothed = new double[x.length];
    for (int k = 0; k < x.length; k++) {
      double total = 0;
      for (int j = Math.max(0, k - reach); j <= Math.min(x.length - 1, k + reach); j++) {
        smoothed[k] += weights[Math.abs(j - k)] * x[j];
        total += weights[Math.abs(j - k)];
      }
      smoothed[k] /= total;
    }
    return smoothed;
  }
}
