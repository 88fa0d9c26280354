package rondo.server.plc;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import rondo.server.loop.Loop;
import rondo.server.time.Agent;
import rondo.server.time.Clock;

/**
 * Loops that one thread runs in turn, on one grid, as in a PLC's task. The grid begins once their
 * controllers are warm and their inputs have been read, so that no release is wasted.
 */
final class Task implements Agent {
  private static final long LOOK_NS = 100_000_000;

  private final List<Loop> loops;
  private final CompletableFuture<?> warm;
  private final Clock clock;
  private final boolean triggered;
  private final long[] dueNs;
  private volatile boolean started;

  /** Completes once each loop has had its first release. */
  final CompletableFuture<Boolean> underWay = new CompletableFuture<>();

  /** From now on the loops wait for this task. */
  Task(List<Loop> loops, CompletableFuture<?> warm, Clock clock) {
    this.loops = List.copyOf(loops);
    this.warm = warm;
    this.clock = clock;
    triggered = loops.get(0).wiring().trigger() != null;
    dueNs = new long[loops.size()];
    loops.forEach(Loop::postpone);
  }

  List<Loop> loops() {
    return loops;
  }

  /** Whether a device's scan could make it due. */
  boolean awaitsScan() {
    return triggered || !started;
  }

  @Override
  public long runDue() {
    if (!started && !start()) {
      return clock.nowNs() + LOOK_NS;
    }
    long nowNs = clock.nowNs();
    long nextNs = Clock.NEVER;
    for (int i = 0; i < dueNs.length; i++) {
      if (triggered || nowNs >= dueNs[i]) {
        dueNs[i] = loops.get(i).runDue();
      }
      nextNs = Math.min(nextNs, dueNs[i]);
    }
    underWay.complete(true);
    return nextNs;
  }

  private boolean start() {
    if (!warm.isDone() || loops.stream().anyMatch(Loop::awaitsFirstScan)) {
      return false;
    }
    long firstReleaseNs = clock.nowNs();
    loops.forEach(loop -> loop.start(firstReleaseNs));
    started = true;
    return true;
  }
}
