package rondo.server.runtime.loop;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rondo.control.Frame;
import rondo.math.Range;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.PendingWrite;
import rondo.server.runtime.tag.Actuator;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;

/**
 * The guard on one output: every write to the plant passes through here, and is finite and within
 * range and rate limit. Used under its loop's lock.
 */
final class OutputGuard {
  final IoMap.Output drive;
  private final Range range;
  private final long periodNs;
  private final long deadlineNs;
  private final PendingWrite manual = new PendingWrite();
  private final Actuator.Receipt autoReceipt;
  private final Actuator.Receipt failSafeReceipt;

  long movedNs = Long.MIN_VALUE / 2;
  private double maxMove;
  private double manualTarget = Double.NaN;
  private CompletableFuture<Outcome> manualMove = Outcome.ACCEPTED.now();
  private long failSafeRetryNs = Clock.NEVER;

  // Set from a device's thread, which never takes a loop's lock.
  private volatile @Nullable String writeFailure;
  private volatile boolean failSafeConfirmed;

  OutputGuard(IoMap.Output drive, LoopConfig config) {
    this.drive = drive;
    range = drive.tag().spec().range();
    periodNs = config.periodNs();
    deadlineNs = config.deadlineNs();
    autoReceipt = failure -> writeFailure = failure;
    failSafeReceipt = failure -> failSafeConfirmed = failure == null;
  }

  /** Tells the controller how far the output may move in the step released at this time. */
  void prepare(Frame frame, long releaseNs) {
    maxMove = allowedMove(releaseNs);
    frame.putMove(drive.port(), maxMove, drive.actuator().resolution(frame.value(drive.port())));
  }

  /** A pause saves up no more than one period's travel. */
  private double allowedMove(long nowNs) {
    return Double.isInfinite(drive.ratePerSecond())
        ? Double.POSITIVE_INFINITY
        : drive.ratePerSecond() * Math.max(0, Math.min(periodNs, nowNs - movedNs)) / 1e9;
  }

  /** The controller's finite result as it would be written. */
  double guarded(Frame frame) {
    Double failSafe = drive.failSafe();
    return frame.isMadeSafe() && failSafe != null
        ? failSafe
        : limited(frame.result(drive.port()), frame.value(drive.port()), maxMove);
  }

  /** The range wins over the rate limit, should the output have been found outside it. */
  private double limited(double wanted, double applied, double move) {
    double value = range.clamp(Math.max(applied - move, Math.min(applied + move, wanted)));
    return drive.tag().spec().type() == TagSpec.Type.BOOLEAN ? Math.rint(value) : value;
  }

  /** Writes the controller's result, if it can leave by the deadline. */
  void writeAuto(double guarded, long releaseNs) {
    movedNs = releaseNs;
    drive.actuator().send(guarded, releaseNs + deadlineNs, autoReceipt);
  }

  /** Why the last write in Auto failed, once; else null. */
  @Nullable String takeWriteFailure() {
    String failure = writeFailure;
    if (failure == null) {
      return null;
    }
    writeFailure = null;
    return drive.tag().name() + " was not written: " + failure;
  }

  /** Moves toward an operator's value. The outcome is that of the first move. */
  CompletableFuture<Outcome> writeManual(double target, long nowNs) {
    manualTarget = target;
    return moveManually(nowNs);
  }

  private CompletableFuture<Outcome> moveManually(long nowNs) {
    // A failed position sensor must not take Manual away: ramp from the register itself then.
    Tag origin = drive.readback().isGood() ? drive.readback() : drive.tag();
    String problem = origin.problem();
    boolean ramps = Double.isFinite(drive.ratePerSecond());
    if (problem != null && (ramps || isOutOfReach())) {
      manualTarget = Double.NaN;
      return Outcome.ofDelivery(origin.name() + " " + problem).now();
    }
    double value = ramps ? limited(manualTarget, origin.value(), allowedMove(nowNs)) : manualTarget;
    manualTarget = value == manualTarget ? Double.NaN : manualTarget;
    movedNs = nowNs;
    manualMove = manual.send(drive.actuator(), value, nowNs);
    return manualMove;
  }

  /** Starts driving the output to its fail-safe value, whatever the rate limit. */
  void failSafe(long nowNs) {
    if (drive.failSafe() != null) {
      failSafeConfirmed = false;
      sendFailSafe(nowNs);
    }
  }

  private void sendFailSafe(long nowNs) {
    failSafeRetryNs = nowNs + PendingWrite.PATIENCE_NS;
    drive.actuator().send(requireNonNull(drive.failSafe()), failSafeRetryNs, failSafeReceipt);
  }

  /** Whether a fail-safe value is owed that the device has not confirmed. */
  boolean owesFailSafe() {
    return failSafeRetryNs != Clock.NEVER && !failSafeConfirmed;
  }

  /** Carries on a manual ramp, or a fail-safe value that has not arrived. */
  void supervise(long nowNs) {
    if (!Double.isNaN(manualTarget) && nowNs - movedNs >= periodNs && manualMove.isDone()) {
      if (manualMove.join().isAccepted()) {
        manualMove = moveManually(nowNs);
      } else {
        manualTarget = Double.NaN;
      }
    }
    if (failSafeRetryNs == Clock.NEVER) {
      return;
    }
    if (isOutOfReach()) {
      // The device may come back with any value: look again as soon as it has been read.
      failSafeConfirmed = false;
      failSafeRetryNs = nowNs;
    } else if (!failSafeConfirmed && nowNs >= failSafeRetryNs) {
      double failSafe = requireNonNull(drive.failSafe());
      failSafeConfirmed =
          drive.tag().isGood()
              && Math.abs(drive.tag().value() - failSafe)
                  <= drive.actuator().resolution(failSafe) / 2;
      if (!failSafeConfirmed) {
        sendFailSafe(nowNs);
      }
    }
  }

  /** A register that only reads badly, as when it holds NaN, can still be written. */
  private boolean isOutOfReach() {
    Quality quality = drive.tag().quality();
    return quality == Quality.WAITING
        || quality == Quality.NO_CONNECTION
        || quality == Quality.STALE;
  }

  /** The mode changed: nothing that the old one asked for may still go out. */
  void release() {
    drive.actuator().cancel();
    manual.abandon("the loop left Manual before the device confirmed it");
    manualTarget = Double.NaN;
    failSafeRetryNs = Clock.NEVER;
    writeFailure = null;
  }
}
