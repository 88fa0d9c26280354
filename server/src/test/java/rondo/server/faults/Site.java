package rondo.server.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import rondo.config.ConfigException;
import rondo.config.Node;
import rondo.config.Yaml;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.Sandbox;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.plc.Retained;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;

/** A server on a rig, on the manual clock, with the rules that watch it. It outlives restarts. */
final class Site implements AutoCloseable {
  static final long SCAN_MS = 250;

  /** A schedule that is replayed tells what happens in it. */
  private static final boolean TRACE = Long.getLong("rondo.seed") != null;

  private static final Caller ENGINEER = new Caller("test", Role.ENGINEER, "test");
  private static final String OUTER =
      """
        Outer:
          period: 1s
          start_mode: auto
          bind: {measurement: PvA, setpoint: Goal, output: SpA}
          controller: {type: pid, gain: 0.3, integral_time: 2s}
          trips: {GuardOuter: {above: 90, delay: 500ms}}
      """;

  final Rig rig;
  final long unit;
  final List<ValveRules> loops;

  /** Null unless loop A has an outer loop. */
  TripRules outer;

  Plc plc;
  Node file;

  private final ManualClock clock = new ManualClock(1_800_000_000_000L);
  private Commands commands;
  private boolean judging = true;

  Site(long seed, SplittableRandom random, Map<String, Integer> seen) {
    unit = 2 * seed;
    rig = new Rig(random.split());
    Rig.UNITS.put(unit, rig);
    Rig.UNITS.put(unit + 1, new Rig(random.split()));
    loops =
        Stream.of("A", "B")
            .map(name -> new ValveRules(Design.of(name, random), rig, seen))
            .toList();
    outer = random.nextInt(3) == 0 ? new TripRules(new Console("Outer"), rig, 500) : null;
    for (Valve valve : rig.valves) {
      valve.wholeUnits = random.nextInt(4) == 0;
      valve.offset = random.nextBoolean() ? 0 : random.nextDouble(-3.5, 3.5);
      valve.noise = random.nextBoolean() ? 0 : 0.3;
    }
    String yaml =
        """
        devices: {plc: {driver: rig, unit: %d, scan: 250ms}}
        tags:
          Permit: {device: plc, address: Permit}
          GuardOuter: {device: plc, address: GuardOuter}
          Goal: {range: [0, 100], initial: 40}
        %s%s  Beat: {device: plc, address: Beat, range: [0, 9]}
        loops:
        %s%s%s"""
            .formatted(
                unit,
                design(0).tags(),
                design(1).tags(),
                design(0).loop(random),
                design(1).loop(random),
                outer == null ? "" : OUTER);
    file = Yaml.parse(yaml, "server.yaml");
    trace(() -> yaml);
    rig.listener = this::written;
    start(List.of());
  }

  private Design design(int loop) {
    return loops.get(loop).design;
  }

  long nowMs() {
    return clock.nowNs() / 1_000_000;
  }

  private void trace(Supplier<String> what) {
    if (TRACE) {
      System.out.println(nowMs() + " ms: " + what.get());
    }
  }

  double value(String path) {
    return plc.table().get(path).value();
  }

  private void start(List<Retained> retained) {
    plc = new Plc(file, Path.of(""), clock, clock);
    plc.restore(retained);
    var unused = plc.toRetain(true); // from now on the loops keep their states
    commands = new Commands(plc.writeTable(), clock);
    connectConsoles();
  }

  private void connectConsoles() {
    if (judging) {
      loops.forEach(loop -> loop.console.connect(plc.table()));
      trips().forEach(trip -> trip.console.connect(plc.table()));
    }
  }

  List<TripRules> trips() {
    return outer == null
        ? List.of(loops.get(0).trip, loops.get(1).trip)
        : List.of(loops.get(0).trip, loops.get(1).trip, outer);
  }

