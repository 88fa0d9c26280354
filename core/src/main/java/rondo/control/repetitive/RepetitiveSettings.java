package rondo.control.repetitive;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Suggestions;
import rondo.math.Range;
import rondo.model.CyclicModel;
import rondo.model.CyclicModel.Field;
import rondo.model.Signal;

/**
 * Settings of {@code repetitive}. Noise enters once a cycle by the variances var*, at every stage
 * by the standard deviations q*, or both.
 *
 * @param q the weight of each target's squared error; 1 if left out
 * @param rMove the weight of a squared change from the cycle before
 * @param r the same for single inputs, in place of {@code rMove}
 * @param flatWeight of an input's squared distance from its mean over the cycle
 * @param limits by the name of the port that gives the limit
 * @param initialSd by field, how wrong the model's start state may be
 * @param ekf by field, the model's error in a stage; with none, the model runs open loop
 * @param adapt by parameter, how far it may drift in a stage
 */
record RepetitiveSettings(
    String model,
    Node parameters,
    @Key(byDefault = "1", min = 1, max = 100) int horizonCycles,
    @Key(min = 0, max = 1e9, online = true) Map<String, Double> q,
    @Key(byDefault = "1", min = 1e-9, max = 1e9, online = true) double rMove,
    @Key(min = 1e-9, max = 1e9, online = true) Map<String, Double> r,
    @Key(above = 0, online = true) @Nullable Double maxMove,
    @Key(byDefault = "0", min = 0, max = 1e9, online = true) double flatWeight,
    Map<String, Limit> limits,
    @Key(byDefault = "false", online = true) boolean realTime,
    @Key(byDefault = "true", online = true) boolean relinearise,
    @Key(byDefault = "false") boolean logOdds,
    @Key(byDefault = "0", min = 0, max = 1e9) double varState,
    @Key(byDefault = "0", min = 0, max = 1e9, online = true) double varDrift,
    @Key(byDefault = "0", min = 0, max = 1e9, online = true) double varBias,
    @Key(byDefault = "0", min = 0, max = 1e6) double qRandom,
    @Key(byDefault = "0", min = 0, max = 1e6, online = true) double qDrift,
    @Key(byDefault = "0", min = 0, max = 1e6, online = true) double qOutput,
    @Key(above = 0, max = 1e9, online = true) double varMeas,
    @Key(byDefault = "1", min = 0, max = 1e9) double p0Bias,
    @Key(min = 0, max = 1e6) Map<String, Double> initialSd,
    @Key(min = 0, max = 1e6, online = true) Map<String, Double> ekf,
    @Key(min = 0, max = 1e6, online = true) Map<String, Double> adapt,
    @Key(byDefault = "5", min = 0, max = 100) int maxDelayCycles,
    @Key(above = 0, online = true) @Nullable Double offsetBand,
    @Key(byDefault = "20", min = 1, online = true) int offsetCycles) {
  /** An upper limit on a whole field, which costs weight × its worst excess² at each stage. */
  record Limit(String field, @Key(min = 0, max = 1e9, online = true) double weight) {}

  /** Refuses names and options that the model cannot serve. */
  void requireToFit(CyclicModel process) {
    requireKnown("q", q, process.targets().stream().map(CyclicModel.Target::name).toList());
    requireKnown("r", r, process.inputs().stream().map(Signal::name).toList());
    List<String> states = fieldNames(process, kind -> kind != Field.Kind.PARAMETER);
    requireKnown("initial_sd", initialSd, states);
    requireKnown("ekf", ekf, states);
    requireKnown("adapt", adapt, fieldNames(process, kind -> kind == Field.Kind.PARAMETER));
    limits.forEach(
        (port, limit) ->
            InvalidKey.require(
                states.contains(limit.field()),
                "limits." + port + ".field",
                Suggestions.unknown("field", limit.field(), states)));
    InvalidKey.require(
        ekf.isEmpty() || process.analysedCycle().isEmpty(),
        "ekf",
        "needs readings that are not delayed, which this model lacks; leave it out");
    InvalidKey.require(
        !logOdds || process.outputs().stream().allMatch(y -> y.range().equals(new Range(0, 1))),
        "log_odds",
        "is only for outputs that are fractions from 0 to 1");
  }

  private static List<String> fieldNames(CyclicModel process, Predicate<Field.Kind> wanted) {
    return process.fields().stream()
        .filter(field -> wanted.test(field.kind()))
        .map(Field::name)
        .toList();
  }

  private static void requireKnown(String key, Map<String, Double> given, List<String> names) {
    for (String name : given.keySet()) {
      InvalidKey.require(
          names.contains(name),
          key + "." + name,
          names.isEmpty() ? "this model has none" : Suggestions.unknown("name", name, names));
    }
  }
}
