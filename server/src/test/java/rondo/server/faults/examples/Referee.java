package rondo.server.faults.examples;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import rondo.control.Frame;
import rondo.control.Scan;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.testing.FakePlc.Behaviour;

/** Holds the rules against what arrives at the device. It keeps the first that is broken. */
final class Referee {
  /** What a step in Auto entitles its loop to write to one output, once. */
  private record Licence(long untilNs, double lowest, double highest) {}

  private final Plc plc;
  private final Rig rig;
  private final Map<String, Integer> seen;
  private final Map<String, Licence> licences = new HashMap<>();
  private final Set<String> entered = new HashSet<>();
  private final Set<String> away = new HashSet<>();
  private boolean rested;
  private final List<String> misinformed = new ArrayList<>();

  /** {@code seen} counts what happened, so that a run in which nothing does cannot pass. */
  Referee(Plc plc, Rig rig, Map<String, Integer> seen) {
    this.plc = plc;
    this.rig = rig;
    this.seen = seen;
  }

  static Mode mode(Loop loop) {
    return Mode.of(loop.tags().actualMode.value());
  }

  static String status(Loop loop) {
    return String.valueOf(loop.tags().status.sample().detail());
  }

  /** Called inside a step, where the loop would catch an assertion. */
  void stepped(Loop loop, Scan scan) {
    for (IoMap.Output drive : loop.ioMap().outputs()) {
      Tag readback = drive.readback().tag();
      double read = readback.source() == null ? readback.value() : rig.get(readback.name());
      double applied = drive.actuator().commanded();
      if (read == applied
          && drive.actuator().held() == applied
          && scan.value(drive.port()) != applied) {
        misinformed.add(readback + " is " + applied + ", not " + scan.value(drive.port()));
      }
      if (mode(loop) == Mode.MANUAL) {
        away.add(drive.tag().name());
      }
      if (scan.inControl()) {
        long untilNs = Math.round(scan.timeSeconds() * 1e9) + loop.config().deadlineNs();
        double travel = drive.ratePerSecond() * loop.config().periodNs() / 1e9;
        if (away.remove(drive.tag().name())
            && !loop.configured().controller().isBumpless()
            && drive.tag().spec().type() == TagSpec.Type.NUMBER
            && !rested) {
          travel = 0;
          seen.merge("taken over", 1, Integer::sum);
        }
        var range = drive.tag().spec().range();
        licences.put(
            drive.tag().name(),
            new Licence(untilNs, range.clamp(applied - travel), range.clamp(applied + travel)));
      }
    }
    rested = ((Frame) scan).isResting();
  }

  void operatorEntered(Tag output) {
    entered.add(output.name());
  }

  /** Judges all that has arrived since the last call. No mode changes while a device is served. */
  List<String> judge() {
    assertThat(misinformed).as("the controller is told the output really applied").isEmpty();
    List<String> written = rig.takeWritten();
    var unexplained = new HashSet<>(written);
    for (Loop loop : plc.loops()) {
      Mode mode = mode(loop);
      if (mode != Mode.of(loop.tags().mode.value())) {
        assertThat(status(loop))
            .matches("Starting|(Shed|Tripped|Waiting|Tracking|Stopped)[^:]*: .{8,}");
        seen.merge(status(loop).split("[ :,]", 2)[0], 1, Integer::sum);
      }
      IoMap.Pulse pulse = loop.ioMap().heartbeat();
      if (pulse != null && written.contains(pulse.tag().name())) {
        unexplained.remove(pulse.tag().name());
        assertThat(mode).as("the mode at a heartbeat").isIn(Mode.AUTO, Mode.MANUAL);
      }
      for (IoMap.Output drive : loop.ioMap().outputs()) {
        if (mode != Mode.MANUAL) {
          entered.remove(drive.tag().name());
        }
        if (unexplained.remove(drive.tag().name())) {
          judgeWrite(loop, mode, drive);
        }
      }
    }
    assertThat(unexplained).as("writes that no loop owns").isEmpty();
    return written;
  }

  private void judgeWrite(Loop loop, Mode mode, IoMap.Output drive) {
    String tag = drive.tag().name();
    seen.merge("written in " + mode, 1, Integer::sum);
    assertThat(mode).as("the mode at a write of %s", tag).isNotIn(Mode.OFF, Mode.SHADOW);
    Tag permit = loop.ioMap().permit();
    assertThat(permit == null || permit.value() == 1).as("the permit at a write").isTrue();
    Licence licence = licences.remove(tag);
    if (mode == Mode.AUTO) {
      assertThat(licence).as("the step behind a write of %s", tag).isNotNull();
      assertThat(plc.clock().nowNs())
          .as("the time of a write")
          .isLessThanOrEqualTo(requireNonNull(licence).untilNs());
    } else if (mode == Mode.MANUAL) {
      assertThat(entered).as("what the operator has entered").contains(tag);
    }
    if (rig.device.behaviour == Behaviour.REFUSE_WRITES) {
      return; // the register does not show what was sent
    }
    double value = rig.get(tag);
    var range = drive.tag().spec().range();
    assertThat(value)
        .as(tag)
        .isBetween(range.low() - slack(range.low()), range.high() + slack(range.high()));
    Double failSafe = drive.failSafe();
    boolean isSafe = failSafe != null && Math.abs(value - failSafe) <= 4 * slack(failSafe);
    if (mode == Mode.SHED) {
      assertThat(isSafe).as("%s = %s is fail-safe", tag, value).isTrue();
    } else if (mode == Mode.AUTO && licence != null && !isSafe) {
      assertThat(value)
          .as("the rate of %s", tag)
          .isBetween(licence.lowest() - 4 * slack(value), licence.highest() + 4 * slack(value));
    }
  }

  private static double slack(double value) {
    return Math.ulp((float) value) / 2.0;
  }
}
