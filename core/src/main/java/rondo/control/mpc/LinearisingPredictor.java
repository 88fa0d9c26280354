package rondo.control.mpc;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import rondo.config.InvalidKey;
import rondo.math.KalmanFilter;
import rondo.math.Range;
import rondo.model.LinearStep;
import rondo.model.SampledModel;

/**
 * Follows a nonlinear model with an extended Kalman filter, and predicts by its linearisation at
 * each sample. The disturbance estimate is the filter's lasting correction w, and the residual b
 * that remains after it:
 *
 * <pre>x⁺ = f(x + w, u, d)     y = g(x + w, u, d) + b</pre>
 *
 * At any steady state this predicts just what is measured, so there is no offset, whether the
 * process is stable or not.
 */
final class LinearisingPredictor implements Predictor {
  private static final int MAX_STATES = 200;
  private static final int MAX_SETTLING_SAMPLES = 500;

  /** The sensors' noise as the filter takes it, as a share of the outputs' scales. */
  private static final double NOISE = 0.1;

  private final SampledModel model;
  private final List<Range> stateRanges;
  private final int n;
  private final KalmanFilter filter;
  private final DMatrixRMaj a;
  private final DMatrixRMaj b;
  private final DMatrixRMaj c;
  private final DMatrixRMaj feedthrough;
  private final DMatrixRMaj processNoise;
  private final double[] sizes;
  private final double[] variances;
  private final double[] lasting;
  private final double[] residuals;
  private final double settlingSamples;
  private final double[] inputNoise;
  private double[] origin;
  private LinearStep linear;
  private double estimatorSamples = 1;
  private long age;

  /** {@code u} and {@code d} are typical values, at which the defaults are worked out. */
  LinearisingPredictor(SampledModel model, List<Range> stateRanges, double[] u, double[] d) {
    this.model = model;
    this.stateRanges = stateRanges;
    origin = model.initialState();
    n = origin.length;
    InvalidKey.require(
        n <= MAX_STATES, "model", "has more than the limit of " + MAX_STATES + " states");
    int outputs = model.outputs().size();
    filter = new KalmanFilter(n);
    a = new DMatrixRMaj(n, n);
    b = new DMatrixRMaj(n, u.length);
    c = new DMatrixRMaj(outputs, n);
    feedthrough = new DMatrixRMaj(outputs, u.length);
    processNoise = new DMatrixRMaj(n, n);
    sizes = new double[n];
    Arrays.setAll(
        sizes,
        i -> stateRanges.get(i).isFinite() ? stateRanges.get(i).span() : 1 + Math.abs(origin[i]));
    variances = new double[outputs];
    lasting = new double[n];
    residuals = new double[outputs];
    inputNoise = new double[u.length];
    linear = linearise(u, d);
    settlingSamples = settlingSamples();
  }

  /** Four time constants of the slowest mode that decays, or two of the fastest that grows. */
  private double settlingSamples() {
    double decaying = 0;
    double growing = Double.POSITIVE_INFINITY;
    for (var pole : SimpleMatrix.wrap(a.copy()).eig().getEigenvalues()) {
      double samples = 1 / Math.log(pole.getMagnitude());
      if (Math.abs(samples) < 100 * MAX_SETTLING_SAMPLES) {
        decaying = Math.max(decaying, -4 * samples);
        growing = samples > 0 ? Math.min(growing, 2 * samples) : growing;
      }
    }
    return Math.min(MAX_SETTLING_SAMPLES, Double.isFinite(growing) ? growing : decaying);
  }

  private LinearStep linearise(double[] u, double[] d) {
    LinearStep step = model.linearise(origin, u, d);
    double[] dy = new double[c.numRows];
    for (int column = 0; column < n + u.length; column++) {
      double[] dx = new double[n];
      double[] du = new double[u.length];
      int place = column < n ? column : column - n;
      (column < n ? dx : du)[place] = 1;
      step.propagate(dx, du, new double[d.length], dy);
      CommonOps_DDRM.insert(DMatrixRMaj.wrap(n, 1, dx), column < n ? a : b, 0, place);
      CommonOps_DDRM.insert(
          DMatrixRMaj.wrap(dy.length, 1, dy), column < n ? c : feedthrough, 0, place);
    }
    return step;
  }

  @Override
  public Signals signals() {
    return new Signals(model.inputs(), model.disturbances(), model.outputs());
  }

  @Override
  public double settlingSeconds() {
    return settlingSamples * model.sampleSeconds();
  }

  @Override
  public double delaySeconds() {
    return 0;
  }

  @Override
  public boolean isLinear() {
    return false;
  }

