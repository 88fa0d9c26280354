package rondo.server.cli;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.plc.Plc;
import rondo.server.store.DataFolder;
import rondo.server.tag.Tag;

/**
 * What a long-running command has started. It is stopped in reverse order, on Ctrl-C as on a
 * failure.
 */
final class Lifetime implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Lifetime.class);

  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private final Thread hook = new Thread(this::stopOnSignal, "shutdown");
  private volatile boolean clean = true;
  private boolean closed;
  private @Nullable Plc guarded;
  private @Nullable DataFolder data;

  Lifetime() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Keeps something that was just started. If the end has already come, it is stopped at once. */
  synchronized <T extends AutoCloseable> T own(T resource) {
    started.push(resource);
    if (closed) {
      stopAll();
    }
    return resource;
  }

  /** Keeps the data folder, which stays locked until all that was started after it has stopped. */
  synchronized void keepData(DataFolder folder) {
    data = own(folder);
  }

  synchronized DataFolder data() {
    return Objects.requireNonNull(data);
  }

  /**
   * When the end comes, these loops leave their outputs as {@code on_shed} says before all else
   * stops.
   */
  synchronized void guard(Plc plc) {
    guarded = plc;
    if (closed) {
      stopAll();
    }
  }

  /** Waits for the end, or at most this long. True if it has come. */
  boolean await(Duration timeout) {
    return ended.copy().completeOnTimeout(false, timeout.toNanos(), TimeUnit.NANOSECONDS).join();
  }

  void await() {
    ended.join();
  }

  /** A stop that was asked for is a job done, so the status is 0 and not the signal's. */
  private void stopOnSignal() {
    stopAll();
    Runtime.getRuntime().halt(clean ? 0 : 1);
  }

  private synchronized void stopAll() {
    closed = true;
    List<Tag> unconfirmed = guarded == null ? List.of() : guarded.stop();
    guarded = null;
    if (!unconfirmed.isEmpty()) {
      clean = false;
      LOG.error("the device did not confirm the fail-safe value of {}", unconfirmed);
    }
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
      // A signal came first, and the hook ends the process.
    }
  }
}
