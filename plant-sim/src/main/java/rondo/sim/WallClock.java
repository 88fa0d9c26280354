package rondo.sim;

import java.util.concurrent.locks.LockSupport;

/** Keeps a simulation in step with real time. The simulator's only reader of the system clock. */
final class WallClock {
  private static final long TICK_NS = 10_000_000;

  private WallClock() {}

  /** Runs until the thread is interrupted. */
  static void drive(Simulation simulation) {
    long startNs = System.nanoTime();
    while (!Thread.currentThread().isInterrupted()) {
      simulation.advanceTo(System.nanoTime() - startNs);
      LockSupport.parkNanos(TICK_NS);
    }
  }
}
