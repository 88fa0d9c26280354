package rondo.server.runtime.loop;

import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.control.Controller;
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
  private final Controller<?> controller;
  private final ReentrantLock copying = new ReentrantLock();
  private volatile boolean wanted;
  private volatile boolean fresh;
  private volatile @Nullable SavedState latest;
  private long dueNs;
  private boolean failed;

  Checkpoints(String loop, Controller<?> controller) {
    this.loop = loop;
    this.controller = controller;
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

  /** From any thread, while no step runs or can start. */
  void copy() {
    if (!fresh || !copying.tryLock()) {
      return;
    }
    try {
      fresh = false;
      latest = controller.save().orElse(null);
    } catch (RuntimeException e) {
      if (!failed) {
        LOG.error("loop {}: the controller could not save its state", loop, e);
      }
      failed = true;
    } finally {
      copying.unlock();
    }
  }

  @Nullable SavedState latest() {
    return latest;
  }
}
