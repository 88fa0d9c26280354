package rondo.server.services.store;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;

/** The thread of one store. Those who wait for it at the same time share one commit. */
public final class Flusher implements AutoCloseable {
  private final AtomicReference<CompletableFuture<Boolean>> next =
      new AtomicReference<>(new CompletableFuture<>());
  private final AgentThread thread;

  /** Calls {@code flush} this often, and whenever it is woken. */
  public Flusher(String name, Clock realTime, Duration every, Runnable flush) {
    thread =
        AgentThread.every(
            name,
            realTime,
            every.toNanos(),
            () -> {
              CompletableFuture<Boolean> round = next.getAndSet(new CompletableFuture<>());
              flush.run();
              round.complete(true);
            });
  }

  /** Has the store write soon. */
  public void wake() {
    thread.wake();
  }

  /**
   * Gives true once a flush of all that happened before has ended; false if that takes too long.
   */
  public CompletableFuture<Boolean> flushed(Duration patience) {
    CompletableFuture<Boolean> round = Objects.requireNonNull(next.get()).copy();
    thread.wake();
    return round.completeOnTimeout(false, patience.toNanos(), TimeUnit.NANOSECONDS);
  }

  @Override
  public void close() {
    thread.close();
  }
}
