package rondo.server.replay;

import java.util.Arrays;
import java.util.List;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Origin;
import rondo.server.field.Device;
import rondo.server.loop.Loop;
import rondo.server.plc.Plc;
import rondo.server.study.Script;
import rondo.server.tag.Tag;
import rondo.server.time.ManualClock;

/**
 * Runs the server's own loops on a tape's clock. The tape stands in for the devices, which are
 * never connected: what a loop writes goes nowhere.
 */
final class Player {
  private static final int MAX_SAMPLES = 5_000_000;

  private final Plc plc;
  private final ManualClock clock;
  private final Tape tape;
  private final Script script;
  private final List<LoopReplay> loops;
  private final long[] periodsNs;
  private final double longestPeriodSeconds;

  /** The tape's time at which the clock reads 0. */
  private final double originSeconds;

  Player(Example example, Plc plc, ManualClock clock, Tape tape) {
    this.plc = plc;
    this.clock = clock;
    this.tape = tape;
    script = new Script(example.scenario(), plc);
    loops = plc.loops().stream().map(loop -> new LoopReplay(loop, tape, example)).toList();
    periodsNs =
        plc.loops().stream()
            .filter(Player::isPeriodic)
            .mapToLong(loop -> loop.config().periodNs())
            .distinct()
            .toArray();
    longestPeriodSeconds =
        plc.loops().stream().mapToLong(loop -> loop.config().periodNs()).max().orElseThrow() / 1e9;
    originSeconds = Math.min(0, tape.seconds[0]);
    plc.loops().forEach(this::requireFewEnoughSamples);
    plc.devices().forEach(Device::keepInLockStep);
  }

  private static boolean isPeriodic(Loop loop) {
    return loop.wiring().trigger() == null;
  }

  private void requireFewEnoughSamples(Loop loop) {
    double spanSeconds = tape.seconds[tape.seconds.length - 1] - tape.seconds[0];
    if (spanSeconds * 1e9 / (double) loop.config().periodNs() > MAX_SAMPLES) {
      throw new ConfigException(
          Origin.of("loop " + loop.name()),
          "would take more than the limit of "
              + MAX_SAMPLES
              + " samples; replay a shorter record, or check --time-unit");
    }
  }

  /** Stops at each row, each event of the scenario, and whenever a periodic loop is due. */
  List<LoopReplay> play() {
    long nowNs = timeNs(0);
    for (int next = 0; next < tape.seconds.length; ) {
      long dueNs = jumpTo(nowNs);
      while (next < tape.seconds.length && timeNs(next) <= nowNs) {
        next++;
      }
      if (next < tape.seconds.length) {
        nowNs = Math.max(nowNs + 1, Math.min(dueNs, timeNs(next)));
      }
    }
    return loops;
  }

  private long timeNs(int row) {
    return Math.round(1e9 * (tape.seconds[row] - originSeconds));
  }

  /**
   * In the order of a lock-step jump: the readings, the events, the loops. Gives the next time due.
   */
  private long jumpTo(long nowNs) {
    clock.advanceTo(nowNs);
    double seconds = originSeconds + nowNs / 1e9;
    boolean periodic =
        Arrays.stream(periodsNs).anyMatch(periodNs -> (nowNs - timeNs(0)) % periodNs == 0);
    int row = tape.rowAt(seconds, longestPeriodSeconds, periodic);
    plc.devices().forEach(device -> device.takeReadings(tag -> tape.value(tag, row)));
    for (int i = loops.size() - 1; i >= 0; i--) {
      loops.get(i).loop.supervise(); // inner loops first: an outer loop's mode follows theirs
    }
    script.playUntil(nowNs);
    setHeldTags(row);
    for (int i = loops.size() - 1; i >= 0; i--) {
      loops.get(i).prepare(seconds, row);
    }
    long dueNs = script.nextNs();
    for (LoopReplay replay : loops) {
      long loopDueNs = replay.run(seconds, row);
      // A trigger changes only at a row, but a stalled step may have kept its loop from it.
      dueNs = isPeriodic(replay.loop) || loopDueNs <= nowNs ? Math.min(dueNs, loopDueNs) : dueNs;
    }
    return dueNs;
  }

  /** Those that the server itself holds, such as setpoints. */
  private void setHeldTags(int row) {
    for (Tag tag : tape.tags()) {
      if (tag.source() == null) {
        LoopReplay.show(tag, tape.value(tag, row));
      }
    }
  }
}
