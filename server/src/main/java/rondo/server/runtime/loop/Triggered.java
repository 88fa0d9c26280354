package rondo.server.runtime.loop;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import rondo.config.Durations;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Tag;

/**
 * Releases by the plant's own clock: once per change of a tag, or, for a tag that is a time, at
 * each multiple of {@code every} and when it goes back. The first good reading counts as a change.
 */
final class Triggered implements Schedule {
  /** Of a slot: a time carried as a float may read just under the multiple that it has reached. */
  private static final double MAX_SLACK = 1e-4;

  private static final long MIN_WAIT_NS = 1_000_000;

  private final Tag trigger;
  private final double everySeconds;
  private final long periodNs;
  private final long deadlineNs;
  private final Inputs inputs;

  private double lastValue = Double.NaN;
  private long sampledNs;
  private long seenNs = Clock.NEVER;
  private long absentNs = Clock.NEVER;
  private boolean resting;
  private String missReason = "";

  Triggered(Tag trigger, LoopConfig config, Inputs inputs) {
    this.trigger = trigger;
    this.inputs = inputs;
    Duration every = requireNonNull(config.trigger()).every();
    everySeconds = every == null ? 0 : Durations.seconds(every);
    periodNs = config.periodNs();
    deadlineNs = config.deadlineNs();
  }

  @Override
  public long update(long nowNs) {
    String problem = trigger.problem();
    boolean fired = problem == null && fires(trigger.value());
    long missed = 0;
    if (seenNs != Clock.NEVER && (fired || nowNs >= seenNs + deadlineNs)) {
      missed++;
      missReason =
          isReleased(nowNs)
              ? "a deadline passed before the step could start"
              : "the inputs were not read again in time after the trigger";
      seenNs = Clock.NEVER;
    }
    if (fired) {
      seenNs = nowNs;
      sampledNs = trigger.sampledNs();
      resting = false;
    }
    if (fired || (resting && problem == null)) {
      absentNs = nowNs + periodNs * 3 / 2;
    } else if (nowNs >= absentNs) {
      long absences = (nowNs - absentNs) / periodNs + 1;
      missed += absences;
      absentNs += absences * periodNs;
      missReason =
          "the trigger "
              + trigger.name()
              + " "
              + (problem == null ? "has stopped changing" : problem);
    }
    return missed;
  }

  private boolean fires(double value) {
    double before = lastValue;
    lastValue = value;
    return everySeconds == 0 ? value != before : slot(value) != slot(before) || value < before;
  }

  private double slot(double seconds) {
    return Math.floor(
        (seconds + Math.min(MAX_SLACK * everySeconds, Math.ulp((float) seconds))) / everySeconds);
  }

  @Override
  public String missReason() {
    return missReason;
  }

  @Override
  public boolean isReleased(long nowNs) {
    return seenNs != Clock.NEVER && inputs.areNoOlderThan(trigger, sampledNs, seenNs);
  }

  @Override
  public long take() {
    long releaseNs = seenNs;
    seenNs = Clock.NEVER;
    return releaseNs;
  }

  @Override
  public void rest() {
    resting = true;
  }

  @Override
  public long nextNs(long nowNs) {
    long nextNs =
        Math.min(
            resting ? Clock.NEVER : absentNs,
            seenNs == Clock.NEVER ? Clock.NEVER : seenNs + deadlineNs);
    if (everySeconds == 0 || resting || Double.isNaN(lastValue)) {
      return nextNs;
    }
    // Where the next multiple is due, so that lock-step lands on it.
    long waitNs = Math.round(((slot(lastValue) + 1) * everySeconds - lastValue) * 1e9);
    return Math.min(nextNs, nowNs + Math.max(MIN_WAIT_NS, waitNs));
  }
}
