package rondo.server.tools.simulate;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import rondo.config.Durations;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.math.Numbers;
import rondo.server.runtime.tag.Mode;

/** That loops are in named modes over a window of the trend. */
final class ModeExpectation {
  /** At which of the window's samples. */
  private enum When {
    ALWAYS,
    ONCE,
    LAST,
    NEVER
  }

  private record Keys(
      Map<String, Mode> mode,
      @Key(byDefault = "always") When when,
      @Key(byDefault = "0s") Duration from,
      @Nullable Duration to) {}

  private final Trend trend;
  private final Keys keys;
  private final String loop;
  private final Mode mode;
  private final int column;

  /** Throws {@link InvalidKey} or {@link ConfigException} unless it can be judged on this trend. */
  ModeExpectation(Node node, Trend trend) {
    this.trend = trend;
    keys = Records.read(node, Keys.class);
    InvalidKey.require(
        keys.mode().size() == 1, "mode", "name one loop and its mode, as in {oven: auto}");
    loop = keys.mode().keySet().iterator().next();
    mode = requireNonNull(keys.mode().get(loop));
    column = trend.column(loop + ".ActualMode", "mode." + loop);
    InvalidKey.require(
        keys.to() == null || keys.from().compareTo(keys.to()) <= 0,
        "to",
        "must not be before 'from'");
  }

  Verdict judge() {
    double fromSeconds = Durations.seconds(keys.from());
    double toSeconds = keys.to() == null ? Double.POSITIVE_INFINITY : Durations.seconds(keys.to());
    List<double[]> rows =
        trend.rows().stream().filter(row -> row[0] >= fromSeconds && row[0] <= toSeconds).toList();
    if (rows.isEmpty()) {
      return Verdict.failed(toString(), "no sample lies in the window");
    }
    // The sample that settles it: the first that breaks a rule or proves it, or else the last.
    Predicate<double[]> inMode = row -> row[column] == mode.number();
    double[] last = rows.get(rows.size() - 1);
    double[] witness =
        switch (keys.when()) {
          case ALWAYS -> rows.stream().filter(inMode.negate()).findFirst().orElse(last);
          case ONCE, NEVER -> rows.stream().filter(inMode).findFirst().orElse(last);
          case LAST -> last;
        };
    return new Verdict(
        toString(),
        inMode.test(witness) != (keys.when() == When.NEVER),
        witness[column],
        Mode.of(witness[column]) + " at " + Numbers.brief(witness[0]) + "s");
  }

  @Override
  public String toString() {
    String words =
        switch (keys.when()) {
          case ALWAYS -> " stays in ";
          case ONCE -> " reaches ";
          case LAST -> " ends in ";
          case NEVER -> " is never in ";
        };
    return "loop "
        + loop
        + words
        + mode
        + (keys.from().isZero() ? "" : " from " + Durations.format(keys.from()))
        + (keys.to() == null ? "" : " to " + Durations.format(keys.to()));
  }
}
