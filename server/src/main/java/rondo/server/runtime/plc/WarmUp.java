package rondo.server.runtime.plc;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.Rehearsal;

/**
 * Java loads and compiles code as it first runs, which makes a controller's first steps many times
 * slower than the rest. So each kind of controller is rehearsed once, on a spare copy and a thread
 * of its own, before a loop relies on it.
 */
final class WarmUp {
  private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);

  /** A copy that is stuck keeps no loop waiting for longer. */
  private static final long PATIENCE_SECONDS = 5;

  private final Map<String, CompletableFuture<Boolean>> byKind = new HashMap<>();
  private final Clock stopwatch;

  WarmUp(Clock stopwatch) {
    this.stopwatch = stopwatch;
  }

  synchronized boolean hasBegun() {
    return !byKind.isEmpty();
  }

  /** Completes when the loop's kind of controller is warm. */
  synchronized CompletableFuture<Boolean> of(Loop loop, Configuration configuration) {

    return byKind.computeIfAbsent(
        RetainMemory.typeOf(loop) + " " + loop.config().model(),
        unused -> begin(loop, configuration));
  }

  /** Warms up for every loop, and waits for that. */
  void await(Configuration configuration) {
    configuration.loops.stream()
        .map(loop -> of(loop, configuration))
        .toList()
        .forEach(CompletableFuture::join);
  }

  private CompletableFuture<Boolean> begin(Loop loop, Configuration configuration) {
    var done = new CompletableFuture<Boolean>();
    Runnable rehearse =
        () -> {
          try {
            Rehearsal.run(configuration.spareController(loop), loop, stopwatch);
          } catch (Throwable e) { // the loop itself will report a controller that fails
            LOG.info(
                "loop {}: the warm-up on made-up inputs ended early: {}",
                loop.name(),
                e.toString());
          } finally {
            done.complete(true);
          }
        };
    AgentThread.daemon("warm-up-" + loop.name(), rehearse).start();
    return done.completeOnTimeout(false, PATIENCE_SECONDS, TimeUnit.SECONDS);
  }
}
