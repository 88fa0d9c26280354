package rondo.server.loop;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.config.Durations;
import rondo.config.Tunable;
import rondo.control.Configured;
import rondo.server.command.Outcome;
import rondo.server.command.Outcome.Verdict;
import rondo.server.tag.Mode;
import rondo.server.tag.Tag;
import rondo.server.tag.TagTable;
import rondo.server.time.Agent;
import rondo.server.time.Clock;

/**
 * One control loop: read, step, write. Its own thread calls {@link #runDue}. A watchdog calls
 * {@link #supervise}, and any thread the commands; these act at once, because the controller runs
 * outside the lock.
 */
public final class Loop implements Agent {
  private final String name;
  private final LoopConfig config;
  private final Wiring wiring;
  private final Clock clock;
  private final LoopTags tags;
  private final Inputs inputs;
  private final Output[] outputs;
  private final Cadence cadence;
  private final Modes modes;
  private final Step step;
  private final List<Loop> innerLoops = new CopyOnWriteArrayList<>();

  private Configured<?> configured;
  private boolean retuned;
  private boolean stopped;
  private long samples;

  // The step in progress
  private boolean running;
  private boolean late;
  private boolean modeChanged;
  private long stallNs;
  private long stalledUntilNs;

  /**
   * {@code stopwatch} times the steps, and is real time even where {@code clock} is the plant's.
   */
  public Loop(
      String name,
      LoopConfig config,
      Configured<?> configured,
      Wiring wiring,
      TagTable table,
      Clock clock,
      Clock stopwatch) {
    this.name = name;
    this.config = config;
    this.configured = configured;
    this.wiring = wiring;
    this.clock = clock;
    tags = new LoopTags(name, table, configured, wiring);
    inputs = new Inputs(table, wiring);
    outputs =
        wiring.outputs().stream().map(drive -> new Output(drive, config)).toArray(Output[]::new);
    Tag trigger = wiring.trigger();
    cadence =
        trigger == null
            ? new Periodic(config.periodNs(), config.deadlineNs())
            : new Triggered(trigger, config, inputs);
    modes = new Modes(config);
    step = new Step(name, configured.controller(), wiring, config.periodNs(), stopwatch);
    show();
  }

  public String name() {
    return name;
  }

  public LoopConfig config() {
    return config;
  }

  public Wiring wiring() {
    return wiring;
  }

  public LoopTags tags() {
    return tags;
  }

  public synchronized Configured<?> configured() {
    return configured;
  }

  /** How many releases it has taken, whether or not the controller could run. */
  public synchronized long samples() {
    return samples;
  }

  /** Makes this the outer loop of a cascade: it tracks while {@code inner} is out of Auto. */
  public void cascadeTo(Loop inner) {
    innerLoops.add(inner);
  }

  @Override
  public long runDue() {
    if (begin()) {
      step.run();
    }
    long nextNs = finish();
    step.logFailure(); // only now that the loop is safe: a log can block
    return nextNs;
  }

  private synchronized boolean begin() {
    supervise();
    long nowNs = clock.nowNs();
    if (running || stopped || !cadence.isReleased(nowNs)) {
      return false;
    }
    long releaseNs = cadence.take();
    samples++;
    if (modes.actual() == Mode.OFF) {
      step.forget();
      tags.withdrawResults();
      return false;
    }
    String problem = inputs.freeze(step.frame);
    if (problem != null) {
      countFaults(1, problem);
      return false;
    }
    for (Output output : outputs) {
      output.prepare(step.frame, releaseNs);
    }
    step.prepare(releaseNs, nowNs, modes.actual(), retuned ? configured : null);
    retuned = false;
    running = true;
    late = false;
    modeChanged = false;
    stalledUntilNs = nowNs + stallNs;
    stallNs = 0;
    return true;
  }

  private synchronized long finish() {
    if (running && clock.nowNs() >= stalledUntilNs) {
      supervise();
      running = false;
      commit();
      resolve();
    }
    long nowNs = clock.nowNs();
    if (running) {
      long lateNs = late ? Clock.NEVER : step.releaseNs + config.deadlineNs() + 1;
      return Math.min(Math.min(stalledUntilNs, lateNs), cadence.nextNs(nowNs));
    }
    return stopped ? Clock.NEVER : cadence.isReleased(nowNs) ? nowNs : cadence.nextNs(nowNs);
  }

