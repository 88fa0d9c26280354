package rondo.server.runtime.loop;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagTable;

/**
 * Feeds a loop's state machine with its inputs, trips, permit and cascade, and gives the outputs to
 * whoever the state names, at once. It never calls the controller. Used under its loop's lock.
 */
final class OutputSelector {
  /** How long a fail-safe value may be on its way before that is told. */
  private static final long ON_ITS_WAY_NS = 1_000_000_000;

  final Modes modes;
  final OutputGuard[] outputs;
  final Cascade cascade;

  private final TagTable table;
  private final Inputs inputs;
  private final Trips trips;
  private final @Nullable Tag permitTag;
  private final @Nullable Heartbeat heartbeat;
  private final LoopTags tags;
  private final Phrase owedPhrase = new Phrase();
  private final Phrase notePhrase = new Phrase();
  private final Phrase statusPhrase = new Phrase();
  private OutputSource source = OutputSource.NOTHING;
  private Mode mode = Mode.OFF;
  private boolean tripped;
  private long changes;
  private long tripDueNs = Clock.NEVER;
  private long owedSinceNs = Clock.NEVER;

  /**
   * Whether the plant has had the outputs since this loop last did: by its permit, or in Shadow.
   */
  private boolean plantHasThem;

  OutputSelector(
      LoopConfig config, IoMap ioMap, Inputs inputs, LoopTags tags, TagTable table, String name) {
    this.table = table;
    this.inputs = inputs;
    this.tags = tags;
    modes = new Modes(config);
    cascade = new Cascade(name, modes, ioMap.canFailSafe());
    trips = new Trips(ioMap.trips());
    permitTag = ioMap.permit();

    BooleanSupplier permitted = () -> Permit.of(permitTag) == Permit.GRANTED;
    IoMap.Pulse pulse = ioMap.heartbeat();
    heartbeat = pulse == null ? null : new Heartbeat(pulse, config.heartbeatNs(), permitted);
    outputs =
        ioMap.outputs().stream()
            .map(output -> new OutputGuard(output, inputs.of(output.port()), config, permitted))
            .toArray(OutputGuard[]::new);
    showStarting();
  }

  void showStarting() {
    cascade.publishTrip();
    tags.showMode(modes.requested, modes.actual(), "Starting", modes.trip != null);
  }

  /** Takes over from a loop that a reload has retired. {@code same} pairs old outputs with new. */
  void continueFrom(OutputSelector old, BiPredicate<Tag, Tag> same) {
    modes.continueFrom(old.modes);
    trips.continueFrom(old.trips);
    source = old.source;
    mode = old.mode;
    plantHasThem = old.plantHasThem;
    owedSinceNs = old.owedSinceNs;
    for (OutputGuard guard : outputs) {
      Arrays.stream(old.outputs)
          .filter(before -> same.test(before.output.tag(), guard.output.tag()))
          .forEach(guard::continueFrom);
    }
    showStarting();
  }

  OutputSource source() {
    return source;
  }

  OutputGuard guardOf(Tag output) {
    return Arrays.stream(outputs)
        .filter(guard -> guard.output.tag().equals(output))
        .findFirst()
        .orElseThrow();
  }

  /** Counts the changes of mode and source: a result computed across one is not used. */
  long changes() {
    return changes;
  }

  /** Looks, moves the state machine, and carries on what its state calls for. */
  void settle(long nowNs, boolean stuck) {
    for (OutputGuard output : outputs) {
      output.look(source, plantHasThem, modes.source() == OutputSource.NOTHING, nowNs);
    }
    modes.owing &= source != OutputSource.FAIL_SAFE || lacksFailSafe() != null;
    modes.follow(cascade.outerTrip());
    synchronized (table.lock) {
      look(nowNs, stuck);
      modes.resolve();
      if (nowNs >= tripDueNs && modes.canTrip()) {
        modes.trip = trips.cause().orElseThrow();
        modes.resolve();
      }
    }
    cascade.publishTrip();
    select(nowNs);
    for (OutputGuard output : outputs) {
      output.carryOn(source, tripped, nowNs);
    }
    if (heartbeat != null) {
      heartbeat.update(
          !stuck && (source == OutputSource.CONTROLLER || source == OutputSource.OPERATOR), nowNs);
    }
    show(nowNs);
  }

  private void look(long nowNs, boolean stuck) {
    String problem = inputs.problem(nowNs);
    problem = problem != null ? problem : unknownOrigin();
    modes.problem =
        problem == null && stuck && modes.actual() != Mode.AUTO ? Cycle.STILL_BUSY : problem;
    modes.missing = inputs.missing();
    modes.innerProblem = cascade.innerProblem();
    modes.permit = Permit.of(permitTag);
    tripDueNs = trips.update(nowNs, modes.isEngaged());
  }

