package rondo.server.loop;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import rondo.config.Durations;
import rondo.control.Configured;
import rondo.server.tag.Mode;
import rondo.server.tag.Tag;
import rondo.server.time.Clock;

/**
 * A loop's round of read, step and write, and the deadlines on it. Used under its loop's lock; the
 * {@link Step} runs between {@link #begin} and {@link #finish}, outside it.
 */
final class Cycle {
  static final String STILL_BUSY = "the controller is still busy with an earlier step";

  private final long deadlineNs;
  private final Inputs inputs;
  private final Cadence cadence;
  private final Step step;
  private final Authority authority;
  private final Modes modes;
  private final LoopTags tags;
  private final Clock clock;

  private @Nullable Configured<?> retuned;
  private long firstNs = Clock.NEVER;
  private long samples;
  private long stallNs;

  // The step in progress
  private boolean running;
  private boolean late;
  private long changesAtStart;
  private long stalledUntilNs;

  Cycle(
      LoopConfig config,
      @Nullable Tag trigger,
      Inputs inputs,
      Step step,
      Authority authority,
      LoopTags tags,
      Clock clock) {
    this.inputs = inputs;
    this.step = step;
    this.authority = authority;
    this.tags = tags;
    this.clock = clock;
    modes = authority.modes;
    deadlineNs = config.deadlineNs();
    cadence =
        trigger == null
            ? new Periodic(config.periodNs(), deadlineNs)
            : new Triggered(trigger, config, inputs);
  }

  long samples() {
    return samples;
  }

  boolean isRunning() {
    return running;
  }

  void retune(Configured<?> configured) {
    retuned = configured;
  }

  void stallNextStep(Duration duration) {
    stallNs = duration.toNanos();
  }

  boolean awaitsFirstScan() {
    long nowNs = clock.nowNs();
    firstNs = Math.min(firstNs, nowNs);
    return inputs.areStillToBeRead(nowNs - firstNs);
  }

  /** Takes a sample, if one is due. True if the step is now to be run. */
  boolean begin() {
    supervise();
    long nowNs = clock.nowNs();
    if (running || !cadence.isReleased(nowNs)) {
      return false;
    }
    long releaseNs = cadence.take();
    samples++;
    String problem = inputs.freeze(step.frame, nowNs);
    if (modes.actual() == Mode.OFF) {
      if (modes.requested() == Mode.OFF) {
        step.forget(); // not while it waits at start-up, which would undo a restored state
      }
      tags.withdrawResults();
      return false;
    }
    if (problem != null) {
      countFaults(awaitsFirstScan() ? 0 : 1, problem);
      return false;
    }
    for (Output output : authority.outputs) {
      output.prepare(step.frame, releaseNs);
    }
    step.prepare(releaseNs, nowNs, modes.actual(), retuned);
    retuned = null;
    running = true;
    late = false;
    changesAtStart = authority.changes();
    stalledUntilNs = nowNs + stallNs;
    stallNs = 0;
    return true;
  }

  /** Uses the result of a step that has run. Gives when to begin again. */
  long finish() {
    if (running && clock.nowNs() >= stalledUntilNs) {
      supervise();
      running = false;
      commit();
    }
    long nowNs = clock.nowNs();
    if (running) {
      long lateNs = late ? Clock.NEVER : step.releaseNs + deadlineNs + 1;
      return Math.min(Math.min(stalledUntilNs, lateNs), cadence.nextNs(nowNs));
    }
    return cadence.isReleased(nowNs) ? nowNs : cadence.nextNs(nowNs);
  }

  private void commit() {
    tags.showRun(step.durationNs, step.latenessNs);
    if (step.failure != null) {
      tags.withdrawResults();
      modes.fail(step.failure);
      settle();
      return;
    }
    if (step.frame.isResting()) {
      cadence.rest();
    }
    if (late) {
      settle();
      return;
    }
    tags.showResults(step.frame);
    String writeFailure = authority.takeWriteFailure();
    if (writeFailure == null) {
      modes.countGood();
    } else {
      modes.countFaults(1, writeFailure);
    }
    settle();
    if (!step.computes || authority.changes() != changesAtStart) {
      tags.withdrawProposals();
      return;
    }
    for (int i = 0; i < authority.outputs.length; i++) {
      Output output = authority.outputs[i];
      double value = output.guarded(step.frame);
      tags.proposed.get(i).set(value);
      if (authority.duty() == Duty.CONTROLLER) {
        output.writeAuto(value, step.releaseNs);
      }
    }
  }

  /** Counts what is overdue and acts on it, whether or not a step is running. */
  void supervise() {
    long nowNs = clock.nowNs();
    firstNs = Math.min(firstNs, nowNs);
    if (running && !late && nowNs > step.releaseNs + deadlineNs) {
      late = true;
      countMisses(
          1, "the step ran past its deadline of " + Durations.format(Duration.ofNanos(deadlineNs)));
    }
    if (!modes.isPostponed()) {
      advance(nowNs);
    }
    settle();
  }

  /** Brings the releases up to a time. The first call lays their grid. */
  void advance(long nowNs) {
    long missed = cadence.update(nowNs);
    if (missed > 0) {
      countMisses(missed, running ? STILL_BUSY : cadence.missReason());
    }
  }

  private void countMisses(long count, String reason) {
    if (modes.actual() != Mode.OFF) {
      tags.overruns.set(tags.overruns.value() + (double) count);
      countFaults(count, reason);
    }
  }

  private void countFaults(long count, String reason) {
    tags.withdrawResults();
    modes.countFaults(count, reason);
    settle();
  }

  void settle() {
    authority.settle(clock.nowNs(), running && late);
  }
}
