package rondo.server.tools.identify;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import rondo.config.Durations;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.model.Transfer;

/** Values as YAML. */
final class Text {
  private Text() {}

  static String quoted(String text) {
    return "\"" + text.replace("\\", "\\\\").replace("\"", "\\\"") + "\"";
  }

  static String range(Range range) {
    return "[" + Numbers.exact(range.low()) + ", " + Numbers.exact(range.high()) + "]";
  }

  static String duration(double seconds) {
    return Durations.format(Duration.ofMillis(Math.round(1e3 * seconds)));
  }

  static String digits(double value, int digits) {
    return Numbers.exact(BigDecimal.valueOf(value).round(new MathContext(digits)).doubleValue());
  }

  /** A channel's keys, less those at their defaults. */
  static String keys(Transfer g) {
    return "gain: "
        + digits(g.gain(), 4)
        + (g.integrating() ? ", integrating: true" : "")
        + seconds("lag", g.lagSeconds())
        + seconds("second_lag", g.secondLagSeconds())
        + (g.damping() == null ? "" : ", damping: " + digits(g.damping(), 3))
        + seconds("delay", g.delaySeconds() < 1e-4 * g.lagSeconds() ? 0 : g.delaySeconds());
  }

  private static String seconds(String key, double seconds) {
    return seconds > 0 ? ", " + key + ": " + digits(seconds, 4) + "s" : "";
  }
}
