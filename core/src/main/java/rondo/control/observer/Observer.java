package rondo.control.observer;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import rondo.config.InvalidKey;
import rondo.control.BySignal;
import rondo.control.SavedState;
import rondo.control.observer.ObserverSettings.Profile;
import rondo.control.observer.ObserverSettings.Sensor;
import rondo.control.observer.ObserverSettings.Unknown;
import rondo.math.KalmanFilter;
import rondo.math.Range;
import rondo.model.ObservedModel;
import rondo.model.Signal;

/**
 * The extended Kalman filter on s = (x, c, w): the profile, and the level and fluctuation of each
 * unknown d = c + w. A reading may be a mean over the finished sample, so it is a function of the
 * state at that sample's start. That state is corrected, and then carried forward:
 *
 * <pre>Δ = K (readings − y(s))     s ← f(s) + F Δ     V ← F (I − K H) V F' + Q</pre>
 */
final class Observer {
  private static final int MAX_PROFILE = 400;

  /** The step of a forward difference, as a share of that state's spread. */
  private static final double NUDGE = 5e-4;

  /** Standard deviations beyond which a reading contradicts the estimate. */
  private static final double CONTRADICTION = 10;

  private final ObservedModel model;
  private final int cells;
  private final int levels;
  private final int size;
  private final int phases;
  private final KalmanFilter filter;
  private final DMatrixRMaj f;
  private final DMatrixRMaj h;

  private Profile profile;
  private List<Unknown> unknowns;
  private List<Sensor> sensors;
  private DMatrixRMaj q;

  /** The estimates of y and d over the finished sample. */
  private double[] outputs;

  private double[] disturbances;

  /** y(s), before its correction. */
  private double[] expected;

  Observer(ObserverSettings settings, ObservedModel model) {
    this.model = model;
    cells = model.positions().length;
    InvalidKey.require(
        cells <= MAX_PROFILE,
        "parameters",
        "the model has %d states and the filter takes at most %d; use a coarser grid"
            .formatted(cells, MAX_PROFILE));
    levels = model.unknowns().size();
    size = cells + 2 * levels;
    phases = model.phase().map(signal -> (int) signal.range().high() + 1).orElse(1);
    outputs = new double[outputsOf(model).size()];
    expected = outputs.clone();
    disturbances = new double[levels];
    filter = new KalmanFilter(size);
    f = new DMatrixRMaj(size, size);
    h = new DMatrixRMaj(outputs.length, size);
    retune(settings);
  }

  /** All of y. */
  static List<Signal> outputsOf(ObservedModel model) {
    return Stream.concat(model.sensors().stream(), model.hiddenOutputs().stream()).toList();
  }

  void retune(ObserverSettings settings) {
    profile = settings.profile();
    unknowns = BySignal.inOrder(settings.unknowns(), "unknowns", model.unknowns());
    sensors = BySignal.inOrder(settings.sensors(), "sensors", model.sensors());
    q = profileCovariance(profile.drift());
    for (int k = 0; k < levels; k++) {
      setVariances(q, k, unknowns.get(k).drift(), unknowns.get(k).fluctuationOrNone().drift());
    }
  }

  /** Starts from the model's guess at the profile, and the initial level of each unknown. */
  void start(double[] readings, double[] u, int phase) {
    double[] s = Arrays.copyOf(model.guess(readings), size);
    DMatrixRMaj v = profileCovariance(profile.spread());
    for (int k = 0; k < levels; k++) {
      s[cells + k] = unknowns.get(k).initial();
      setVariances(v, k, unknowns.get(k).spread(), unknowns.get(k).fluctuationOrNone().spread());
    }
    filter.reset(s, v);
    disturbances = unknownsIn(s);
    outputs = predict(u, phase, new double[levels], 1)[0];
  }

  /** Takes in one finished sample of this phase, under the inputs u. */
  void advance(double[] u, int phase, double[] readings) {
    double[] s = filter.state();
    double[] next = linearise(s, u, phase);
    expected = outputs.clone();
    double[] innovations = new double[outputs.length];
    double[] variances = new double[outputs.length];
    Arrays.fill(innovations, Double.NaN);
    for (int i = 0; i < readings.length; i++) {
      innovations[i] = readings[i] - expected[i];
      variances[i] = Math.pow(sensors.get(i).deviation(readings[i]), 2);
    }
    double[] correction = filter.correct(innovations, h, variances);
    addProduct(outputs, h, correction);
    addProduct(next, f, correction);
    clip(s);
    disturbances = unknownsIn(s);
    clip(next);
    filter.predict(next, f, q);
  }

  /** Whether most readings are far from what was expected of the finished sample. */
  boolean isContradictedBy(double[] readings) {
    int balance = 0;
    for (int i = 0; i < readings.length; i++) {
      double distance = Math.abs(readings[i] - expected[i]) / sensors.get(i).deviation(readings[i]);
      balance += Double.isNaN(readings[i]) ? 0 : distance <= CONTRADICTION ? -1 : 1;
    }
    return balance > 0;
  }

