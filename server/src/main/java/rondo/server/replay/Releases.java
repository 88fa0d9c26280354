package rondo.server.replay;

import java.time.Duration;
import java.util.Objects;
import java.util.stream.LongStream;
import rondo.config.ConfigException;
import rondo.config.Durations;
import rondo.config.Origin;
import rondo.server.loop.Loop;
import rondo.server.tag.Tag;

/** When a loop would have sampled during a recording. */
final class Releases {
  private static final int MAX_SAMPLES = 5_000_000;

  private Releases() {}

  static long[] ofNs(Loop loop, Tape tape) {
    Tag trigger = loop.wiring().trigger();
    return trigger == null ? periodic(loop, tape) : triggered(loop, trigger, tape);
  }

  private static long[] periodic(Loop loop, Tape tape) {
    long periodNs = loop.config().periodNs();
    double count =
        1.001 + (tape.seconds[tape.seconds.length - 1] - tape.seconds[0]) * 1e9 / (double) periodNs;
    if (count > MAX_SAMPLES) {
      throw new ConfigException(
          Origin.of("loop " + loop.name()),
          "would take more than the limit of "
              + MAX_SAMPLES
              + " samples; replay a shorter record, or check --time-unit");
    }
    return LongStream.range(0, (long) count)
        .map(k -> Math.round(1e9 * tape.seconds[0]) + k * periodNs)
        .toArray();
  }

  private static long[] triggered(Loop loop, Tag trigger, Tape tape) {
    Duration every = Objects.requireNonNull(loop.config().trigger()).every();
    double everySeconds = every == null ? 0 : Durations.seconds(every);
    LongStream.Builder releases = LongStream.builder();
    double before = Double.NaN;
    for (int row = 0; row < tape.seconds.length; row++) {
      double value = tape.value(trigger, row);
      if (!Double.isNaN(value)) {
        if (fires(before, value, everySeconds)) {
          releases.add(Math.round(1e9 * tape.seconds[row]));
        }
        before = value;
      }
    }
    return releases.build().toArray();
  }

  /** As for a live loop: on any change, or for a time at each multiple and when it goes back. */
  private static boolean fires(double before, double value, double everySeconds) {
    return everySeconds == 0
        ? value != before
        : value < before
            || Math.floor(value / everySeconds + 1e-4) != Math.floor(before / everySeconds + 1e-4);
  }
}
