package rondo.config;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import rondo.math.Numbers;

/** Durations as users write them: a number and its unit, such as {@code 100ms} or {@code 1.5h}. */
public final class Durations {
  private static final Pattern FORM =
      Pattern.compile("(" + Scalars.NUMBER + ") ?(us|ms|s|min|h|d)");
  private static final Map<String, Double> UNIT_NS =
      Map.of("us", 1e3, "ms", 1e6, "s", 1e9, "min", 60e9, "h", 3600e9, "d", 86400e9);

  /** Well inside a long of nanoseconds, so that sums of a few durations cannot overflow. */
  private static final double MAX_NS = 20 * 365 * 86400e9;

  private Durations() {}

  /**
   * Parses a duration from 0 to 20 years.
   *
   * @throws IllegalArgumentException with the mend
   */
  public static Duration parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (!parts.matches()) {
      String example = text.strip().matches(Scalars.NUMBER) ? text.strip() + "s" : "1.5s";
      throw new IllegalArgumentException(
          "expected a duration with its unit (us, ms, s, min, h or d), as in %s, not '%s'"
              .formatted(example, Suggestions.shorten(text)));
    }
    double nanos = Double.parseDouble(parts.group(1)) * requireNonNull(UNIT_NS.get(parts.group(2)));
    if (nanos < 0 || nanos > MAX_NS) {
      throw new IllegalArgumentException("a duration is from 0s to 20 years, not " + text);
    }
    return Duration.ofNanos(Math.round(nanos));
  }

  public static double seconds(Duration duration) {
    return duration.toNanos() / 1e9;
  }

  /** Text that {@link #parse} reads back. */
  public static String format(Duration duration) {
    double seconds = seconds(duration);
    return seconds > 0 && seconds < 1
        ? Numbers.exact(duration.toNanos() / 1e6) + "ms"
        : Numbers.exact(seconds) + "s";
  }
}
