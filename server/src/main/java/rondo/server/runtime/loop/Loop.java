package rondo.server.runtime.loop;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import rondo.config.ConfigException;
import rondo.config.Tunable;
import rondo.control.Configured;
import rondo.control.SavedState;
import rondo.server.platform.time.Agent;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagTable;

/**
 * One control loop, and the lock over its parts: the {@link Cycle} that runs the controller, and
 * the {@link OutputSelector} that says what may be written. Its own thread calls {@link #runDue}. A
 * watchdog calls {@link #supervise}, and any thread the commands; these act at once, because the
 * controller runs outside the lock.
 */
public final class Loop implements Agent {

  private final String name;
  private final LoopConfig config;
  private final IoMap ioMap;
  private final Clock clock;
  private final LoopTags tags;
  private final OutputSelector selector;
  private final Modes modes;
  private final Step step;
  private final Cycle cycle;
  private final Checkpoints checkpoints;

  private Configured<?> configured;
  private boolean ended;

  /**
   * {@code stopwatch} times the steps, and is real time even where {@code clock} is the plant's.
   */
  public Loop(
      String name,
      LoopConfig config,
      Configured<?> configured,
      IoMap ioMap,
      TagTable table,
      Clock clock,
      Clock stopwatch) {
    this.name = name;
    this.config = config;
    this.configured = configured;
    this.ioMap = ioMap;
    this.clock = clock;
    tags = new LoopTags(name, table, configured, ioMap);
    var inputs = new Inputs(table, ioMap, config.checks());
    selector = new OutputSelector(config, ioMap, inputs, tags, table, name);
    modes = selector.modes;
    step = new Step(name, configured.controller(), ioMap, config.periodNs(), stopwatch);
    cycle = new Cycle(config, ioMap.trigger(), inputs, step, selector, tags, clock);
    checkpoints = new Checkpoints(name, configured.controller());
  }

  public String name() {
    return name;
  }

  public LoopConfig config() {
    return config;
  }

  public IoMap ioMap() {
    return ioMap;
  }

  public LoopTags tags() {
    return tags;
  }

  public synchronized Configured<?> configured() {
    return configured;
  }

  /** How many releases it has taken, whether or not the controller could run. */
  public synchronized long samples() {
    return cycle.samples;
  }

  /** Makes this the outer loop of a cascade: it tracks while any of these is out of Auto. */
  public synchronized void cascadeTo(List<Loop> inner) {
    selector.cascadeTo(inner.stream().map(loop -> loop.selector).toList());
  }

  /** Takes no sample, and does not enter Auto, until {@link #start}. */
  public synchronized void postpone() {
    modes.postponed = true;
  }

  /** Whether a device has had no chance yet to read one of its inputs. */
  public synchronized boolean awaitsFirstScan() {
    return cycle.awaitsFirstScan();
  }

  /** Ends a postponement, with a first release at this time, which has come. */
  public synchronized void start(long releaseNs) {
    modes.postponed = false;
    if (!ended) {
      cycle.advance(releaseNs);
    }
  }

  @Override
  public long runDue() {
    if (begin()) {
      step.run();
      checkpoints.stepped(step.failure == null);
    }
    long nextNs = finish();
    // Only now that the outputs are on their way: a copy takes time, and a log can block.
    checkpoints.copyIfDue(clock.nowNs(), step.frame.isResting());
    step.logFailure();
    return nextNs;
  }

  private synchronized boolean begin() {
    return !ended && cycle.begin();
  }

  private synchronized long finish() {
    return ended ? Clock.NEVER : Math.min(cycle.finish(), selector.nextNs());
  }

  /** Counts what is overdue, watches the trips and the permit, and beats, even during a step. */
  public synchronized void supervise() {
    if (!ended) {
      cycle.supervise();
    }
  }

  public synchronized void request(Mode mode) {
    modes.request(mode);
    cycle.settle();
  }

  public synchronized Optional<String> whyNoReset() {
    cycle.settle();
    return Optional.ofNullable(modes.isTripped() ? selector.tripCause() : null)
        .map(cause -> "it would trip again: " + cause);
  }

  /** Unlatches a trip. */
  public synchronized void reset() {
    if (modes.isTripped()) {
      modes.reset();
      cycle.settle();
    }
  }

  /** Why an operator could not move an output, were this mode requested and a trip reset or not. */
  public synchronized Optional<String> whyNoManualWrite(Mode requested, boolean reset) {
    cycle.settle();
    Mode mode = modes.actualAfter(requested, reset);
    if (mode != Mode.MANUAL) {
      String is = mode == modes.actual() ? " is in " : " would be in ";
      return Optional.of("loop " + name + is + mode + "; outputs can be written only in Manual");
    }
    return Permit.of(ioMap.permit()) == Permit.GRANTED
        ? Optional.empty()
        : Optional.of("loop " + name + " has no permit from the plant");
  }

  /** An operator's value for one of its outputs. */
  public synchronized CompletableFuture<Outcome> writeManually(Tag output, double value) {
    return selector.source() == OutputSource.OPERATOR
        ? selector.guardOf(output).writeManual(value, clock.nowNs())
        : Outcome.ofDelivery("the loop left Manual before it was sent").now();
  }

  public Optional<String> whyNotTuned(Map<Tunable, Double> settings) {
    try {
      var unused = configured().with(settings);
      return Optional.empty();
    } catch (ConfigException e) {
      return Optional.of(e.faults().get(0).message());
    }
  }

  /** Changes settings that are valid together. The controller gets them before its next sample. */
  public synchronized void tune(Map<Tunable, Double> settings) {
    configured = configured.with(settings);
    cycle.retune(configured);
    settings.forEach(
        (tunable, value) -> requireNonNull(tags.tuning.get(tunable.path())).set(value));
  }

  /**
   * Makes the next step take this long on the loop's clock: a scenario's way to cause an overrun.
   */
  public synchronized void stallNextStep(Duration duration) {
    cycle.stallNextStep(duration);
  }

  public synchronized ModeState modeState() {
    return modes.modeState();
  }

  /** Goes on from where an earlier server stood. Only before the first sample. */
  public synchronized void assume(ModeState modeState) {
    selector.assume(modeState);
  }

  /** Takes over from a loop that a reload has retired. Only before the first sample. */
  public void succeed(Loop old) {
    long movedNs = old.movedNs();
    assume(old.modeState());
    synchronized (this) {
      selector.continueFrom(movedNs);
    }
  }

  private synchronized long movedNs() {
    return selector.movedNs();
  }

  /** Has the loop copy its controller's state from now on, at most about once a second. */
  public void keepState() {
    checkpoints.want();
  }

  /** The last copy, which is the same object until there is a newer one. */
  public Optional<SavedState> savedState() {
    return Optional.ofNullable(checkpoints.latest());
  }

  /** Ends control for good. From Auto, the outputs are left as {@code on_shed} says. */
  public void stop(String why) {
    end(
        () -> {
          modes.stop(why);
          cycle.settle();
        });
  }

  /** Ends this loop for a reload. Outputs that its successor takes are left as they are. */
  public void retire(Predicate<Tag> taken) {
    end(() -> selector.retire(taken, config.onShed(), clock.nowNs()));
  }

  private void end(Runnable lastAct) {
    boolean idle;
    synchronized (this) {
      if (ended) {
        return;
      }
      ended = true;
      lastAct.run();
      idle = !cycle.running;
    }
    if (idle) {
      checkpoints.copy();
    }
  }

  /** The outputs whose fail-safe value the device has yet to confirm. */
  public synchronized List<Tag> unconfirmedFailSafes() {
    return selector.unconfirmedFailSafes();
  }
}
