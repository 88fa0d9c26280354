package rondo.server.runtime.loop;

import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import rondo.control.Frame;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.server.runtime.tag.Actuator;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;

/**
 * The guard on one output: every write to the plant passes through here, and is finite and within
 * range and rate limit. The rate limit starts from what was commanded, never from a readback. Used
 * under its loop's lock.
 */
final class OutputGuard {
  final IoMap.Output output;
  final ManualRamp manual = new ManualRamp(this);

  private final Range range;
  private final long periodNs;
  private final long deadlineNs;
  private final Input readback;
  private final Position position;
  private final BooleanSupplier permitted;
  private final @Nullable FailSafe failSafe;
  private final Actuator.Receipt autoReceipt;
  private final String astray;
  private long movedNs = Long.MIN_VALUE / 2;
  private double maxMove;

  /** The actuator that a reload has replaced. */
  private @Nullable Actuator predecessor;

  /** Whether a value that waits in the actuator could be this guard's own. */
  private boolean writing;

  /** Whether the plant was the last to move it. The first write then starts from its position. */
  private boolean handedOver;

  /** Whether nothing has been written since the loop changed its mode. */
  private boolean newMode;

  /** Whether the register has changed meanwhile, and what it held at the last look. */
  private boolean plantWrites;

  private double lastHeld = Double.NaN;

  /** Set from a device's thread, which never takes a loop's lock. */
  private volatile @Nullable String writeFailure;

  OutputGuard(IoMap.Output output, Input readback, LoopConfig config, BooleanSupplier permitted) {
    this.output = output;
    this.readback = readback;
    this.permitted = permitted;
    range = output.tag().spec().range();
    periodNs = config.periodNs();
    deadlineNs = config.deadlineNs();
    position = new Position(range, output.readback());
    Double safe = output.failSafe();
    failSafe = safe == null ? null : new FailSafe(output, safe, permitted);
    autoReceipt = Actuator.Receipt.of(failure -> writeFailure = failure, permitted);
    String reader = readback.tag.equals(output.tag()) ? "its device" : readback.tag.name();
    astray =
        "%s does not follow: %s differs by over %s"
            .formatted(output.tag().name(), reader, Numbers.brief(output.readback().tolerance()));
  }

  boolean isPermitted() {
    return permitted.getAsBoolean();
  }

  /**
   * Looks at what the device holds and where the element is. While nothing is being written, what
   * someone else has put there is where the next move starts.
   *
   * @param plantHasIt whether the plant has been moving it, and is to hand it over
   * @param letGo whether its state gives it to nobody, rather than the permit being unreadable
   */
  void look(OutputSource source, boolean plantHasIt, boolean letGo, long nowNs) {
    Actuator actuator = output.actuator();
    Tag held = output.tag();
    if (predecessor != null && !output.isOutOfReach()) {
      // Only now is its last write sure to have ended. A register that can be read has spoken for
      // itself.
      if (Double.isNaN(actuator.commanded())) {
        actuator.adopt(predecessor.commanded());
      }
      predecessor = null;
    }
    // A plant that writes the register keeps it up to date, and it is then surer than a readback.
    plantWrites =
        plantHasIt
            ? plantWrites || (held.isGood() && Math.abs(held.value() - lastHeld) > 0)
            : plantWrites && handedOver;
    handedOver |= plantHasIt;
    boolean idle =
        handedOver
            || source == OutputSource.NOTHING
            || (source != OutputSource.CONTROLLER && manual.isIdle() && actuator.isMovedByOthers());
    if (idle && held.isGood()) {
      if (source == OutputSource.OPERATOR
          && Math.abs(held.value() - actuator.commanded()) > output.readback().tolerance()) {
        manual.overruled(held.value());
      }
      actuator.adopt(held.value());
    }
    lastHeld = held.isGood() && plantHasIt ? held.value() : Double.NaN;
    if (readback.problem(nowNs) != null) {
      return;
    }
    boolean unknown = Double.isNaN(actuator.commanded()) && !output.isOutOfReach();
    if (Input.isUnwritten(readback.tag)) {
      if (unknown) {
        actuator.adopt(Objects.requireNonNullElse(output.failSafe(), range.low()));
      }
      return;
    }
    // The output's own tag shows a write as soon as it is confirmed, which is no evidence.
    double reading = readback.tag.equals(held) ? actuator.held() : readback.tag.value();
    if (Double.isNaN(reading)) {
      return;
    }
    if (unknown && held.spec().plausible().contains(reading)) {
      actuator.adopt(range.clamp(reading)); // the register shows no number, so this is all there is
    }
    double commanded = actuator.commanded();
    if (plantHasIt || letGo) {
      position.watch(reading, nowNs);
    } else if (!Double.isNaN(commanded)) {
      if (newMode && !handedOver) {
        position.forget();
      }
      position.follow(reading, readback.tag.sampledNs(), commanded, nowNs);
    }
    if (handedOver && plantWrites) {
      position.forget();
    } else if (handedOver && !Double.isNaN(commanded)) {
      actuator.adopt(position.takeOverFrom(commanded));
    }
  }

