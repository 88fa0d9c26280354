package rondo.server.runtime.loop;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import rondo.config.Durations;
import rondo.control.Configured;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;

/**
 * A loop's round of read, step and write, and the deadlines on it. Used under its loop's lock; the
 * {@link Step} runs between {@link #begin} and {@link #finish}, outside it.
 */
final class Cycle {
  static final String STILL_BUSY = "the controller is still busy with an earlier step";

  private final long deadlineNs;
  private final Inputs inputs;
  private final Schedule schedule;
  private final Step step;
  private final OutputSelector selector;
  private final Modes modes;
  private final LoopTags tags;
  private final Clock clock;
  private final TakeOver takeOver;

  private @Nullable Configured<?> retuned;
  private long firstNs = Clock.NEVER;
  long samples;
  private long stallNs;

  // The step in progress
  boolean running;
  private boolean late;
  private long changesAtStart;
  private long stalledUntilNs;

  Cycle(
      LoopConfig config,
      @Nullable Tag trigger,
      Inputs inputs,
      Step step,
      OutputSelector selector,
      LoopTags tags,
      Clock clock) {
    this.inputs = inputs;
    this.step = step;
    this.selector = selector;
    this.tags = tags;
    this.clock = clock;
    takeOver = new TakeOver(step.controller);
    modes = selector.modes;
    deadlineNs = config.deadlineNs();
    schedule =
        trigger == null
            ? new Periodic(config.periodNs(), deadlineNs)
            : new Triggered(trigger, config, inputs);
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
    if (running || step.isBusy() || !schedule.isReleased(nowNs)) {
      return false;
    }
    long releaseNs = schedule.take();
    samples++;
    String problem = inputs.freeze(step.frame, nowNs);
    problem = problem != null ? problem : selector.unknownOrigin();
    if (isAway()) {
      takeOver.interrupt();
    }
    if (modes.actual() == Mode.OFF) {
      if (modes.requested == Mode.OFF) {
        step.forget(); // not while it waits at start-up, which would undo a restored state
      }
      tags.withdrawResults();
      return false;
    }
    if (problem != null) {
      countFaults(awaitsFirstScan() ? 0 : 1, problem);
      return false;
    }
    for (OutputGuard output : selector.outputs) {
      output.prepare(step.frame, releaseNs);
    }
    boolean ready = takeOver.begin(modes.actual() == Mode.AUTO, step.frame.isResting());
    step.prepare(releaseNs, nowNs, ready ? modes.actual() : Mode.MANUAL, retuned);
    retuned = null;
    running = true;
    late = false;
    changesAtStart = selector.changes();
    stalledUntilNs = nowNs + stallNs;
    stallNs = 0;
    return true;
  }

  /** Whether the outputs have been out of the controller's hands since its last sample. */
  private boolean isAway() {
    return changesAtStart > 0 && changesAtStart != selector.changes();
  }

  /** A take-over that a reload interrupts starts again. */
  void continueFrom(Cycle old) {
    if (old.isAway() || old.takeOver.isUnderWay()) {
      takeOver.interrupt();
    }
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
      return Math.min(Math.min(stalledUntilNs, lateNs), schedule.nextNs(nowNs));
    }
    return schedule.isReleased(nowNs) ? nowNs : schedule.nextNs(nowNs);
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
      schedule.rest();
    }
    if (late) {
      settle();
      return;
    }
    tags.showResults(step.frame);
    String writeFailure = selector.takeWriteFailure();
    if (writeFailure == null) {
      modes.countGood();
    } else {
      modes.countFaults(1, writeFailure);
    }
    settle();
    if (!step.computes || selector.changes() != changesAtStart) {
      tags.withdrawProposals();
      return;
    }
    for (int i = 0; i < selector.outputs.length; i++) {
      OutputGuard output = selector.outputs[i];
      double value = output.guarded(step.frame, takeOver.share());
      tags.proposed.get(i).set(value);
      if (selector.source() == OutputSource.CONTROLLER) {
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
    if (!modes.postponed) {
      advance(nowNs);
    }
    settle();
  }

  /** Brings the releases up to a time. The first call lays their grid. */
  void advance(long nowNs) {
    long missed = schedule.update(nowNs);
    if (missed > 0) {
      countMisses(missed, running ? STILL_BUSY : schedule.missReason());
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
    selector.settle(clock.nowNs(), (running && late) || step.isBusy());
    boolean startingUp = modes.actual() == Mode.OFF && modes.requested == Mode.AUTO;
    if (modes.actual() != Mode.AUTO && !startingUp) {
      takeOver.interrupt(); // however briefly
    }
  }
}
