package rondo.server.runtime.task;

import java.util.List;
import rondo.server.platform.time.Agent;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.Loop;

/** Supervises every loop between its samples, and while its own thread is stuck in a step. */
final class Watchdog implements Agent {
  private static final long ROUND_NS = 10_000_000;
  private static final long MAX_ROUNDS = 10;

  private record Watch(Loop loop, long everyRounds) {}

  private final Clock clock;
  private volatile List<Watch> watches = List.of();
  private volatile long lastRoundNs;
  private long round;

  Watchdog(Clock clock) {
    this.clock = clock;
    lastRoundNs = clock.nowNs();
  }

  /** Takes these loops, each outer one before its inner ones, in place of any others. */
  void watch(List<Loop> loops) {
    watches = loops.stream().map(loop -> new Watch(loop, everyRounds(loop))).toList();
  }

  /** A loop that cannot stick, and has nothing to guard, has no news between two scans. */
  private static long everyRounds(Loop loop) {
    IoMap ioMap = loop.ioMap();
    if (!loop.configured().algorithm().isInstant()
        || !ioMap.trips().isEmpty()
        || ioMap.permit() != null
        || ioMap.heartbeat() != null) {
      return 1;
    }
    return ioMap.sources().stream()
        .mapToLong(source -> Math.max(1, source.scanNs() / ROUND_NS))
        .reduce(MAX_ROUNDS, Math::min);
  }

  /** When the last round that it got through began. */
  long lastRoundNs() {
    return lastRoundNs;
  }

  @Override
  public long runDue() {
    long startNs = clock.nowNs();
    List<Watch> all = watches;
    round++;
    for (int i = all.size() - 1; i >= 0; i--) { // an outer loop's mode follows its inner ones'
      if (round % all.get(i).everyRounds == 0) {
        all.get(i).loop.supervise();
      }
    }
    lastRoundNs = startNs;
    return startNs + ROUND_NS;
  }
}
