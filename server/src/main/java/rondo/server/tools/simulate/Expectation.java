package rondo.server.tools.simulate;

import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import rondo.config.Durations;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.math.Numbers;
import rondo.math.Range;

/**
 * A bound on a statistic of one signal, or of the difference of two, over a window of the trend.
 */
final class Expectation {
  private static final List<String> STATISTICS =
      Arrays.stream(Statistic.values()).map(Statistic::key).toList();

  /**
   * The keys beside the one that names the statistic.
   *
   * @param except leaves out the samples from the first time until just before the second
   * @param where keeps only the samples at which these signals have these values
   * @param within the band for a settling time
   */
  private record Keys(
      @Nullable Duration from,
      @Nullable Duration to,
      List<Duration> except,
      Map<String, Double> where,
      @Key(above = 0) @Nullable Double within,
      @Nullable Double atLeast,
      @Nullable Double atMost,
      @Nullable Double above,
      @Nullable Double below,
      @Nullable Range between,
      @Nullable Double near,
      @Key(min = 0) @Nullable Double tolerance,
      @Key(byDefault = "0", min = 0) double tolerancePercent) {}

  private final Trend trend;
  private final Keys keys;
  private final Statistic statistic;
  private final String signal;
  private final ToDoubleFunction<double[]> value;
  private final Range band;
  private final Map<Integer, Double> filters = new LinkedHashMap<>();
  private final Map<String, DoublePredicate> bounds = new LinkedHashMap<>();

  /** Throws {@link InvalidKey} or {@link ConfigException} unless it can be judged on this trend. */
  Expectation(Node node, Trend trend) {
    this.trend = trend;
    keys = Records.read(node, Keys.class, STATISTICS);
    List<Statistic> named =
        Arrays.stream(Statistic.values()).filter(one -> !node.get(one.key()).isBlank()).toList();
    InvalidKey.require(
        named.size() == 1,
        "",
        "name one statistic, as in {mean: TAG, at_most: 5}; choose from "
            + String.join(", ", STATISTICS));
    statistic = named.get(0);
    signal = Records.read(node.get(statistic.key()), String.class);
    String[] terms = signal.split(" +- +", 2);
    int column = trend.column(terms[0], statistic.key());
    ToDoubleFunction<double[]> subtracted = terms.length == 1 ? row -> 0 : term(terms[1]);
    value = row -> row[column] - subtracted.applyAsDouble(row);
    keys.where()
        .forEach((name, wanted) -> filters.put(trend.column(name, "where." + name), wanted));

    Double within = keys.within();
    InvalidKey.require(
        (within != null) == (statistic == Statistic.SETTLING_TIME),
        "within",
        "goes with settling_time, which needs it");
    band = within != null ? new Range(-within, within) : trend.range(column);
    InvalidKey.require(
        statistic != Statistic.TIME_ON_BOUND || (band.isFinite() && terms.length == 1),
        statistic.key(),
        "needs one tag, with a range");
    InvalidKey.require(fromSeconds() <= toSeconds(), "to", "must not be before 'from'");
    InvalidKey.require(
        keys.except().isEmpty()
            || (keys.except().size() == 2 && exceptSeconds(0) < exceptSeconds(1)),
        "except",
        "expected an earlier and a later time, as in [1h, 90min]");
    InvalidKey.require(
        keys.except().isEmpty()
            || (statistic != Statistic.SETTLING_TIME && statistic != Statistic.TIME_ON_BOUND),
        "except",
        "a time cannot be measured across a gap");
    readBounds();
  }

  /** A signal, or else a constant. */
  private ToDoubleFunction<double[]> term(String text) {
    if (!trend.names().contains(text) && text.matches("-?\\d+\\.?\\d*(e-?\\d+)?")) {
      double constant = Double.parseDouble(text);
      return row -> constant;
    }
    int column = trend.column(text, statistic.key());
    return row -> row[column];
  }

  private void readBounds() {
    bound("at least", keys.atLeast(), limit -> x -> x >= limit);
    bound("at most", keys.atMost(), limit -> x -> x <= limit);
    bound("above", keys.above(), limit -> x -> x > limit);
    bound("below", keys.below(), limit -> x -> x < limit);
    Range between = keys.between();
    if (between != null) {
      bounds.put(between.toString(), between::contains);
    }
    Double tolerance = keys.tolerance();
    InvalidKey.require(
        (keys.near() == null) == (tolerance == null),
        "tolerance",
        "goes with near, which needs it");
    double percent = keys.tolerancePercent();
    InvalidKey.require(
        percent == 0 || tolerance != null, "tolerance_percent", "goes with near and tolerance");
    if (tolerance != null) {
      String share = percent == 0 ? "" : " + " + Numbers.exact(percent) + " %";
      bound(
          "within " + Numbers.exact(tolerance) + share + " of",
          keys.near(),
          centre -> x -> Math.abs(x - centre) <= tolerance + Math.abs(centre) * percent / 100);
    }
    InvalidKey.require(
        !bounds.isEmpty(),
        "",
        "it can never fail; add at_least, at_most, above, below, between or near");
  }

  private void bound(String words, @Nullable Double limit, Function<Double, DoublePredicate> test) {
    if (limit != null) {
      bounds.put(words + " " + Numbers.exact(limit), test.apply(limit));
    }
  }

  private double fromSeconds() {
    return keys.from() == null ? 0 : Durations.seconds(keys.from());
  }

  private double toSeconds() {
    return keys.to() == null ? Double.POSITIVE_INFINITY : Durations.seconds(keys.to());
  }

  private double exceptSeconds(int end) {
    return keys.except().isEmpty() ? 0 : Durations.seconds(keys.except().get(end));
  }

  Verdict judge() {
    List<double[]> rows =
        trend.rows().stream()
            .filter(row -> row[0] >= fromSeconds() && row[0] <= toSeconds())
            .filter(row -> row[0] < exceptSeconds(0) || row[0] >= exceptSeconds(1))
            .filter(
                row ->
                    filters.entrySet().stream()
                        .allMatch(filter -> row[filter.getKey()] == filter.getValue()))
            .toList();
    if (rows.isEmpty()) {
      return Verdict.failed(toString(), "no sample lies in the window");
    }
    for (double[] row : rows) {
      if (Double.isNaN(value.applyAsDouble(row))) {
        return Verdict.failed(toString(), "no good value at " + Numbers.exact(row[0]) + "s");
      }
    }
    var window =
        new Statistic.Window(
            fromSeconds(),
            rows.stream().mapToDouble(row -> row[0]).toArray(),
            rows.stream().mapToDouble(value).toArray());
    double measured = statistic.of(window, band);
    boolean passed = bounds.values().stream().allMatch(bound -> bound.test(measured));
    return new Verdict(
        toString(),
        passed,
        measured,
        Double.isInfinite(measured) ? "never settled" : Numbers.brief(measured));
  }

  @Override
  public String toString() {
    return statistic.key().replace('_', ' ')
        + " of "
        + signal
        + (keys.within() == null ? "" : " within " + Numbers.exact(keys.within()))
        + (keys.from() == null ? "" : " from " + Durations.format(keys.from()))
        + (keys.to() == null ? "" : " to " + Durations.format(keys.to()))
        + (keys.except().isEmpty()
            ? ""
            : keys.except().stream()
                .map(Durations::format)
                .collect(joining(" to ", " except ", "")))
        + keys.where().entrySet().stream()
            .map(filter -> " where " + filter.getKey() + " = " + Numbers.exact(filter.getValue()))
            .collect(joining())
        + " is "
        + String.join(" and ", bounds.keySet());
  }
}
