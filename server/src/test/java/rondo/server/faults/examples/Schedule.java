package rondo.server.faults.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import rondo.config.Node;
import rondo.control.Port;
import rondo.control.Scan;
import rondo.math.Range;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.testing.FakePlc;
import rondo.server.testing.FakePlc.Behaviour;

/** One run of a subject on the manual clock, with its settings and faults drawn from a seed. */
final class Schedule {
  private static final int TICKS = 24;

  /** A controller's failure, without the stack trace that would fill the log. */
  private static final class Crash extends RuntimeException {
    private static final long serialVersionUID = 1;

    Crash() {
      super("injected", null, false, false);
    }
  }

  private final Subject subject;
  private final SplittableRandom random;
  private final ManualClock clock = new ManualClock(1_800_000_000_000L);
  private final Rig rig;
  private final Plc plc;
  private final Device device;
  private final Referee referee;
  private final Map<String, Double> forced = new HashMap<>();
  private Node server;
  private boolean permitted = true;
  private boolean hazard;
  private boolean steppedInAuto;

  Schedule(Subject subject, long seed, FakePlc fake, Map<String, Integer> seen) {
    this.subject = subject;
    random = new SplittableRandom(seed);
    rig = new Rig(fake, subject);
    server = Subject.set(subject.server, "devices.plc.port", fake.port());
    subject.loops.forEach(this::vary);
    plc = new Plc(server, subject.directory, clock, clock);
    device = plc.devices().get(0);
    referee = new Referee(plc, rig, seen);
    watch();
  }

  private void vary(Loop loop) {
    String at = "loops." + loop.name() + ".";
    boolean canTrip = loop.ioMap().outputs().stream().allMatch(drive -> drive.failSafe() != null);
    server =
        Subject.set(
            server,
            at + "start_mode",
            pick(List.of("auto", "auto", "auto", "manual", "shadow", "off")));
    server = Subject.set(server, at + "resume", pick(List.of("auto", "operator")));
    server = Subject.set(server, at + "shed_after", 1 + random.nextInt(3));
    server =
        Subject.set(
            server,
            at + "deadline",
            loop.config().periodNs() / 1e9 / (1 + random.nextInt(4)) + "s");
    server = Subject.set(server, at + "permit", pick(List.of("TestPermit", "null")));
    server =
        Subject.set(server, at + "heartbeat", pick(List.of("TestBeat-" + loop.name(), "null")));
    if (random.nextInt(4) == 0) {
      server = Subject.set(server, at + "on_shed", "hold");
    }
    if (canTrip) {
      server = Subject.set(server, at + "trips.TestHazard.above", 0.5);
    }
  }

  private void watch() {
    for (Loop loop : plc.loops()) {
      ((Spy.Watched) loop.configured().controller()).after = scan -> inStep(loop, scan);
    }
  }

  private void inStep(Loop loop, Scan scan) {
    referee.stepped(loop, scan);
    steppedInAuto = scan.inControl();
    Port output = pick(loop.ioMap().outputs()).port();
    switch (random.nextInt(50)) {
      case 0 -> scan.set(output, pick(List.of(Double.NaN, Double.NEGATIVE_INFINITY)));
      case 1, 2, 3 -> scan.set(output, pick(List.of(-1e300, 1e9)));
      case 4 -> throw new Crash();
      case 5 -> skip(loop.config().deadlineNs() + 1);
      case 6 -> loop.request(Mode.of(random.nextInt(4)));
      default -> {}
    }
  }

  void run() {
    try {
      int first = random.nextInt(Subject.RECORDED_TICKS - TICKS);
      for (int tick = first; tick < first + TICKS; tick++) {
        disturb();
        if (random.nextInt(15) > 0) { // else the device's thread is held up, and its tags grow old
          play(subject.recording.get(tick));
          device.scan();
          referee.judge();
        }
        for (int i = plc.loops().size() - 1; i >= 0; i--) {
          plc.loops().get(i).supervise();
        }
        deliver();
        if (random.nextInt(16) == 0) {
          enter(pick(plc.loops()));
          deliver();
        }
        plc.loops().forEach(this::step);
        skip(subject.tickNs);
      }
      plc.stop("the server is stopping");
      referee.judge();
    } finally {
      device.close();
    }
  }

