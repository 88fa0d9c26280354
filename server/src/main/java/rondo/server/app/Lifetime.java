package rondo.server.app;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a long-running command has started. It is stopped in reverse order, on Ctrl-C as on a
 * failure. This is the only shutdown hook.
 */
public final class Lifetime implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Lifetime.class);

  /** What it means when a signal ends the process. */
  public enum OnSignal {
    /** The job was to run until then, so the status is 0 if all stopped cleanly. */
    DONE,
    /** The job is unfinished, so the status stays the signal's. */
    CUT_SHORT
  }

  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private final BooleanSupplier stopFirst;
  private final Thread hook;
  private volatile boolean clean = true;

  /** {@code stopFirst} runs before all else is stopped, and says whether it went well. */
  public Lifetime(OnSignal onSignal, BooleanSupplier stopFirst) {
    this.stopFirst = stopFirst;
    hook = new Thread(() -> stopOn(onSignal), "shutdown");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Keeps something that was just started. If the end has already come, it is stopped at once. */
  public synchronized <T extends AutoCloseable> T own(T resource) {
    started.push(resource);
    if (ended.isDone()) {
      stopAll();
    }
    return resource;
  }

  /** Completes once all has stopped. */
  CompletableFuture<Boolean> ended() {
    return ended.copy();
  }

  private void stopOn(OnSignal signal) {
    stopAll();
    if (signal == OnSignal.DONE) {
      Runtime.getRuntime().halt(clean ? 0 : 1);
    }
  }

  private synchronized void stopAll() {
    clean &= stopFirst.getAsBoolean();
    while (!started.isEmpty()) {
      try {
        started.pop().close();
      } catch (Exception e) {
        clean = false;
        LOG.error("could not stop cleanly", e);
      }
    }
    ended.complete(true);
  }

  @Override
  public void close() {
    stopAll();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // A signal came first, and the process is ending.
    }
  }
}
