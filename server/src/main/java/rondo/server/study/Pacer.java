package rondo.server.study;

import java.util.concurrent.CompletableFuture;
import rondo.server.time.AgentThread;
import rondo.server.time.Clock;

/**
 * Drives a lock-step at a multiple of real time. If the machine cannot keep up, plant time runs
 * slower.
 */
public final class Pacer implements AutoCloseable {
  /** The longest between two scans, so that clients see a live plant even between samples. */
  private static final long MAX_GAP_NS = 250_000_000;

  private final LockStep lockStep;
  private final Clock realTime;

  private final AgentThread thread;
  private final CompletableFuture<RuntimeException> failure = new CompletableFuture<>();
  private long reachedNs;
  private long reachedAtRealNs;
  private boolean closed;
  private double speed;
  private boolean paused = true;

  /** It starts paused. */
  public Pacer(LockStep lockStep, double speed, Clock realTime) {
    this.lockStep = lockStep;
    this.realTime = realTime;
    this.speed = speed;
    reachedAtRealNs = realTime.nowNs();
    thread = new AgentThread("lock-step", realTime, this::runDue);
    // An operator's write does not wait for the next sample.
    lockStep.plc().devices().forEach(device -> device.onWrite(thread::wake));
    thread.start();
  }

  public synchronized double speed() {
    return speed;
  }

  public synchronized boolean isPaused() {
    return paused;
  }

  /** While paused, plant time stands still, but an operator's writes still arrive. */
  public synchronized void pace(double newSpeed, boolean newPaused) {
    speed = newSpeed;
    paused = newPaused;
    reachedAtRealNs = realTime.nowNs();
    thread.wake();
  }

  /** Completes if the run cannot go on. */
  public CompletableFuture<RuntimeException> failure() {
    return failure;
  }

  private synchronized long runDue() {
    if (closed || failure.isDone()) {
      return Clock.NEVER;
    }
    long realNs = realTime.nowNs();
    reachedAtRealNs = paused ? realNs : reachedAtRealNs;
    long earnedNs = (long) Math.min(1e17, speed * (realNs - reachedAtRealNs));
    long jumpNs = Math.min(earnedNs, lockStep.nextNs() - reachedNs);
    reachedNs += jumpNs;
    reachedAtRealNs = Math.max(reachedAtRealNs + (long) (jumpNs / speed), realNs - MAX_GAP_NS);
    try {
      lockStep.jumpTo(reachedNs);
    } catch (RuntimeException e) {
      failure.complete(e);
    }
    return reachedAtRealNs
        + (long)
            Math.min(MAX_GAP_NS, paused ? MAX_GAP_NS : (lockStep.nextNs() - reachedNs) / speed + 1);
  }

  @Override
  public synchronized void close() {
    closed = true;
    thread.close();
  }
}
