package rondo.server.app;

import java.lang.ref.SoftReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.plc.Part;

/**
 * Ends a server that can no longer control, so that its supervisor can start another, and the plant
 * sees the heartbeats stop.
 */
final class Lifeguard implements Part {

  private static final long EVERY_NS = 100_000_000;

  /** A machine that was suspended is late for a moment, so both of these must be passed. */
  private static final long HOPELESS_NS = 3_000_000_000L;

  private static final int HOPELESS_LOOKS = 5;
  private static final int RESERVE_BYTES = 2 << 20;
  private static final double FULL = 0.9;

  private final Runtime jvm = Runtime.getRuntime();
  private final BooleanSupplier alive;
  private final Consumer<String> abort;
  private final Clock realTime;
  private final AgentThread thread;

  /** The JVM drops this before it runs out of memory, whichever thread that happens in. */
  private SoftReference<byte[]> canary = new SoftReference<>(new byte[RESERVE_BYTES]);

  /** Given up at the end, to leave room for the fail-safe values. */
  @SuppressWarnings("UnusedVariable")
  private byte @Nullable [] reserve = new byte[RESERVE_BYTES];

  private volatile boolean outOfMemory;
  private long wellNs;
  private int badLooks;

  /** {@code abort} is told why, stops what it can, and ends the process. */
  Lifeguard(BooleanSupplier alive, Consumer<String> abort, Clock realTime) {
    this.alive = alive;
    this.abort = abort;
    this.realTime = realTime;
    wellNs = realTime.nowNs();
    thread = AgentThread.every("lifeguard", realTime, EVERY_NS, this::look);
  }

  private void look() {
    if (isWell()) {
      wellNs = realTime.nowNs();
      badLooks = 0;
    } else if (++badLooks >= HOPELESS_LOOKS && realTime.nowNs() - wellNs >= HOPELESS_NS) {
      reserve = null;
      abort.accept(outOfMemory ? "out of memory" : "the scheduler has stalled");
      thread.close();
    }
  }

  private boolean isWell() {
    try {
      if (canary.get() == null) {
        // On a full heap each allocation would wait for a collection, behind every other thread's.
        outOfMemory = jvm.totalMemory() - jvm.freeMemory() > FULL * jvm.maxMemory();
        canary = outOfMemory ? canary : new SoftReference<>(new byte[RESERVE_BYTES]);
      }
      return !outOfMemory && alive.getAsBoolean();
    } catch (OutOfMemoryError e) {
      outOfMemory = true;
      return false;
    }
  }

  @Override
  public boolean isAlive() {
    return !outOfMemory;
  }

  @Override
  public void close() {
    thread.close();
  }
}
