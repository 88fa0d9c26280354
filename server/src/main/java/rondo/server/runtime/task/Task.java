package rondo.server.runtime.task;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import rondo.server.platform.time.Agent;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.LoopConfig;

/**
 * Loops that one thread runs in turn, on one grid, as in a PLC's task. The grid begins once their
 * controllers are warm and their inputs have been read, so that no release is wasted.
 */
final class Task implements Agent {
  private static final long LOOK_NS = 100_000_000;
  private static final int LEAST_TO_ADMIT = 25;

  /** Completes once each loop has had its first release. */
  final CompletableFuture<Boolean> underWay = new CompletableFuture<>();

  private final List<Loop> loops;
  private final LoopConfig timing;
  private final CompletableFuture<?> warm;
  private final Clock clock;
  private final long[] dueNs;
  private volatile int admitted;
  private long admissionNs;

  /** From now on the loops wait for this task. They must have one period and one deadline. */
  Task(List<Loop> loops, CompletableFuture<?> warm, Clock clock) {
    this.loops = List.copyOf(loops);
    this.warm = warm;
    this.clock = clock;
    timing = loops.get(0).config();
    dueNs = new long[loops.size()];
    loops.forEach(Loop::postpone);
  }

  List<Loop> loops() {
    return loops;
  }

  /** Whether a device's scan could make it due. */
  boolean awaitsScan() {
    return timing.trigger() != null || admitted == 0;
  }

  @Override
  public long runDue() {
    if (admitted == 0) {
      if (!warm.isDone() || loops.stream().anyMatch(Loop::awaitsFirstScan)) {
        return clock.nowNs() + LOOK_NS;
      }
      admissionNs = clock.nowNs();
    }
    long nowNs = clock.nowNs();
    for (int i = 0; i < admitted; i++) {
      if (timing.trigger() != null || nowNs >= dueNs[i]) {
        dueNs[i] = loops.get(i).runDue();
      }
    }
    if (nowNs >= admissionNs) {
      admit(nowNs - (nowNs - admissionNs) % timing.periodNs());
    }
    long nextNs = admissionNs;
    for (int i = 0; i < admitted; i++) {
      nextNs = Math.min(nextNs, dueNs[i]);
    }
    return nextNs;
  }

  /**
   * Starts more loops, for a quarter of the deadline. The server's own code is still slow at first,
   * and a thousand loops at once would miss enough deadlines to shed.
   */
  private void admit(long releaseNs) {
    int least = admitted + LEAST_TO_ADMIT;
    long enoughNs = releaseNs + timing.deadlineNs() / 4;
    for (int i = admitted; i < dueNs.length && (i < least || clock.nowNs() < enoughNs); i++) {
      loops.get(i).start(releaseNs);
      dueNs[i] = loops.get(i).runDue();
      admitted = i + 1;
    }
    admissionNs = releaseNs + timing.periodNs();
    if (admitted == dueNs.length) {
      admissionNs = Clock.NEVER;
      underWay.complete(true);
    }
  }
}