  private void commit() {
    tags.showRun(step.durationNs, step.latenessNs);
    if (step.failure != null) {
      tags.withdrawResults();
      modes.fail(step.failure);
      return;
    }
    if (step.frame.isResting()) {
      cadence.rest();
    }
    if (late) {
      return;
    }
    tags.showResults(step.frame);
    String writeFailure = null;
    for (Output output : outputs) {
      String failure = output.takeWriteFailure();
      writeFailure = failure == null ? writeFailure : failure;
    }
    if (writeFailure == null) {
      modes.countGood();
    } else {
      modes.countFaults(1, writeFailure);
    }
    resolve();
    if (!step.computes || modeChanged) {
      tags.withdrawProposals();
      return;
    }
    for (int i = 0; i < outputs.length; i++) {
      double value = outputs[i].guarded(step.frame);
      tags.proposed.get(i).set(value);
      if (modes.actual() == Mode.AUTO) {
        outputs[i].writeAuto(value, step.releaseNs);
      }
    }
  }

  /** Counts what is overdue and acts on it, whether or not a step is running. */
  public synchronized void supervise() {
    long nowNs = clock.nowNs();
    if (running && !late && nowNs > step.releaseNs + config.deadlineNs()) {
      late = true;
      countMisses(
          1,
          "the step ran past its deadline of "
              + Durations.format(Duration.ofNanos(config.deadlineNs())));
    }
    long missed = cadence.update(nowNs);
    if (missed > 0) {
      countMisses(
          missed,
          running ? "the controller is still busy with an earlier step" : cadence.missReason());
    }
    resolve();
    for (Output output : outputs) {
      output.supervise(nowNs);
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
    resolve();
  }

  /** Settles the mode, and does what a change of it calls for. */
  private void resolve() {
    Mode before = modes.actual();
    modes.resolve(inputs.problem(), innerProblem());
    Mode after = modes.actual();
    if (after != before) {
      modeChanged = true;
      tags.withdrawProposals();
      for (Output output : outputs) {
        output.release();
        if (after == Mode.SHED && config.onShed() == LoopConfig.OnShed.FAIL_SAFE) {
          output.failSafe(clock.nowNs());
        }
      }
    }
    show();
  }

  private @Nullable String innerProblem() {
    for (int i = 0; i < innerLoops.size(); i++) {
      Loop inner = innerLoops.get(i);
      if (inner.modes.actual() != Mode.AUTO) {
        return "the inner loop " + inner.name + " is in " + inner.modes.actual();
      }
    }
    return null;
  }

  private void show() {
    tags.showMode(modes.requested(), modes.actual(), modes.status());
  }

  public synchronized Outcome request(Mode mode) {
    if (stopped) {
      return new Outcome(Verdict.WRONG_MODE, "the server is stopping");
    }
    modes.request(mode);
    resolve();
    return Outcome.ACCEPTED;
  }

  /** An operator's value for the output at this place in the wiring. */
  public synchronized CompletableFuture<Outcome> writeManually(int output, double value) {
    if (stopped || modes.actual() != Mode.MANUAL) {
      return new Outcome(
              Verdict.WRONG_MODE,
              "loop "
                  + name
                  + " is in "
                  + modes.actual()
                  + "; outputs can be written only in Manual")
          .now();
    }
    return outputs[output].writeManual(value, clock.nowNs());
  }

  /** Changes one setting. The controller gets it before its next sample. */
  public synchronized Outcome tune(Tunable tunable, double value) {
    try {
      configured = configured.with(tunable, value);
    } catch (ConfigException e) {
      return new Outcome(Verdict.BAD_VALUE, e.faults().get(0).message());
    }
    retuned = true;
    requireNonNull(tags.tuning.get(tunable.path())).set(value);
    return Outcome.ACCEPTED;
  }

  /**
   * Makes the next step take this long on the loop's clock: a scenario's way to cause an overrun.
   */
  public synchronized void stallNextStep(Duration duration) {
    stallNs = duration.toNanos();
  }

  /** Ends control for good. From Auto, the outputs are left as {@code on_shed} says. */
  public synchronized void stop() {
    stopped = true;
    modes.fail("the server is stopping");
    if (modes.requested() == Mode.AUTO
        && modes.actual() != Mode.AUTO
        && modes.actual() != Mode.SHED) {
      modes.request(modes.actual()); // it was only waiting for Auto, and must not get there now
    }
    resolve();
  }

  /** The outputs whose fail-safe value the device has yet to confirm. */
  public synchronized List<Tag> unconfirmedFailSafes() {
    return Arrays.stream(outputs)
        .filter(Output::owesFailSafe)
        .map(output -> output.drive.tag())
        .toList();
  }
}
