package rondo.server.loop;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import rondo.config.ConfigException;
import rondo.config.Tunable;
import rondo.control.Configured;
import rondo.control.SavedState;
import rondo.server.command.Outcome;
import rondo.server.command.Outcome.Verdict;
import rondo.server.tag.Mode;
import rondo.server.tag.Tag;
import rondo.server.tag.TagTable;
import rondo.server.time.Agent;
import rondo.server.time.Clock;

/**
 * One control loop, and the lock over its parts: the {@link Cycle} that runs the controller, and
 * the {@link Authority} that says what may be written. Its own thread calls {@link #runDue}. A
 * watchdog calls {@link #supervise}, and any thread the commands; these act at once, because the
 * controller runs outside the lock.
 */
public final class Loop implements Agent {
  private static final Outcome STOPPING = new Outcome(Verdict.WRONG_MODE, "the server is stopping");

  private final String name;
  private final LoopConfig config;
  private final Wiring wiring;
  private final Clock clock;
  private final LoopTags tags;
  private final Authority authority;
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
    var inputs = new Inputs(table, wiring, config.checks());
    authority = new Authority(config, wiring, inputs, tags, table, name);
    modes = authority.modes;
    step = new Step(name, configured.controller(), wiring, config.periodNs(), stopwatch);
    cycle = new Cycle(config, wiring.trigger(), inputs, step, authority, tags, clock);
    checkpoints = new Checkpoints(name, configured.controller());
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
    return cycle.samples();
  }

  /** Makes this the outer loop of a cascade: it tracks while any of these is out of Auto. */
  public synchronized void cascadeTo(List<Loop> inner) {
    authority.cascadeTo(inner.stream().map(loop -> loop.authority).toList());
  }

  /** Takes no sample, and does not enter Auto, until {@link #start}. */
  public synchronized void postpone() {
    modes.setPostponed(true);
  }

  /** Whether a device has had no chance yet to read one of its inputs. */
  public synchronized boolean awaitsFirstScan() {
    return cycle.awaitsFirstScan();
  }

  /** Ends a postponement, with a first release at this time, which has come. */
  public synchronized void start(long releaseNs) {
    modes.setPostponed(false);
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
    return ended ? Clock.NEVER : Math.min(cycle.finish(), authority.nextNs());
  }

  /** Counts what is overdue, watches the trips and the permit, and beats, even during a step. */
  public synchronized void supervise() {
    if (!ended) {
      cycle.supervise();
    }
  }

  public synchronized Outcome request(Mode mode) {
    if (ended) {
      return STOPPING;
    }
    modes.request(mode);
    cycle.settle();
    return Outcome.ACCEPTED;
  }

  /** Unlatches a trip, unless a limit is still passed. */
  public synchronized Outcome reset() {
    if (ended) {
      return STOPPING;
    }
    cycle.settle();
    if (modes.isTripped()) {
      String cause = authority.tripCause();
      if (cause != null) {
        return new Outcome(Verdict.WRONG_MODE, "it would trip again: " + cause);
      }
      modes.reset();
      cycle.settle();
    }
    return Outcome.ACCEPTED;
  }

  /** An operator's value for the output at this place in the wiring. */
  public synchronized CompletableFuture<Outcome> writeManually(int output, double value) {
    if (ended) {
      return STOPPING.now();
    }
    cycle.settle();
    if (authority.duty() == Duty.OPERATOR) {
      return authority.outputs[output].writeManual(value, clock.nowNs());
    }
    String why =
        modes.actual() == Mode.MANUAL
            ? "has no permit from the plant"
            : "is in " + modes.actual() + "; outputs can be written only in Manual";
    return new Outcome(Verdict.WRONG_MODE, "loop " + name + " " + why).now();
  }

  /** Changes one setting. The controller gets it before its next sample. */
  public synchronized Outcome tune(Tunable tunable, double value) {
    try {
      configured = configured.with(tunable, value);
    } catch (ConfigException e) {
      return new Outcome(Verdict.BAD_VALUE, e.faults().get(0).message());
    }
    cycle.retune(configured);
    requireNonNull(tags.tuning.get(tunable.path())).set(value);
    return Outcome.ACCEPTED;
  }

  /**
   * Makes the next step take this long on the loop's clock: a scenario's way to cause an overrun.
   */
  public synchronized void stallNextStep(Duration duration) {
    cycle.stallNextStep(duration);
  }

  public synchronized Standing standing() {
    return modes.standing();
  }

  /** Goes on from where an earlier server stood. Only before the first sample. */
  public synchronized void assume(Standing standing) {
    authority.assume(standing);
  }

  /** Takes over from a loop that a reload has retired. Only before the first sample. */
  public void succeed(Loop old) {
    long movedNs = old.movedNs();
    assume(old.standing());
    synchronized (this) {
      authority.continueFrom(movedNs);
    }
  }

  private synchronized long movedNs() {
    return authority.movedNs();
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
  public void stop() {
    end(
        () -> {
          modes.stop();
          cycle.settle();
        });
  }

  /** Ends this loop for a reload. Outputs that its successor takes are left as they are. */
  public void retire(Predicate<Tag> taken) {
    end(() -> authority.retire(taken, config.onShed(), clock.nowNs()));
  }

  private void end(Runnable lastAct) {
    boolean idle;
    synchronized (this) {
      if (ended) {
        return;
      }
      ended = true;
      lastAct.run();
      idle = !cycle.isRunning();
    }
    if (idle) {
      checkpoints.copy();
    }
  }

  /** The outputs whose fail-safe value the device has yet to confirm. */
  public synchronized List<Tag> unconfirmedFailSafes() {
    return authority.unconfirmedFailSafes();
  }
}
