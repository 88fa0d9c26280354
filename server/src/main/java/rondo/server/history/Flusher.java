package rondo.server.history;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import rondo.server.time.AgentThread;
import rondo.server.time.Clock;

/** The thread of one store. Those who wait for it at the same time share one commit. */
public final class Flusher implements AutoCloseable {
  private static final long EVERY_NS = 500_000_000;
  private static final long PATIENCE_MS = 1000;

  private final AtomicReference<CompletableFuture<Boolean>> next =
      new AtomicReference<>(new CompletableFuture<>());
  private final AgentThread thread;

  public Flusher(String name, Clock realTime, Runnable flush) {
    thread =
        new AgentThread(
            name,
            realTime,
            () -> {
              long startNs = realTime.nowNs();
              CompletableFuture<Boolean> round = next.getAndSet(new CompletableFuture<>());
              flush.run();
              round.complete(true);
              return startNs + EVERY_NS;
            });
    thread.start();
  }

  /** Has the store write soon. */
  public void wake() {
    thread.wake();
  }

  /** Waits until all that happened before is written. A stuck disk costs at most a second. */
  public void await() {
    CompletableFuture<Boolean> round = Objects.requireNonNull(next.get()).copy();
    thread.wake();
    round.completeOnTimeout(false, PATIENCE_MS, TimeUnit.MILLISECONDS).join();
  }

  @Override
  public void close() {
    thread.close();
  }
}