  @Override
  public void stepResponse(int output, int input, double[] response) {
    double[] push = CommonOps_DDRM.extractColumn(b, input, null).data;
    double[] x = new double[n];
    for (int k = 0; k < response.length; k++) {
      response[k] = feedthrough.get(output, input) + row(c, output, x);
      x = advanced(x, push);
    }
  }

  @Override
  public void restart() {
    age = 0;
  }

  @Override
  public void tune(double newEstimatorSamples, Scales scales) {
    estimatorSamples = newEstimatorSamples;
    // The inputs get noise that would, in the estimator's time, move an output by its own noise.
    double[] response =
        new double[(int) Math.min(MAX_SETTLING_SAMPLES, Math.ceil(estimatorSamples))];
    double fastest = 1e-3;
    for (int i = 0; i < variances.length; i++) {
      double scale = Math.min(scales.outputs()[i], model.outputs().get(i).range().span());
      variances[i] = Math.pow(NOISE * scale, 2);
      for (int j = 0; j < inputNoise.length; j++) {
        stepResponse(i, j, response);
        fastest =
            Math.max(
                fastest,
                Arrays.stream(response).map(Math::abs).max().orElse(0)
                    * scales.inputs()[j]
                    / scale);
      }
    }
    for (int j = 0; j < inputNoise.length; j++) {
      inputNoise[j] = NOISE * scales.inputs()[j] / fastest;
    }
  }

  @Override
  public void observe(int samples, double[] u, double[] d, double[] y) {
    if (age == 0) {
      filter.reset(
          model.initialState(),
          CommonOps_DDRM.diag(Arrays.stream(sizes).map(size -> size * size).toArray()));
      Arrays.fill(lasting, 0);
      Arrays.fill(residuals, 0);
    }
    // The model gives y from the state one sample back, so that is the state which y corrects.
    double[] x = filter.state();
    for (int missed = 1; missed < samples; missed++) {
      model.step(x, u, d, new double[y.length]);
    }
    origin = x.clone();
    linear = linearise(u, d);
    double[] innovations = new double[y.length];
    Arrays.setAll(innovations, i -> y[i] - linear.outputs()[i]);
    filter.correct(innovations, c, variances);
    double[] correction = new double[n];
    Arrays.setAll(correction, i -> stateRanges.get(i).clamp(x[i]) - origin[i]);
    learn(innovations, correction);
    double[] next = advanced(correction, linear.nextState());
    Arrays.setAll(next, i -> stateRanges.get(i).clamp(next[i]));
    filter.predict(next, a, processNoise());
    age++;
  }

  /** The first corrections only find the state, and are no disturbance. */
  private void learn(double[] innovations, double[] correction) {
    boolean finding = age < 2 * estimatorSamples;
    double share = finding ? 0 : -Math.expm1(-0.5 / estimatorSamples);
    Arrays.setAll(lasting, i -> lasting[i] + share * (correction[i] - lasting[i]));
    for (int i = 0; i < residuals.length; i++) {
      if (!Double.isNaN(innovations[i])) {
        residuals[i] +=
            (finding ? 1 : share) * (innovations[i] - row(c, i, correction) - residuals[i]);
      }
    }
  }

  /** Noise on the inputs, and a little on each state. */
  private DMatrixRMaj processNoise() {
    double level = NOISE / estimatorSamples;
    DMatrixRMaj spread = b.copy();
    CommonOps_DDRM.multCols(spread, inputNoise);
    CommonOps_DDRM.multTransB(spread, spread, processNoise);
    for (int i = 0; i < n; i++) {
      processNoise.add(i, i, Math.pow(0.01 * level * sizes[i], 2));
    }
    return processNoise;
  }

  @Override
  public void freeResponse(double[][] free) {
    // About the origin: δx⁺ = A δx + (f − origin + w), where δx already holds w.
    double[] x = new double[n];
    double[] push = new double[n];
    Arrays.setAll(x, i -> filter.state()[i] - origin[i] + lasting[i]);
    Arrays.setAll(push, i -> linear.nextState()[i] - origin[i] + lasting[i]);
    for (int k = 0; k < free[0].length; k++) {
      for (int i = 0; i < free.length; i++) {
        free[i][k] = linear.outputs()[i] + row(c, i, x) + residuals[i];
      }
      x = advanced(x, push);
    }
  }

  /** A x + push. */
  private double[] advanced(double[] x, double[] push) {
    double[] next = new double[n];
    for (int i = 0; i < n; i++) {
      next[i] = push[i] + row(a, i, x);
    }
    return next;
  }

  private double row(DMatrixRMaj matrix, int row, double[] x) {
    double sum = 0;
    for (int k = 0; k < n; k++) {
      sum += matrix.unsafe_get(row, k) * x[k];
    }
    return sum;
  }
}
