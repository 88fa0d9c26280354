package rondo.server.tools.simulate;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.DoubleStream;
import rondo.math.Range;

/** One number from the samples of a window. */
enum Statistic {
  MEAN,
  MIN,
  MAX,
  /** The largest magnitude. */
  PEAK,
  RMS,
  /** The integral of the magnitude over seconds, each sample holding until the next. */
  IAE,
  /** Maximum less minimum. */
  SPAN,
  FIRST,
  LAST,
  /**
   * Seconds from the window's start until the magnitude stays within a band; infinite if it never
   * does.
   */
  SETTLING_TIME,
  /** Seconds spent at either end of the tag's range, each sample holding until the next. */
  TIME_ON_BOUND;

  /** Samples of one signal; there is at least one. */
  @SuppressWarnings("ArrayRecordComponent") // handed over, and never compared
  record Window(double startSeconds, double[] seconds, double[] values) {}

  String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** {@code band} is the settling band, or the tag's range. */
  double of(Window window, Range band) {
    DoubleStream values = Arrays.stream(window.values);
    return switch (this) {
      case MEAN -> values.average().orElseThrow();
      case MIN -> values.min().orElseThrow();
      case MAX -> values.max().orElseThrow();
      case PEAK -> values.map(Math::abs).max().orElseThrow();
      case RMS -> Math.sqrt(values.map(value -> value * value).average().orElseThrow());
      case IAE -> integralOfMagnitude(window);
      case SPAN -> MAX.of(window, band) - MIN.of(window, band);
      case FIRST -> window.values[0];
      case LAST -> window.values[window.values.length - 1];
      case SETTLING_TIME -> settlingSeconds(window, band);
      case TIME_ON_BOUND -> secondsOnBound(window, band);
    };
  }

  private static double integralOfMagnitude(Window window) {
    double integral = 0;
    for (int i = 0; i + 1 < window.values.length; i++) {
      integral += Math.abs(window.values[i]) * (window.seconds[i + 1] - window.seconds[i]);
    }
    return integral;
  }

  private static double settlingSeconds(Window window, Range band) {
    int settled = window.values.length;
    while (settled > 0 && band.contains(window.values[settled - 1])) {
      settled--;
    }
    return settled == window.values.length
        ? Double.POSITIVE_INFINITY
        : settled == 0 ? 0 : window.seconds[settled] - window.startSeconds;
  }

  private static double secondsOnBound(Window window, Range range) {
    double margin = 1e-6 * range.span();
    double seconds = 0;
    for (int i = 0; i + 1 < window.values.length; i++) {
      if (window.values[i] <= range.low() + margin || window.values[i] >= range.high() - margin) {
        seconds += window.seconds[i + 1] - window.seconds[i];
      }
    }
    return seconds;
  }
}