  private void play(Map<String, Double> values) {
    values.forEach(
        (tag, value) -> {
          if (!subject.holding.contains(tag)) {
            rig.put(tag, value);
          }
        });
    for (Loop loop : plc.loops()) {
      for (IoMap.Output drive : loop.ioMap().outputs()) {
        if (drive.tag().source() != null) {
          if (random.nextInt(30) == 0) { // someone else moves it, perhaps beyond its range
            rig.put(drive.tag().name(), around(drive.tag().spec().range()));
          }
          rig.put(drive.readback().tag().name(), rig.get(drive.tag().name()));
        }
      }
    }
    rig.put("TestPermit", permitted ? 1 : 0);
    rig.put("TestHazard", hazard ? 1 : 0);
    forced.forEach(rig::put);
  }

  private void disturb() {
    Loop loop = pick(plc.loops());
    switch (random.nextInt(48)) {
      case 0, 1, 2 -> spoil(pick(List.copyOf(loop.ioMap().inputs().values())));
      case 3 -> spoil(pick(loop.ioMap().outputs()).readback().tag());
      case 4, 5, 6 ->
          rig.device.behaviour =
              pick(
                  List.of(
                      Behaviour.HANG_UP, Behaviour.REFUSE_WRITES, Behaviour.HANG_UP_AFTER_WRITES));
      case 7 -> permitted = false;
      case 8 -> hazard = true;
      case 9 -> loop.stallNextStep(Duration.ofNanos(random.nextLong(8 * subject.tickNs)));
      case 10 -> skip(random.nextLong(6 * subject.tickNs));
      case 11 -> clock.setEpochMillis(random.nextLong(4_000_000_000_000L));
      case 12, 13, 14 -> loop.request(Mode.of(random.nextInt(3)));
      case 15, 16, 17, 18, 19, 20, 21, 22, 23 -> recover(loop);
      case 24 -> reloadNowAndThen(loop);
      default -> {}
    }
    deliver();
  }

  private void spoil(Tag tag) {
    if (tag.source() != null && !subject.booleans.contains(tag.name())) {
      double stuck = rig.get(tag.name());
      double wrong = around(tag.spec().range());
      forced.put(
          tag.name(), pick(List.of(Double.NaN, Double.POSITIVE_INFINITY, -1e30, stuck, wrong)));
    }
  }

  private void recover(Loop loop) {
    forced.clear();
    rig.device.behaviour = Behaviour.NORMAL;
    permitted = true;
    hazard = false;
    loop.reset();
    loop.request(Mode.AUTO);
  }

  private void enter(Loop loop) {
    if (random.nextBoolean()) {
      loop.request(Mode.MANUAL);
    }
    int index = random.nextInt(loop.ioMap().outputs().size());
    Tag output = loop.ioMap().outputs().get(index).tag();
    referee.operatorEntered(output);
    var unused =
        loop.writeManually(output, output.spec().range().clamp(around(output.spec().range())));
  }

  /** Seldom, since each reload designs the controllers again. */
  private void reloadNowAndThen(Loop loop) {
    if (random.nextInt(4) == 0) {
      server =
          Subject.set(
              server, "loops." + loop.name() + ".max_state_age", 1 + random.nextInt(999) + "d");
      plc.reload(server, () -> {});
      watch();
    }
  }

  private void step(Loop loop) {
    steppedInAuto = false;
    double runs = loop.tags().runs.value();
    loop.runDue();
    int mishap = random.nextInt(25);
    if (mishap == 0) { // the write is still waiting when its deadline passes
      skip(loop.config().deadlineNs() + 1);
    } else if (mishap == 1) { // or when an operator takes the loop out of Auto
      loop.request(Mode.of(random.nextInt(3)));
    }
    boolean connected = device.connected().value() == 1 && rig.device.behaviour == Behaviour.NORMAL;
    List<String> written = deliver();
    boolean stepped = steppedInAuto && loop.tags().runs.value() > runs;
    if (stepped && mishap > 1 && connected && Referee.status(loop).startsWith("In control")) {
      assertThat(written)
          .as("what a loop writes that says it is in control")
          .containsAll(
              loop.ioMap().outputs().stream()
                  .map(IoMap.Output::tag)
                  .filter(tag -> tag.source() != null)
                  .map(Tag::name)
                  .toList());
    }
  }

  private List<String> deliver() {
    device.flush();
    return referee.judge();
  }

  private void skip(long ns) {
    clock.advanceTo(clock.nowNs() + ns);
  }

  private double around(Range range) {
    return range.isFinite()
        ? range.low() + range.span() * random.nextDouble(-0.1, 1.1)
        : random.nextDouble(-1000, 1000);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
