package rondo.server.runtime.loop;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagTable;

/**
 * Decides who may write a loop's outputs, from its mode, its trips and the plant's permit, and acts
 * on each change at once. It never calls the controller. Used under its loop's lock.
 */
final class OutputSelector {
  final Modes modes;
  final OutputGuard[] outputs;

  private final TagTable table;
  private final Inputs inputs;
  private final Trips trips;
  private final @Nullable Tag permitTag;
  private final @Nullable Heartbeat heartbeat;
  private final LoopTags tags;
  private final Phrase innerPhrase = new Phrase();
  private final String asInner;

  private List<OutputSelector> inner = List.of();
  private OutputSource source = OutputSource.NOTHING;
  private Mode shown = Mode.OFF;
  private long changes;
  private long tripDueNs = Clock.NEVER;

  OutputSelector(
      LoopConfig config, IoMap ioMap, Inputs inputs, LoopTags tags, TagTable table, String name) {
    this.table = table;
    this.inputs = inputs;
    this.tags = tags;
    asInner = "the inner loop " + name + " is in ";
    modes = new Modes(config);
    trips = new Trips(ioMap.trips());
    permitTag = ioMap.permit();
    IoMap.Pulse pulse = ioMap.heartbeat();
    heartbeat = pulse == null ? null : new Heartbeat(pulse, config.heartbeatNs());
    outputs =
        ioMap.outputs().stream()
            .map(drive -> new OutputGuard(drive, config))
            .toArray(OutputGuard[]::new);
    show();
  }

  void cascadeTo(List<OutputSelector> innerLoops) {
    inner = innerLoops;
  }

  void assume(ModeState modeState) {
    modes.assume(modeState);
    show();
  }

  /** When an output last moved under its rate limit. */
  long movedNs() {
    return Arrays.stream(outputs).mapToLong(output -> output.movedNs).max().orElse(0);
  }

  /** A reload must not earn an output a second move in one period. */
  void continueFrom(long movedNs) {
    for (OutputGuard output : outputs) {
      output.movedNs = movedNs;
    }
  }

  OutputSource source() {
    return source;
  }

  OutputGuard guardOf(Tag output) {
    return Arrays.stream(outputs)
        .filter(guard -> guard.drive.tag().equals(output))
        .findFirst()
        .orElseThrow();
  }

  /** Counts the changes of mode and duty: a result computed across one is not used. */
  long changes() {
    return changes;
  }

  /** Settles the mode and duty, and carries on what they call for. */
  void settle(long nowNs, boolean stuck) {
    String problem;
    Permit permit;
    String cause = null;
    synchronized (table.lock) {
      problem = inputs.problem(nowNs);
      permit = Permit.of(permitTag);
      tripDueNs = trips.update(nowNs);
      if (problem == null && stuck && modes.actual() != Mode.AUTO) {
        problem = Cycle.STILL_BUSY;
      }
      modes.resolve(problem, inputs.missing(), innerProblem(), permit);
      if (nowNs >= tripDueNs && modes.canTrip()) {
        cause = trips.cause();
      }
    }
    if (cause != null) {
      modes.trip(cause);
      modes.resolve(problem, null, null, permit);
    }
    OutputSource newSource = permit == Permit.GRANTED ? modes.source() : OutputSource.NOTHING;
    if (newSource != source || modes.actual() != shown || cause != null) {
      change(newSource, nowNs);
    }
    for (OutputGuard output : outputs) {
      output.supervise(nowNs);
    }
    if (heartbeat != null) {
      heartbeat.update(
          !stuck && (source == OutputSource.CONTROLLER || source == OutputSource.OPERATOR), nowNs);
    }
    show();
  }

  private void change(OutputSource newSource, long nowNs) {
    source = newSource;
    shown = modes.actual();
    changes++;
    tags.withdrawProposals();
    for (OutputGuard output : outputs) {
      output.release();
      if (source == OutputSource.FAIL_SAFE) {
        output.failSafe(nowNs);
      }
    }
  }

  private @Nullable String innerProblem() {
    for (int i = 0; i < inner.size(); i++) {
      Mode mode = inner.get(i).modes.actual();
      if (mode != Mode.AUTO) {
        return innerPhrase.of(inner.get(i).asInner, mode.toString());
      }
    }
    return null;
  }

  private void show() {
    tags.showMode(modes.requested(), modes.actual(), modes.status(), modes.isTripped());
  }

  /** When a beat or a trip is next due. */
  long nextNs() {
    return Math.min(
        modes.canTrip() ? tripDueNs : Clock.NEVER,
        heartbeat == null ? Clock.NEVER : heartbeat.nextNs());
  }

  /** The trip limit that is passed now, if one is. */
  @Nullable String tripCause() {
    return trips.cause();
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

  /** Lets go of every output. One that no successor takes is left as when the server stops. */
  void retire(Predicate<Tag> taken, LoopConfig.OnShed onShed, long nowNs) {
    boolean leaveSafe =
        source == OutputSource.FAIL_SAFE
            || (source == OutputSource.CONTROLLER && onShed == LoopConfig.OnShed.FAIL_SAFE);
    for (OutputGuard output : outputs) {
      output.release();
      if (leaveSafe && !taken.test(output.drive.tag())) {
        output.failSafe(nowNs);
      }
    }
    if (heartbeat != null) {
      heartbeat.update(false, nowNs);
    }
  }

  /** The outputs whose fail-safe value the device has yet to confirm. */
  List<Tag> unconfirmedFailSafes() {
    boolean barred =
        modes.source() == OutputSource.FAIL_SAFE && Permit.of(permitTag) == Permit.UNKNOWN;
    return Arrays.stream(outputs)
        .filter(output -> output.owesFailSafe() || (barred && output.drive.failSafe() != null))
        .map(output -> output.drive.tag())
        .toList();
  }
}
