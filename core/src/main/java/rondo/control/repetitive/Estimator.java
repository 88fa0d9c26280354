package rondo.control.repetitive;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.control.SavedState;
import rondo.math.KalmanFilter;
import rondo.model.CyclicModel;

/**
 * All that the controller has learned of the plant. The model follows each stage as it ends, and
 * the stage then waits in a queue for its readings, so the filter runs behind a slow analyser.
 */
final class Estimator {
  /** A stage that has ended, as linearised a cycle before it, and its inputs' change since then. */
  private static final class Ended {
    final Stage stage;
    final double[] du;
    final double[][] lines;

    Ended(Stage stage, double[] du, double[][] lines) {
      this.stage = stage;
      this.du = du;
      this.lines = lines;
    }
  }

  final CycleFilter filter;
  private final CyclicModel model;
  private final OutputScale scale;
  private final ModelPath path;
  private final Adaptation adaptation;
  private final @Nullable Stage[] stages;
  private final double[][] applied;
  private final double[] running;
  private final Deque<Ended> queue = new ArrayDeque<>();

  /** The settings that are built into the state, and so must not differ when it is restored. */
  private final double[] premises;

  private int seeded;
  private boolean used;

  /** Starts from the state {@code x}, with the inputs {@code u} taken for those of every stage. */
  Estimator(CyclicModel model, RepetitiveSettings settings, double[] x, double[] u) {
    this.model = model;
    scale = OutputScale.of(settings);
    filter = new CycleFilter(model, settings);
    path = new ModelPath(model, settings, x);
    adaptation = new Adaptation(model, settings, x);
    stages = new Stage[model.timing().stages()];
    applied = new double[stages.length][];
    Arrays.setAll(applied, t -> u.clone());
    running = u.clone();
    var built = DoubleStream.builder().add(settings.logOdds() ? 1 : 0);
    for (CyclicModel.Field field : model.fields()) {
      if (field.kind() == CyclicModel.Field.Kind.PARAMETER) {
        built.add(x[field.first()]).add(settings.adapt().containsKey(field.name()) ? 1 : 0);
      }
    }
    premises = built.build().toArray();
  }

  /** Whether a whole cycle has been seen, without which there is nothing to differ from. */
  boolean isReady() {
    return seeded == stages.length;
  }

  /** The model's state at the start of the running stage. */
  double[] state() {
    return path.state();
  }

  Stage stage(int t) {
    return requireNonNull(stages[t]);
  }

  /** The inputs with which a stage last ran. */
  double[] applied(int t) {
    return applied[t];
  }

  /** How many stages wait for their readings. */
  int waiting() {
    return queue.size();
  }

  /** Notes the inputs that a slot of the running stage had. */
  void record(int slot, double[] inputs) {
    System.arraycopy(inputs, 0, running, slot * inputs.length % running.length, inputs.length);
  }

  /**
   * Follows a stage that has just ended. {@code y} is for the model's own filter, if it has one.
   */
  void finish(int t, double[] y, RepetitiveSettings settings) {
    double[] u = running.clone();
    Stage fresh = path.follow(t, u, y, settings);
    double[] du = new double[u.length];
    Arrays.setAll(du, i -> u[i] - applied[t][i]);
    queue.add(
        new Ended(Objects.requireNonNullElse(stages[t], fresh), du, adaptation.follow(fresh)));
    applied[t] = u;
    if (settings.relinearise() || !used) {
      stages[t] = fresh;
    }
  }

  /** Gives the oldest waiting stage its outputs as read, of which any may be NaN. */
  void read(double[] outputs, RepetitiveSettings settings) {
    Ended ended = queue.remove();
    double[] y = scale.scaled(outputs);
    adaptation.correct(ended.lines, y, path.state(), settings);
    if (isReady()) {
      filter.update(ended.stage, ended.du, y, settings);
    } else {
      Arrays.setAll(y, i -> Double.isNaN(y[i]) ? ended.stage.y[i] : y[i]);
      filter.seed(ended.stage.index, y);
      seeded++;
    }
  }

  /**
   * The filter's z, rolled through the waiting stages to the present, as the first of {@code width}
   * columns. From the first such call on, a model that is not relinearised stays as it is.
   */
  double[][] present(int width) {
    used = true;
    double[][] z = filter.columns(width);
    queue.forEach(ended -> filter.advance(z, ended.stage, CycleFilter.asColumn(ended.du, width)));
    return z;
  }

  /** Once ready. A stage is kept as its point of linearisation, which is far smaller. */
  void save(Map<String, double[]> arrays) {
    arrays.put("estimator", new double[] {queue.size(), used ? 1 : 0});
    arrays.put("premises", premises);
    liveArrays().forEach((name, rows) -> arrays.put(name, Saved.flat(rows)));
    for (int t = 0; t < stages.length; t++) {
      save(arrays, "stage" + t, stage(t));
    }
    int k = 0;
    for (Ended ended : queue) {
      String name = "waiting" + k++;
      save(arrays, name, ended.stage);
      arrays.put(name + ".du", ended.du);
      arrays.put(name + ".lines", Saved.flat(ended.lines));
    }
  }

  private static void save(Map<String, double[]> arrays, String name, Stage stage) {
    arrays.put(name, Saved.flat(new double[] {stage.index}, stage.x, stage.u));
  }

  /** Fills a new estimator; throws {@link IllegalArgumentException} if the state does not fit. */
  void restore(SavedState state) {
    double[] head = new double[2];
    Saved.fill(state, "estimator", head);
    if (!Arrays.equals(state.array("premises", premises.length), premises)) {
      throw new IllegalArgumentException("log_odds, adapt or a constant of the model has changed");
    }
    used = head[1] == 1;
    seeded = stages.length;
    liveArrays().forEach((name, rows) -> Saved.fill(state, name, rows));
    Arrays.setAll(stages, t -> restore(state, "stage" + t));
    for (int k = 0; k < head[0]; k++) {
      String name = "waiting" + k;
      double[] du = new double[applied[0].length];
      double[][] lines = new double[model.outputs().size()][adaptation.kalman.state().length + 1];
      Saved.fill(state, name + ".du", du);
      Saved.fill(state, name + ".lines", lines);
      queue.add(new Ended(restore(state, name), du, lines));
    }
  }

  private Stage restore(SavedState state, String name) {
    double[] index = new double[1];
    double[] x = new double[state().length];
    double[] u = new double[applied[0].length];
    Saved.fill(state, name, index, x, u);
    try {
      return new Stage(model, scale, Saved.index(index[0], stages.length), x, u);
    } catch (IllegalStateException e) {
      throw new IllegalArgumentException("the model diverges from the saved state", e);
    }
  }

  private Map<String, double[][]> liveArrays() {
    return Map.of(
        "applied",
        applied,
        "running",
        new double[][] {running},
        "filter",
        parts(filter.kalman),
        "path",
        parts(path.kalman),
        "parameters",
        parts(adaptation.kalman),
        "sensitivity",
        adaptation.sensitivity);
  }

  private static double[][] parts(KalmanFilter kalman) {
    return Stream.concat(Stream.of(kalman.state()), Arrays.stream(kalman.covariance()))
        .toArray(double[][]::new);
  }
}
