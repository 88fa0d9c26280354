package rondo.server.app;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.platform.time.AgentThread;

/**
 * What a long-running command has started. It is stopped in reverse order, on Ctrl-C as on a
 * failure. This is the only shutdown hook.
 */
public final class Lifetime implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Lifetime.class);

  private static final long ABORT_MILLIS = 5000;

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

  /** Then nobody is told of the end, or the command would exit as if all were well. */
  private volatile boolean aborted;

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

  /** Stops what can be stopped in a few seconds, and ends the process with a failure. */
  void abort(String why) {
    aborted = true;
    try {
      Thread stopping =
          AgentThread.daemon(
              "abort",
              () -> {
                LOG.error("{}; the server ends", why);
                stopAll();
              });
      stopping.start();
      stopping.join(ABORT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }

  private void stopOn(OnSignal signal) {
    stopAll();
    if (signal == OnSignal.DONE) {
      Runtime.getRuntime().halt(clean && !aborted ? 0 : 1);
    }
  }

  private synchronized void stopAll() {
    if (!stopFirst.getAsBoolean()) {
      clean = false;
    }
    while (!started.isEmpty()) {
      try {
        started.pop().close();
      } catch (Exception e) {
        clean = false;
        LOG.error("could not stop cleanly", e);
      }
    }
    if (!aborted) {
      ended.complete(true);
    }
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
