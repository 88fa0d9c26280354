package rondo.control.ilc;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import rondo.config.Durations;
import rondo.config.InvalidKey;

/**
 * The change of feedforward Δ that minimises |e − G Δ|² + weight |Δ|²:
 *
 * <pre>Δ = L e,   L = (GᵀG + weight I)⁻¹ Gᵀ,   G = (I + Kp P S)⁻¹ P</pre>
 *
 * G maps ff[0..N−1] to y[1..N] with the feedback closed. P is the model's pulse response as a
 * lower-triangular Toeplitz matrix, and S delays by one sample.
 */
final class NormOptimal {
  /** The work grows as N³. */
  private static final int MAX_INTERVALS = 1000;

  private final int n;
  private final DMatrixRMaj g;
  private final LinearSolverDense<DMatrixRMaj> cholesky;

  /** {@code h} is the sample period, in the settings' unit of time. */
  NormOptimal(IlcSettings settings, int n, double h) {
    InvalidKey.require(
        n <= MAX_INTERVALS,
        "effort_weight",
        "norm-optimal learning takes at most %s periods, not %s; lengthen the period"
            .formatted(MAX_INTERVALS, n));
    this.n = n;
    double[] pulse = closedLoopPulse(settings, n, h);
    g = new DMatrixRMaj(n, n);
    for (int row = 0; row < n; row++) {
      for (int column = 0; column <= row; column++) {
        g.set(row, column, pulse[row - column]);
      }
    }
    DMatrixRMaj normal = CommonOps_DDRM.multTransA(g, g, null);
    CommonOps_DDRM.addEquals(normal, settings.effortWeight(), CommonOps_DDRM.identity(n));
    cholesky = LinearSolverFactory_DDRM.chol(n);
    InvalidKey.require(
        !MatrixFeatures_DDRM.hasUncountable(normal) && cholesky.setA(normal),
        "feedback_gain",
        "makes the model's loop unstable; check it against model_gain, model_lag and time_unit");
  }

  /** The first column of G, from g[k] = p[k] − Kp Σj p[k−1−j] g[j]. */
  static double[] closedLoopPulse(IlcSettings settings, int n, double h) {
    double[] p = new double[n];
    double[] g = new double[n];
    for (int k = 0; k < n; k++) {
      p[k] = stepResponse(settings, (k + 1) * h) - stepResponse(settings, k * h);
      g[k] = p[k];
      for (int j = 0; j < k; j++) {
        g[k] -= settings.feedbackGain() * p[k - 1 - j] * g[j];
      }
    }
    return g;
  }

  /** Of gain / (lag s + 1), or of its integral. */
  private static double stepResponse(IlcSettings settings, double t) {
    double lag = settings.modelLagSeconds() / Durations.seconds(settings.timeUnit());
    double lagged = t == 0 ? 0 : 1 - Math.exp(-t / lag);
    return settings.modelGain() * (settings.modelIntegrates() ? t - lag * lagged : lagged);
  }

  /** L e[1..N], given e[0..N]. No input can change e[0]. */
  double[] correction(double[] e) {
    var errors = DMatrixRMaj.wrap(n, 1, Arrays.copyOfRange(e, 1, n + 1));
    var change = new DMatrixRMaj(n, 1);
    cholesky.solve(CommonOps_DDRM.multTransA(g, errors, null), change);
    return change.getData();
  }
}
