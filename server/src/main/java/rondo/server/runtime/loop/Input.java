package rondo.server.runtime.loop;

import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rondo.config.Durations;
import rondo.control.Port;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;

/**
 * One tag that a loop depends on, under its {@link Check}. Range and age are judged at any moment.
 * Rate and freezing are judged from sample to sample, since a signal that the plant latches jumps
 * between two scans and then stands still.
 */
final class Input {
  final Tag tag;
  private final String subject;
  private final Range range;
  private final Range plausible;
  private final double ratePerSecond;
  private final long frozenNs;
  private final long staleNs;
  private final long carryOnNs;
  private final String outOfRange;
  private final String tooFast;
  private final String frozen;
  private final String stale;
  private final Phrase phrase = new Phrase();

  private double believed = Double.NaN;
  private long believedNs;
  private double previous = Double.NaN;
  private long changedNs;
  private @Nullable String verdict;
  private long badSinceNs = Clock.NEVER;

  /** {@code role} is that of the port that reads it, if one does. */
  Input(Tag tag, Check check, Port.@Nullable Role role) {
    this.tag = tag;
    subject = tag.name() + " ";
    range = Objects.requireNonNullElse(check.range(), Range.ANY);
    // Another loop's output is good wherever it is, but as an input it must make sense.
    plausible = role == null || role == Port.Role.OUTPUT ? Range.ANY : tag.spec().plausible();
    ratePerSecond = Objects.requireNonNullElse(check.rate(), Double.POSITIVE_INFINITY);
    frozenNs = nanos(check.frozen());
    staleNs = nanos(check.stale());
    carryOnNs = role == Port.Role.OPTIONAL_MEASUREMENT ? nanos(check.carryOn()) : 0;
    outOfRange = "is outside its checked range, " + range;
    tooFast = "changed faster than " + Numbers.exact(ratePerSecond) + " a second";
    frozen = "is frozen: it has not changed for " + Durations.format(Duration.ofNanos(frozenNs));
    stale = "is older than " + Durations.format(Duration.ofNanos(staleNs));
  }

  /** Whether it is a write-only output, on a device that answers, with no value to show. */
  static boolean isUnwritten(Tag tag) {
    return tag.source() != null && tag.quality() == Quality.OUT_OF_SERVICE;
  }

  private static long nanos(@Nullable Duration limit) {
    return limit == null ? Clock.NEVER : limit.toNanos();
  }

  /** Takes a sample. A spike is not believed; a lasting step is, once the rate could explain it. */
  void sample(long nowNs) {
    verdict = null;
    if (readingProblem(nowNs) != null) {
      return;
    }
    double value = tag.value();
    if (value != previous) {
      previous = value;
      changedNs = nowNs;
    }
    if (Math.abs(value - believed) > ratePerSecond * (nowNs - believedNs) / 1e9) {
      verdict = tooFast;
      return;
    }
    believed = value;
    believedNs = nowNs;
    verdict = nowNs - changedNs >= frozenNs ? frozen : null;
  }

  private @Nullable String readingProblem(long nowNs) {
    String problem = tag.problem();
    if (problem != null) {
      return isUnwritten(tag) ? null : problem;
    }
    if (!plausible.contains(tag.value())) {
      return "reads far outside its range";
    }
    if (!range.contains(tag.value())) {
      return outOfRange;
    }
    return nowNs - tag.sampledNs() > staleNs ? stale : null;
  }

  /** Why the value cannot be used now, with the tag's name; null if it can. */
  @Nullable String problem(long nowNs) {
    String problem = readingProblem(nowNs);
    problem = problem == null ? verdict : problem;
    badSinceNs = problem == null ? Clock.NEVER : Math.min(badSinceNs, nowNs);
    return problem == null ? null : phrase.of(subject, problem);
  }

  /** Whether the controller may still do without it, once {@link #problem} has found it bad. */
  boolean isExcused(long nowNs) {
    return nowNs - badSinceNs < carryOnNs;
  }
}
