package rondo.server.runtime.loop;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.config.TextFiles;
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

  /** For what the controller may be asked even during a step. */
  private final Sandbox judge = new Sandbox();

  private Configured<?> configured;
  private boolean ended;
  private volatile List<Loop> inner = List.of();
  private List<OutputGuard> leftSafe = List.of();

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
    checkpoints = new Checkpoints(name, step);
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

  /** Gives it the loops that set its setpoints, and those whose setpoints it sets. */
  public synchronized void cascade(List<Loop> outerLoops, List<Loop> innerLoops) {
    inner = innerLoops;
    selector.cascade.link(placesOf(outerLoops), placesOf(innerLoops));
  }

  private static List<Cascade> placesOf(List<Loop> loops) {
    return loops.stream().map(loop -> loop.selector.cascade).toList();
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
    passTripOn();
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
  public void supervise() {
    synchronized (this) {
      if (!ended) {
        cycle.supervise();
      }
    }
    passTripOn();
  }

  /** Inner loops do not wait for their own next look. Never under this loop's lock. */
  private void passTripOn() {
    if (selector.cascade.isTripped()) {
      inner.forEach(Loop::supervise);
    }
  }

  public synchronized void request(Mode mode) {
    modes.request(mode);
    cycle.settle();
  }

  public synchronized Optional<String> whyNoReset() {
    cycle.settle();
    return selector.whyNoReset();
  }

  /** Unlatches a trip. */
  public synchronized void reset() {
    if (modes.trip != null) {
      modes.reset();
      cycle.settle();
    }
  }

  /** Why an operator could not move an output, after a request for a mode, if any, and a reset. */
  public synchronized Optional<String> whyNoManualWrite(@Nullable Mode requested, boolean reset) {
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
        ? selector.guardOf(output).manual.start(value, clock.nowNs())
        : Outcome.ofDelivery("the loop left Manual before it was sent").now();
  }

  /** Why the controller cannot accept these values of its setpoints, if it cannot. */
  public Optional<String> objection(ToDoubleFunction<Tag> values) {
    return ask(
        () ->
            step.controller.objectTo(
                port -> values.applyAsDouble(requireNonNull(ioMap.inputs().get(port)))));
  }

  public Optional<String> whyNotTuned(Map<Tunable, Double> settings) {
    Configured<?> present = configured();
    return ask(
        () -> {
          var unused = present.with(settings);
          return Optional.empty();
        });
  }

  /** A controller that fails to answer has not agreed. */
  private Optional<String> ask(Supplier<Optional<String>> question) {
    try {
      return requireNonNull(judge.call(question, Sandbox.PATIENCE));
    } catch (ConfigException e) {
      return Optional.of(e.faults().get(0).message());
    } catch (Sandbox.Failure e) {
      return Optional.of(String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      return Optional.of(TextFiles.printable("the controller failed with " + e));
    }
  }

  /** Changes settings that are valid together. The controller gets them before its next sample. */
  public synchronized void tune(Map<Tunable, Double> settings) {
    retune(configured.with(settings));
  }

  /** Takes settings for its own controller that have been checked already. */
  public synchronized void retune(Configured<?> tuned) {
    configured = tuned;
    cycle.retune(tuned);
    for (Tunable tunable : tuned.tunables()) {
      Tag tag = tags.tuning.get(tunable.path());
      if (tag != null && tag.value() != tunable.value()) {
        tag.set(tunable.value());
      }
    }
  }

  /**
   * Makes the next step take this long on the loop's clock: a scenario's way to cause an overrun.
   */
  public synchronized void stallNextStep(Duration duration) {
    cycle.stallNextStep(duration);
  }

  public synchronized ModeState modeState() {
    // A trip is latched itself, and says that they are due.
    boolean owing =
        modes.owing
            || (modes.state() != LoopState.TRIPPED && !selector.unconfirmedFailSafes().isEmpty());
    return new ModeState(modes.requested, modes.shed, modes.trip, owing);
  }

  /** Goes on from where an earlier server stood. Only before the first sample. */
  public synchronized void assume(ModeState retained) {
    modes.assume(retained);
    selector.showStarting();
  }

  /** Keeps it out of Auto for this reason, until an operator requests a mode. */
  public synchronized void distrust(String why) {
    modes.doubt = why;
  }

  public synchronized boolean isInDoubt() {
    return modes.doubt != null;
  }

  /** Whether the controller or an operator has its outputs, or could get them with no hand-over. */
  public synchronized boolean holdsOutputs() {
    return modes.isEngaged() && modes.source() != OutputSource.FAIL_SAFE;
  }

  /**
   * Takes over from a loop that a reload has retired. Only before the first sample.
   *
   * @param same whether an old output and a new one are the same place
   */
  public synchronized void succeed(Loop old, BiPredicate<Tag, Tag> same) {
    selector.continueFrom(old.selector, same);
    cycle.continueFrom(old.cycle);
  }

  /**
   * Has the controller go on from a state. Only before the first sample.
   *
   * @throws RuntimeException if it does not fit; a {@link Sandbox.Failure} if the controller fails
   */
  public void restore(SavedState state) {
    var unused =
        step.sandbox.call(
            () -> {
              step.controller.restore(state);
              return true;
            },
            Sandbox.PATIENCE);
  }

  /** Copies the controller's state now, unless it is in the middle of a step. */
  public void copyState() {
    checkpoints.copyNow();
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
  public synchronized void stop(String why) {
    if (!ended) {
      ended = true;
      modes.stop(why);
      cycle.settle();
    }
  }

  /** Ends this loop for a reload. Outputs that its successor takes are left as they are. */
  public synchronized void retire(Predicate<Tag> taken) {
    if (!ended) {
      ended = true;
      leftSafe = selector.retire(taken, clock.nowNs());
    }
  }

  /**
   * The outputs that it left when it was retired, and whose fail-safe value is not yet confirmed.
   */
  public synchronized List<Tag> abandoned() {
    return leftSafe.stream()
        .filter(OutputGuard::lacksFailSafe)
        .map(guard -> guard.output.tag())
        .toList();
  }

  /** The outputs whose fail-safe value the device has yet to confirm. */
  public synchronized List<Tag> unconfirmedFailSafes() {
    return selector.unconfirmedFailSafes();
  }
}
