package rondo.server.runtime.loop;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rondo.math.Numbers;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.PendingWrite;
import rondo.server.runtime.tag.Quality;

/**
 * An operator's value for one output, approached by one move in each period. Used under its loop's
 * lock.
 */
final class ManualRamp {
  private final OutputGuard guard;
  private final PendingWrite pending = new PendingWrite();
  private CompletableFuture<Outcome> move = Outcome.ACCEPTED.now();

  /** NaN once it has arrived or been given up. */
  private double target = Double.NaN;

  private boolean lastMove;

  /** Whether an entry has arrived in this spell of Manual. */
  private boolean entered;

  /** Whether the operator has been told that it is under way, and must hear if it stops. */
  private boolean underWay;

  private @Nullable String stoppedShort;

  ManualRamp(OutputGuard guard) {
    this.guard = guard;
  }

  /** The outcome is that of the first move. */
  CompletableFuture<Outcome> start(double newTarget, long nowNs) {
    target = newTarget;
    underWay = false;
    stoppedShort = null;
    moveOn(nowNs);
    return move;
  }

  private void moveOn(long nowNs) {
    IoMap.Output output = guard.output;
    if (output.isOutOfReach() || guard.unknownOrigin() != null) {
      move = Outcome.ofDelivery(output.tag().name() + " " + output.tag().problem()).now();
      return;
    }
    double value = guard.moveToward(target, nowNs);
    lastMove = value == target;
    move = pending.send(output.actuator(), value, nowNs, guard::isPermitted);
  }

  void carryOn(long nowNs) {
    if (Double.isNaN(target) || !move.isDone()) {
      return;
    }
    if (!move.join().isAccepted()) {
      stop(move.join().reason());
    } else if (lastMove) {
      entered = true;
      target = Double.NaN;
    } else {
      underWay = true;
      // After a reload the tag may have yet to be read.
      if (guard.hasRested(nowNs) && guard.output.tag().quality() != Quality.WAITING) {
        moveOn(nowNs);
      }
    }
  }

  /** Gives it up, for a reason that the operator must hear. */
  void stop(String why) {
    if (underWay && !Double.isNaN(target)) {
      stoppedShort =
          "%s stopped short of %s: %s"
              .formatted(guard.output.tag().name(), Numbers.brief(target), why);
    }
    target = Double.NaN;
    pending.abandon(why);
  }

  /** Something else has changed the register. After an entry of the operator's, that is news. */
  void overruled(double value) {
    if (entered) {
      stoppedShort =
          "%s was changed to %s by something else"
              .formatted(guard.output.tag().name(), Numbers.brief(value));
    }
  }

  /** Gives it up, because the operator has chosen another mode or the loop has tripped. */
  void cancel() {
    entered = false;
    underWay = false;
    stoppedShort = null;
    stop("the loop left Manual before the device confirmed it");
  }

  boolean isIdle() {
    return Double.isNaN(target);
  }

  /** Why the last value was not reached, until there is another. */
  @Nullable String stoppedShort() {
    return stoppedShort;
  }

  /** Carries on over a reload. */
  void continueFrom(ManualRamp old) {
    boolean accepted = old.underWay || (old.move.isDone() && old.move.join().isAccepted());
    boolean arrived = old.lastMove && old.move.isDone() && old.move.join().isAccepted();
    target =
        accepted && !arrived ? guard.output.tag().spec().range().clamp(old.target) : Double.NaN;
    underWay = true;
    entered = old.entered;
    stoppedShort = old.stoppedShort;
  }

  /** Leaves its target for a successor. */
  void retire() {
    pending.abandon("a reload changed the loop before the device confirmed it");
  }
}
