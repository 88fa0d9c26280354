package rondo.server.runtime.loop;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.control.SavedState;

/**
 * Copies of a controller's state, taken between its steps, so that whoever stores them never
 * touches the controller and the loop never waits for the store.
 */
final class Checkpoints {
  private static final Logger LOG = LoggerFactory.getLogger(Checkpoints.class);

  /** A little under a second, so that a loop of 1 s has a copy after every step. */
  private static final long EVERY_NS = 900_000_000;

  private final String loop;
  private final Step step;
  private volatile boolean wanted;
  private volatile boolean fresh;
  private volatile @Nullable SavedState latest;
  private long dueNs;
  private boolean failed;

  Checkpoints(String loop, Step step) {
    this.loop = loop;
    this.step = step;
  }

  void want() {
    wanted = true;
  }

  /** A step has ended. The state that a failed one leaves is not worth keeping. */
  void stepped(boolean well) {
    fresh = well;
  }

  /** On the loop's thread. A controller that rests may not step again for long. */
  void copyIfDue(long nowNs, boolean resting) {
    if (wanted && fresh && (nowNs >= dueNs || resting)) {
      dueNs = nowNs + EVERY_NS;
      copy();
    }
  }

  /** From another thread than the loop's. In the middle of a step, the last copy must do. */
  void copyNow() {
    try {
      if (fresh) {
        var unused = step.sandbox.call(this::copy, Sandbox.PATIENCE);
      }
    } catch (Sandbox.Failure e) {
      LOG.error("loop {}: its state is not saved; {}", loop, e.getMessage());
    }
  }

  private boolean copy() {
    if (!step.turn.tryLock()) {
      return false;
    }
    try {
      if (fresh) {
        fresh = false;
        latest = step.controller.save().orElse(null);
      }
    } catch (Throwable e) { // an Error too must leave the loop its thread
      if (!failed) {
        LOG.error("loop {}: the controller could not save its state", loop, e);
      }
      failed = true;
    } finally {
      step.turn.unlock();
    }
    return true;
  }

  @Nullable SavedState latest() {
    return latest;
  }
}
