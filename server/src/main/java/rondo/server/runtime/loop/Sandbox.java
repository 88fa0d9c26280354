package rondo.server.runtime.loop;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rondo.config.Durations;
import rondo.config.TextFiles;
import rondo.server.platform.time.AgentThread;

/**
 * Calls a controller's code from outside its loop's thread. It may be a plugin's, so whatever it
 * throws, and a call that never returns, cost the caller only a {@link Failure}.
 */
public final class Sandbox {
  static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(work -> AgentThread.daemon("controller-call", work));

  /** The code threw an {@link Error}, or did not return. */
  public static final class Failure extends RuntimeException {
    Failure(String what, @Nullable Throwable cause) {
      super(TextFiles.printable("the controller " + what), cause);
    }
  }

  private volatile Future<?> overdue = CompletableFuture.completedFuture(null);

  /** Passes a {@link RuntimeException} on. While an earlier call is overdue, it fails at once. */
  public <T> T call(Supplier<T> code, Duration patience) {
    if (isBusy()) {
      throw new Failure("has still not returned from an earlier call", null);
    }
    Future<T> call = THREADS.submit(code::get);
    try {
      return call.get(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException thrown
          ? thrown
          : new Failure("failed with " + e.getCause(), e.getCause());
    } catch (TimeoutException | InterruptedException e) {
      overdue = call; // a thread cannot be stopped, so it is left behind
      throw new Failure("did not return within " + Durations.format(patience), e);
    }
  }

  boolean isBusy() {
    return !overdue.isDone();
  }
}