  private void written(String point, double value, boolean stored, boolean answered) {
    trace(() -> "%s = %s, stored %s, answered %s".formatted(point, value, stored, answered));
    if (judging && point.equals("Beat")) {
      ValveRules loop = loops.get(0);
      Mode mode = loop.console.actual();
      loop.console.require(
          (mode == Mode.AUTO || mode == Mode.MANUAL) && loop.isPermitted(),
          "the heartbeat runs only in Auto and Manual, with the permit");
    } else if (judging) {
      ValveRules loop = loops.get(point.endsWith("A") ? 0 : 1);
      loop.written(value, stored, answered, value("Tags.Sp" + loop.valve.name), nowMs());
    }
  }

  /** One scan, and all that follows from it. */
  void scan() {
    clock.advanceTo(clock.nowNs() + SCAN_MS * 1_000_000);
    rig.valves.forEach(Valve::advance);
    plc.devices().forEach(Device::scan);
    supervise();
    plc.loops().forEach(Loop::runDue);
    see();
    flush();
    loops.forEach(loop -> trace(() -> loop.valve + ", " + loop.console.status()));
    if (judging) {
      loops.get(0).check(outer != null && outer.latched, nowMs());
      loops.get(1).check(false, nowMs());
    }
  }

  private void supervise() {
    if (value("Devices.plc.Connected") != 1) {
      rig.served.clear();
    }
    trips().forEach(trip -> trip.see(nowMs()));
    plc.supervise();
    see();
  }

  private void see() {
    if (judging) {
      loops.forEach(loop -> loop.see(nowMs()));
      if (outer != null) {
        outer.check(nowMs(), true);
        Console inner = loops.get(0).console;
        inner.require(
            !outer.latched || !inner.isWanted() || inner.actual() == Mode.SHED,
            "an outer loop's trip is its inner loop's at once");
      }
    }
  }

  private void flush() {
    plc.devices().forEach(Device::flush);
    supervise();
  }

  /** Gives the answer once it has come. {@code accepted} hears first whether it was taken. */
  Outcome command(Map<String, Double> values, Consumer<Boolean> accepted) {
    trace(values::toString);
    var byTag = new HashMap<Tag, Double>();
    values.forEach((path, value) -> byTag.put(plc.table().get(path), value));
    CompletableFuture<Outcome> answer;
    try {
      answer = commands.write(ENGINEER, byTag);
    } catch (Follower.Broken e) {
      throw new AssertionError("a controller's Error does not reach the caller", e);
    }
    accepted.accept(!answer.isDone() || answer.join().isAccepted());
    supervise();
    flush();
    return answer.join();
  }

  /** Whether it was accepted. If not, nothing at all may have changed. */
  boolean reload(String... edits) {
    trace(() -> "reload " + List.of(edits));
    Node edited = file;
    for (String edit : edits) {
      String[] parts = edit.split("=", 2);
      edited = edited.with(parts[0], Yaml.parse(parts[1], parts[0]));
    }
    List<Tag> tags = plc.table().all();
    List<Loop> running = plc.loops();
    try {
      plc.reload(edited, this::connectConsoles);
    } catch (ConfigException | Sandbox.Failure refusal) {
      assertThat(plc.table().all()).as("the tags after a refused reload").isEqualTo(tags);
      assertThat(plc.loops()).as("the loops after a refused reload").isEqualTo(running);
      return false;
    }
    file = edited;
    loops.forEach(loop -> loop.rebuilt(nowMs()));
    return true;
  }

  /** A stop or a crash, and a new server on what was retained, or on nothing. */
  void restart(boolean crash, boolean storeLost) {
    trace(() -> "restart, crash " + crash + ", store lost " + storeLost);
    if (!crash) {
      plc.stop("the server is stopping");
      loops.forEach(loop -> loop.see(nowMs()));
    }
    boolean inDoubt = storeLost || loops.stream().anyMatch(ValveRules::isInDoubt);
    start(storeLost ? List.of() : plc.toRetain(true));
    if (inDoubt) {
      plc.distrust("the store was lost");
    }
    rig.served.clear();
    loops.forEach(loop -> loop.restart(storeLost, nowMs()));
    if (outer != null) {
      outer.restart(storeLost);
    }
  }

  /** For a last act that changes what there is to watch. */
  void stopJudging() {
    judging = false;
  }

  @Override
  public void close() {
    Rig.UNITS.remove(unit);
    Rig.UNITS.remove(unit + 1);
  }
}