  /** Why no move can be limited yet; null if one can. */
  @Nullable String unknownOrigin() {
    boolean unknown =
        Double.isFinite(output.ratePerSecond()) && Double.isNaN(output.actuator().commanded());
    return unknown ? output.tag().name() + " " + output.tag().problem() : null;
  }

  /** Tells the controller what is applied, and how far it may move in the step released then. */
  void prepare(Frame frame, long releaseNs) {
    double commanded = output.actuator().commanded();
    if (!Double.isNaN(commanded)) {
      frame.putValue(output.port(), newMode ? commanded : position.applied(commanded));
    }
    maxMove = allowedMove(releaseNs);
    frame.putMove(output.port(), maxMove, output.actuator().resolution(frame.value(output.port())));
  }

  /** A pause saves up no more than one period's travel. */
  private double allowedMove(long nowNs) {
    if (Double.isInfinite(output.ratePerSecond())) {
      return Double.POSITIVE_INFINITY;
    }
    double move = output.ratePerSecond() * Math.max(0, Math.min(periodNs, nowNs - movedNs)) / 1e9;
    // In whole steps of a coarse register, or rounding would carry a move over the limit.
    double step = output.actuator().resolution(output.actuator().commanded());
    return step > 1e-3 * move ? step * Math.floor(move / step + 1e-6) : move;
  }

  /**
   * The controller's finite result as it would be written.
   *
   * @param share how much of the way to it to go, which is less than 1 just after a take-over
   */
  double guarded(Frame frame, double share) {
    Double safe = output.failSafe();
    if (frame.isMadeSafe() && safe != null) {
      return safe;
    }
    double wanted = frame.result(output.port());
    double commanded = output.actuator().commanded();
    if (share < 1 && !Double.isNaN(commanded) && !isBoolean()) {
      wanted = commanded + share * (range.clamp(wanted) - commanded);
    }
    return limited(wanted, maxMove);
  }

  /** The range wins over the rate limit, should the plant have left the output outside it. */
  private double limited(double wanted, double move) {
    double value =
        range.clamp(Double.isInfinite(move) ? wanted : output.actuator().toward(wanted, move));
    return isBoolean() ? Math.rint(value) : value;
  }

  private boolean isBoolean() {
    return output.tag().spec().type() == TagSpec.Type.BOOLEAN;
  }

  /** Writes the controller's result, if it can leave by the deadline. */
  void writeAuto(double guarded, long releaseNs) {
    movedNs = releaseNs;
    wrote();
    output.actuator().send(guarded, releaseNs + deadlineNs, autoReceipt);
  }

  /** The next value of a manual ramp, which is to be written now. */
  double moveToward(double target, long nowNs) {
    double value = limited(target, allowedMove(nowNs));
    movedNs = nowNs;
    wrote();
    return value;
  }

  private void wrote() {
    handedOver = false;
    newMode = false;
  }

  boolean hasRested(long nowNs) {
    return nowNs - movedNs >= periodNs;
  }

  /** Why the last write in Auto failed, once; else null. */
  @Nullable String takeWriteFailure() {
    String failure = writeFailure;
    if (failure == null) {
      return null;
    }
    writeFailure = null;
    return output.tag().name() + " was not written: " + failure;
  }

  /** Gives the output to another source. Nothing that the last one asked for may still go out. */
  void select(OutputSource source, long nowNs) {
    if (writing) {
      output.actuator().cancel();
    }
    writing = source != OutputSource.NOTHING;
    writeFailure = null;

    if (failSafe != null && source == OutputSource.FAIL_SAFE) {
      handedOver = false;
      failSafe.send(nowNs);
    } else if (failSafe != null) {
      failSafe.forget();
    }
  }

  /** The loop has changed its mode, and is to go on from the command. */
  void forgetPosition() {
    newMode = true;
  }

  /** Carries on a manual ramp, or keeps a fail-safe value up. */
  void carryOn(OutputSource source, boolean tripped, long nowNs) {
    if (source == OutputSource.OPERATOR) {
      manual.carryOn(nowNs);
    } else if (source == OutputSource.FAIL_SAFE && failSafe != null) {
      failSafe.keepUp(tripped, nowNs);
    }
  }

  /** Whether it has a fail-safe value, which the device has not confirmed since it was last due. */
  boolean lacksFailSafe() {
    return failSafe != null && !failSafe.isConfirmed();
  }

  /** What an operator must know of it; null if nothing. */
  @Nullable String fault() {
    return position.isAstray() ? astray : manual.stoppedShort();
  }

  /** A reload must not earn it a second move in one period, end its ramp or clear its fault. */
  void continueFrom(OutputGuard old) {
    movedNs = old.movedNs;
    predecessor = old.predecessor != null ? old.predecessor : old.output.actuator();
    handedOver = old.handedOver;
    newMode = old.newMode;
    plantWrites = old.plantWrites;
    manual.continueFrom(old.manual);
    if (old.readback.tag.name().equals(readback.tag.name())) {
      position.continueFrom(old.position);
    }
  }
}
