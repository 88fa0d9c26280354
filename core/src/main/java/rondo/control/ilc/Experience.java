package rondo.control.ilc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import rondo.control.SavedState;
import rondo.math.Range;

/** All that the good batches have taught. It outlives a batch, a failure and the server. */
final class Experience {
  private static final int VERSION = 1;
  private static final int MAX_SHOWN = 500;

  /** The error is judged by its mean over this many batches, so that one bad charge is no alarm. */
  private static final int WINDOW = 3;

  /** A rise of less than this share of the largest error is rounding or noise. */
  private static final double NEGLIGIBLE = 1e-3;

  private final Recipe recipe;
  private final List<Trial> past = new ArrayList<>();
  private double bestRms;

  double[] feedforward;
  double[] peakErrors = {};
  double[] rmsErrors = {};
  int batchesLearned;

  Experience(Recipe recipe) {
    this.recipe = recipe;
    feedforward = new double[recipe.intervals];
  }

  void score(Trial trial) {
    peakErrors = appended(peakErrors, trial.peakError());
    rmsErrors = appended(rmsErrors, trial.rmsError());
    bestRms = rmsErrors.length == 1 ? recentRms() : Math.min(bestRms, recentRms());
  }

  void learn(Trial trial, UpdateLaw law, Range limits) {
    var trials = new ArrayList<>(List.of(trial));
    past.stream().limit(law.settings.order() - 1L).forEach(trials::add);
    double[] next = law.next(trials, limits);
    if (!isFinite(next)) {
      throw new ArithmeticException("the learning gains are so large that the update overflows");
    }
    feedforward = next;
    past.clear();
    past.addAll(trials);
    batchesLearned++;
  }

  boolean isGettingWorse(double ratio) {
    double floor = NEGLIGIBLE * Arrays.stream(rmsErrors).max().orElse(0);
    return recentRms() > ratio * bestRms + floor;
  }

  private double recentRms() {
    int count = rmsErrors.length;
    return Arrays.stream(rmsErrors, Math.max(0, count - WINDOW), count).average().orElse(0);
  }

  /** The measurement through the last batch learned from, or NaN. */
  double[] lastCurve() {
    double[] curve = new double[recipe.values.length];
    Arrays.setAll(
        curve, k -> past.isEmpty() ? Double.NaN : recipe.values[k] - past.get(0).error()[k]);
    return curve;
  }

  private static double[] appended(double[] values, double value) {
    int dropped = Math.max(0, values.length + 1 - MAX_SHOWN);
    double[] longer = Arrays.copyOfRange(values, dropped, values.length + 1);
    longer[longer.length - 1] = value;
    return longer;
  }

  private static boolean isFinite(double[] values) {
    return Arrays.stream(values).allMatch(Double::isFinite);
  }

  SavedState save() {
    var arrays = new HashMap<String, double[]>();
    arrays.put("recipe", recipe.values);
    arrays.put("period", new double[] {recipe.periodSeconds});
    arrays.put("feedforward", feedforward);
    arrays.put("peak_errors", peakErrors);
    arrays.put("rms_errors", rmsErrors);
    arrays.put("best_rms", new double[] {bestRms});
    arrays.put("batches_learned", new double[] {batchesLearned});
    for (int j = 0; j < past.size(); j++) {
      arrays.put("input_" + j, past.get(j).input());
      arrays.put("error_" + j, past.get(j).error());
    }
    return new SavedState(VERSION, arrays);
  }

  /** Throws {@link IllegalArgumentException} unless the state is whole, and for this recipe. */
  static Experience restore(SavedState state, Recipe recipe) {
    state.requireVersion(VERSION);
    Map<String, double[]> arrays = state.arrays();
    if (!Arrays.equals(arrays.get("recipe"), recipe.values)
        || state.array("period", 1)[0] != recipe.periodSeconds) {
      throw new IllegalArgumentException("it was learned for another recipe or period");
    }
    if (!arrays.values().stream().allMatch(Experience::isFinite)) {
      throw new IllegalArgumentException("the state holds a value that is not finite");
    }
    int n = recipe.intervals;
    int scored = arrays.getOrDefault("peak_errors", new double[0]).length;
    var restored = new Experience(recipe);
    restored.feedforward = state.array("feedforward", n);
    restored.peakErrors = state.array("peak_errors", scored);
    restored.rmsErrors = state.array("rms_errors", scored);
    restored.bestRms = state.array("best_rms", 1)[0];
    restored.batchesLearned = (int) state.array("batches_learned", 1)[0];
    for (int j = 0; arrays.containsKey("input_" + j); j++) {
      restored.past.add(new Trial(state.array("input_" + j, n), state.array("error_" + j, n + 1)));
    }
    return restored;
  }
}
