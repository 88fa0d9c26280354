package rondo.server.runtime.loop;

import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.config.TextFiles;
import rondo.control.Configured;
import rondo.control.Controller;
import rondo.control.Frame;
import rondo.control.Port;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Mode;

/**
 * One call of the controller, made outside the loop's lock so that a slow one holds nothing up. The
 * same object serves every sample. Only the loop's own thread writes to it.
 */
final class Step {
  private static final Logger LOG = LoggerFactory.getLogger(Step.class);

  final Frame frame;
  long releaseNs;
  long latenessNs;
  long durationNs;

  /** Whether the controller was asked for outputs, rather than to track. */
  boolean computes;

  /** Why the result must not be used, if so. */
  @Nullable String failure;

  private final String loop;
  final Controller<?> controller;

  /**
   * Held through each call that touches the controller's state, so that one thread at a time does.
   */
  final ReentrantLock turn = new ReentrantLock();

  /** For such calls from other threads. */
  final Sandbox sandbox = new Sandbox();

  private final Port[] outputs;
  private final Clock stopwatch;
  private final long periodNs;
  private long previousReleaseNs = Clock.NEVER;
  private boolean restart;
  private @Nullable Throwable unlogged;
  private @Nullable Configured<?> retuned;

  Step(String loop, Controller<?> controller, IoMap ioMap, long periodNs, Clock stopwatch) {
    this.loop = loop;
    this.controller = controller;
    this.periodNs = periodNs;
    this.stopwatch = stopwatch;
    frame = ioMap.frameFor(controller);
    outputs = ioMap.outputs().stream().map(IoMap.Output::port).toArray(Port[]::new);
  }

  /** Whether a call from another thread has never returned, so that no step can run. */
  boolean isBusy() {
    return sandbox.isBusy();
  }

  /** Has the controller start afresh at its next sample. */
  void forget() {
    restart = true;
    previousReleaseNs = Clock.NEVER;
  }

  void prepare(long newReleaseNs, long nowNs, Mode mode, @Nullable Configured<?> newTuning) {
    releaseNs = newReleaseNs;
    latenessNs = nowNs - releaseNs;
    computes = mode == Mode.AUTO || mode == Mode.SHADOW;
    retuned = newTuning;
    long elapsedNs = previousReleaseNs == Clock.NEVER ? periodNs : releaseNs - previousReleaseNs;
    previousReleaseNs = releaseNs;
    frame.begin(releaseNs / 1e9, elapsedNs / 1e9, mode == Mode.AUTO);
  }

  void run() {
    long startNs = stopwatch.nowNs();
    turn.lock();
    try {
      if (retuned != null) {
        retuned.retune();
      }
      if (restart) {
        restart = false;
        controller.restart();
      }
      if (computes) {
        controller.step(frame);
      } else {
        controller.track(frame);
      }
      failure = computes ? nonFiniteOutput() : null;
    } catch (Throwable e) { // even an Error in one controller must end as a shed, not a dead thread
      String reason = TextFiles.printable("the controller failed with " + e);
      if (!reason.equals(failure)) {
        unlogged = e;
      }
      failure = reason;
    } finally {
      turn.unlock();
    }
    durationNs = stopwatch.nowNs() - startNs;
    if (failure != null) {
      forget();
    } else if (frame.givenUp() != null) {
      failure = "the controller gave up: " + frame.givenUp();
    }
  }

  void logFailure() {
    if (unlogged != null) {
      LOG.error("loop {}: the controller failed", loop, unlogged);
      unlogged = null;
    }
  }

  private @Nullable String nonFiniteOutput() {
    for (Port output : outputs) {
      if (!Double.isFinite(frame.result(output))) {
        return "the controller gave " + frame.result(output) + " for " + output.name();
      }
    }
    return null;
  }
}