  /** Why the move of some output cannot be limited yet; null if all can. */
  @Nullable String unknownOrigin() {
    String why = null;
    for (int i = 0; why == null && i < outputs.length; i++) {
      why = outputs[i].unknownOrigin();
    }
    return why;
  }

  private void select(long nowNs) {
    OutputSource next = modes.permit == Permit.GRANTED ? modes.source() : OutputSource.NOTHING;
    boolean nowTripped = modes.state() == LoopState.TRIPPED;
    boolean plantsTurn = modes.permit == Permit.WITHHELD || modes.state() == LoopState.SHADOW;
    plantHasThem = next == OutputSource.NOTHING && (plantHasThem || plantsTurn);
    if (changes > 0 && next == source && modes.actual() == mode && (tripped || !nowTripped)) {
      tripped = nowTripped;
      return;
    }
    boolean moved = modes.actual() != mode;
    source = next;
    mode = modes.actual();
    tripped = nowTripped;
    changes++;
    tags.withdrawProposals();
    for (OutputGuard output : outputs) {
      output.select(source, nowNs);
      if (moved) {
        output.forgetPosition();
      }
      if (modes.source() != OutputSource.OPERATOR) {
        output.manual.cancel();
      } else if (source != OutputSource.OPERATOR
          && permitTag != null
          && permitTag.quality() != Quality.WAITING) {
        output.manual.stop("the plant gave no permit");
      }
    }
  }

  private void show(long nowNs) {
    OutputGuard owed = isOwing() ? lacksFailSafe() : null;
    owedSinceNs = owed == null ? Clock.NEVER : Math.min(owedSinceNs, nowNs);
    boolean overdue = owed != null && nowNs - owedSinceNs >= ON_ITS_WAY_NS;
    String latched = modes.trip != null && modes.actual() != Mode.SHED ? "a trip is latched" : null;
    String fault = null;
    for (int i = 0; fault == null && i < outputs.length; i++) {
      fault = outputs[i].fault();
    }
    String note =
        owed != null && overdue
            ? owedPhrase.of(owed.output.tag().name(), " has not confirmed its fail-safe value")
            : fault != null ? fault : latched;
    String status =
        note == null
            ? modes.status()
            : statusPhrase.of(modes.status(), notePhrase.of("; but ", note));
    tags.showMode(modes.requested, modes.actual(), status, modes.trip != null);
    tags.showOutputs(overdue, fault != null);
  }

  /** Whether fail-safe values are due, be they on their way, barred or already confirmed. */
  private boolean isOwing() {
    return modes.owing
        || (modes.source() == OutputSource.FAIL_SAFE && modes.permit != Permit.WITHHELD);
  }

  private @Nullable OutputGuard lacksFailSafe() {
    for (OutputGuard output : outputs) {
      if (output.lacksFailSafe()) {
        return output;
      }
    }
    return null;
  }

  /** The outputs whose fail-safe value is due, and that the device has yet to confirm. */
  List<Tag> unconfirmedFailSafes() {
    return Arrays.stream(outputs)
        .filter(guard -> isOwing() && guard.lacksFailSafe())
        .map(guard -> guard.output.tag())
        .toList();
  }

  /** When a beat or a trip is next due. */
  long nextNs() {
    return Math.min(
        modes.canTrip() ? tripDueNs : Clock.NEVER,
        heartbeat == null ? Clock.NEVER : heartbeat.nextNs());
  }

  Optional<String> whyNoReset() {
    return modes.trip != null
        ? trips.whyNoReset(modes.trip)
        : Optional.ofNullable(modes.outerTrip).map(why -> "reset it where it tripped: " + why);
  }

  /** Why a write since the last call failed; null if none did. */
  @Nullable String takeWriteFailure() {
    String found = heartbeat == null ? null : heartbeat.failure();
    for (OutputGuard output : outputs) {
      String failure = output.takeWriteFailure();
      found = failure == null ? found : failure;
    }
    return found;
  }

  /**
   * Lets go of every output for a reload. One on a device that no successor takes is left as when
   * the server stops, and those guards are given. A setpoint in the server stays as it is.
   */
  List<OutputGuard> retire(Predicate<Tag> taken, long nowNs) {
    var leftSafe = new ArrayList<OutputGuard>();
    for (OutputGuard guard : outputs) {
      Tag tag = guard.output.tag();
      boolean leave =
          modes.leavesSafe()
              && modes.permit != Permit.WITHHELD
              && tag.source() != null
              && !taken.test(tag);
      guard.select(leave ? OutputSource.FAIL_SAFE : OutputSource.NOTHING, nowNs);
      guard.manual.retire();
      if (leave) {
        leftSafe.add(guard);
      }
    }
    if (heartbeat != null) {
      heartbeat.update(false, nowNs);
    }
    return leftSafe;
  }
}
