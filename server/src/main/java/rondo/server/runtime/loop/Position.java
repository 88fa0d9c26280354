package rondo.server.runtime.loop;

import rondo.math.Range;

/**
 * Where an output's final element is, as far as its readback can be believed, and whether it
 * follows what was commanded. A readback may be wrong, so it can hold a controller back but never
 * pull it along. Used under its loop's lock.
 */
final class Position {
  /** In tolerances: more than one, so that a readback is reported before it can do harm. */
  private static final double SLACK = 1.5;

  private final Range range;
  private final double tolerance;
  private final long delayNs;

  private double believed = Double.NaN;

  /** How far that was from the command, at the last reading. */
  private double lag;

  /** What the reading is off by, if the element has been following all along. */
  private double offset;

  /** The reading that it must come nearer from, and since when. */
  private double mark = Double.NaN;

  private long markNs;
  private boolean astray;

  Position(Range range, IoMap.Readback readback) {
    this.range = range;
    tolerance = readback.tolerance();
    delayNs = readback.delayNs();
  }

  /** A good reading while someone else has the element, which may then be anywhere in its range. */
  void watch(double reading, long nowNs) {
    believed = Math.abs(reading - range.clamp(reading)) <= tolerance ? reading : Double.NaN;
    lag = 0;
    offset = 0;
    forgive(reading, nowNs);
  }

  /** A good reading while the loop has it. It is believed as far as it is on its way. */
  void follow(double reading, long sampledNs, double commanded, long nowNs) {
    double gap = Math.abs(reading - commanded);
    if (Double.isNaN(believed)) {
      believed = commanded;
      offset = reading - commanded;
    }
    double followed = between(believed, commanded, reading - offset);
    boolean leapt = Math.abs(reading - offset - followed) > tolerance;
    believed = between(leapt ? believed : followed, commanded, reading);
    offset = leapt ? reading - believed : offset;
    lag = commanded - believed;

    if (Double.isNaN(mark) || gap <= tolerance) {
      forgive(reading, nowNs);
    } else if (Math.abs(mark - commanded) - gap >= tolerance / 5) {
      mark = reading;
      markNs = nowNs;
    } else if (Math.abs(reading - mark) > tolerance) {
      mark = reading;
    }
    astray |= tolerance > 0 && sampledNs - markNs >= delayNs;
  }

  private static double between(double one, double other, double value) {
    return Math.max(Math.min(one, other), Math.min(Math.max(one, other), value));
  }

  /** Starts the time that it has to follow afresh. */
  private void forgive(double reading, long nowNs) {
    mark = reading;
    markNs = nowNs;
    astray = false;
  }

  /** Takes it to be at the command, so that whoever gets it next goes on from there. */
  void forget() {
    believed = Double.NaN;
    lag = 0;
  }

  /** Whether it has come no nearer for the whole delay, and is still beyond the tolerance. */
  boolean isAstray() {
    return astray;
  }

  /** What the controller is told: the command, but no further than the slack from the position. */
  double applied(double commanded) {
    return commanded - Math.signum(lag) * Math.max(0, Math.abs(lag) - SLACK * tolerance);
  }

  /** Where to take over from a plant that has been moving it, with its register at {@code held}. */
  double takeOverFrom(double held) {
    lag = 0;
    return Math.abs(believed - held) > tolerance ? range.clamp(believed) : held;
  }

  void continueFrom(Position old) {
    believed = old.believed;
    lag = old.lag;
    offset = old.offset;

    mark = old.mark;
    markNs = old.markNs;
    astray = old.astray;
  }
}
