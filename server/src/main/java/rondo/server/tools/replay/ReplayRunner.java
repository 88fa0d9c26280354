package rondo.server.tools.replay;

import java.util.Arrays;
import java.util.List;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Tag;
import rondo.server.tools.simulate.EventPlayer;

/**
 * Runs the server's own loops on a tape's clock. The tape stands in for the devices, which are
 * never connected: what a loop writes goes nowhere.
 */
final class ReplayRunner {
  private static final int MAX_SAMPLES = 5_000_000;

  private final Plc plc;
  private final ManualClock clock;
  private final RecordedTrend trend;
  private final EventPlayer events;
  private final Commands commands;
  private final List<LoopReplay> loops;
  private final long[] periodsNs;
  private final double longestPeriodSeconds;

  /** The tape's time at which the clock reads 0. */
  private final double originSeconds;

  ReplayRunner(Example example, Plc plc, ManualClock clock, RecordedTrend trend) {
    this.plc = plc;
    this.clock = clock;
    this.trend = trend;
    commands = new Commands(plc.writeTable(), clock);
    events = new EventPlayer(example.scenario(), plc);
    loops = plc.loops().stream().map(loop -> new LoopReplay(loop, trend, example)).toList();
    periodsNs =
        plc.loops().stream()
            .filter(ReplayRunner::isPeriodic)
            .mapToLong(loop -> loop.config().periodNs())
            .distinct()
            .toArray();
    longestPeriodSeconds =
        plc.loops().stream().mapToLong(loop -> loop.config().periodNs()).max().orElseThrow() / 1e9;
    originSeconds = Math.min(0, trend.seconds[0]);
    plc.loops().forEach(this::requireFewEnoughSamples);
    plc.devices().forEach(Device::keepInLockStep);
  }

  private static boolean isPeriodic(Loop loop) {
    return loop.ioMap().trigger() == null;
  }

  private void requireFewEnoughSamples(Loop loop) {
    double spanSeconds = trend.seconds[trend.seconds.length - 1] - trend.seconds[0];
    if (spanSeconds * 1e9 / (double) loop.config().periodNs() > MAX_SAMPLES) {
      throw new ConfigException(
          "loop " + loop.name(),
          "would take more than the limit of "
              + MAX_SAMPLES
              + " samples; replay a shorter record, or check --time-unit");
    }
  }

  /** Stops at each row, each event of the scenario, and whenever a periodic loop is due. */
  List<LoopReplay> play() {
    long nowNs = timeNs(0);
    for (int next = 0; next < trend.seconds.length; ) {
      long dueNs = jumpTo(nowNs);
      while (next < trend.seconds.length && timeNs(next) <= nowNs) {
        next++;
      }
      if (next < trend.seconds.length) {
        nowNs = Math.max(nowNs + 1, Math.min(dueNs, timeNs(next)));
      }
    }
    return loops;
  }

  private long timeNs(int row) {
    return Math.round(1e9 * (trend.seconds[row] - originSeconds));
  }

  /**
   * In the order of a lock-step jump: the readings, the events, the loops. Gives the next time due.
   */
  private long jumpTo(long nowNs) {
    clock.advanceTo(nowNs);
    double seconds = originSeconds + nowNs / 1e9;
    boolean periodic =
        Arrays.stream(periodsNs).anyMatch(periodNs -> (nowNs - timeNs(0)) % periodNs == 0);
    int row = trend.rowAt(seconds, longestPeriodSeconds, periodic);
    plc.devices().forEach(device -> device.takeReadings(tag -> trend.value(tag, row)));
    plc.supervise();
    events.playUntil(nowNs, commands);
    setHeldTags(row);
    for (int i = loops.size() - 1; i >= 0; i--) {
      loops.get(i).prepare(seconds, row);
    }
    long dueNs = events.nextNs();
    for (LoopReplay replay : loops) {
      long loopDueNs = replay.run(seconds, row);
      // A trigger changes only at a row, but a stalled step may have kept its loop from it.
      dueNs = isPeriodic(replay.loop) || loopDueNs <= nowNs ? Math.min(dueNs, loopDueNs) : dueNs;
    }
    return dueNs;
  }

  /** Those that the server itself holds, such as setpoints. */
  private void setHeldTags(int row) {
    for (Tag tag : trend.tags()) {
      if (tag.source() == null) {
        LoopReplay.show(tag, trend.value(tag, row));
      }
    }
  }
}