  /** y for each coming sample, with u held and {@code offsets} added to the unknowns. */
  double[][] predict(double[] u, int phase, double[] offsets, int samples) {
    double[] x = profile();
    double[] s = filter.state().clone();
    double[][] y = new double[samples][outputs.length];
    for (int j = 0; j < samples; j++) {
      double[] d = unknownsIn(s);
      for (int k = 0; k < levels; k++) {
        d[k] = unknowns.get(k).range().clamp(d[k] + offsets[k]);
        s[cells + levels + k] *= persistence(k);
      }
      model.step(x, u, d, Math.floorMod(phase + j, phases), y[j]);
    }
    return y;
  }

  double[] profile() {
    return Arrays.copyOf(filter.state(), cells);
  }

  double output(int i) {
    return outputs[i];
  }

  double unknown(int k) {
    return disturbances[k];
  }

  boolean isFinite() {
    return Double.isFinite(Arrays.stream(filter.state()).sum());
  }

  Map<String, double[]> save() {
    return Map.of(
        "s",
        filter.state(),
        "V",
        new DMatrixRMaj(filter.covariance()).data,
        "y",
        outputs,
        "d",
        disturbances);
  }

  void restore(SavedState state) {
    double[] s = state.array("s", size);
    double[] v = state.array("V", size * size);
    double[] y = state.array("y", outputs.length);
    disturbances = state.array("d", levels);
    outputs = y;
    expected = y.clone();
    filter.reset(s, DMatrixRMaj.wrap(size, size, v));
  }

  /** Gives f(s), and sets y(s), F and H. */
  private double[] linearise(double[] s, double[] u, int anyPhase) {
    int phase = Math.floorMod(anyPhase, phases);
    double[] next = Arrays.copyOf(s, cells);
    model.step(next, u, unknownsIn(s), phase, outputs);
    double[] y = new double[outputs.length];
    for (int column = 0; column < cells + levels; column++) {
      double nudge =
          NUDGE * (column < cells ? profile.spread() : unknowns.get(column - cells).spread());
      double[] moved = s.clone();
      moved[column] += nudge;
      double[] x = Arrays.copyOf(moved, cells);
      model.step(x, u, unknownsIn(moved), phase, y);
      setColumn(f, column, x, next, nudge);
      setColumn(h, column, y, outputs, nudge);
      if (column >= cells) { // the model sees only c + w, so w has the slopes of c
        setColumn(f, column + levels, x, next, nudge);
        setColumn(h, column + levels, y, outputs, nudge);
      }
    }
    next = Arrays.copyOf(next, size);
    for (int i = cells; i < size; i++) {
      f.set(i, i, i < cells + levels ? 1 : persistence(i - cells - levels));
      next[i] = f.get(i, i) * s[i];
    }
    return next;
  }

  private double[] unknownsIn(double[] s) {
    double[] d = new double[levels];
    Arrays.setAll(d, k -> s[cells + k] + s[cells + levels + k]);
    return d;
  }

  /** Keeps both c and c + w within range. */
  private void clip(double[] s) {
    for (int k = 0; k < levels; k++) {
      Range range = unknowns.get(k).range();
      double level = range.clamp(s[cells + k]);
      s[cells + k] = level;
      s[cells + levels + k] = range.clamp(level + s[cells + levels + k]) - level;
    }
  }

  private double persistence(int k) {
    return unknowns.get(k).fluctuationOrNone().persistence();
  }

  private DMatrixRMaj profileCovariance(double deviation) {
    double[] z = model.positions();
    var covariance = new DMatrixRMaj(size, size);
    for (int i = 0; i < cells; i++) {
      for (int j = 0; j < cells; j++) {
        double correlation = Math.exp(-Math.abs(z[i] - z[j]) / profile.correlationLength());
        covariance.set(i, j, deviation * deviation * correlation);
      }
    }
    return covariance;
  }

  private void setVariances(DMatrixRMaj covariance, int k, double level, double fluctuation) {
    covariance.set(cells + k, cells + k, level * level);
    covariance.set(cells + levels + k, cells + levels + k, fluctuation * fluctuation);
  }

  private static void setColumn(
      DMatrixRMaj jacobian, int column, double[] moved, double[] nominal, double nudge) {
    for (int i = 0; i < moved.length; i++) {
      jacobian.set(i, column, (moved[i] - nominal[i]) / nudge);
    }
  }

  private static void addProduct(double[] sum, DMatrixRMaj matrix, double[] vector) {
    int length = vector.length;
    CommonOps_DDRM.multAdd(
        matrix, DMatrixRMaj.wrap(length, 1, vector), DMatrixRMaj.wrap(sum.length, 1, sum));
  }
}
