package rondo.server.runtime.loop;

import rondo.math.Range;

/**
 * Where an output's final element is, as far as its readback can be believed, and whether it
 * follows what was commanded. A readback may be wrong, so it can hold a controller back but never
 * pull it along. Used under its loop's lock.
 */
final class Position {
  private final Range range;
  private final double tolerance;
  private final long delayNs;

  private double believed = Double.NaN;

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
    forgive(reading, nowNs);
  }

  /** A good reading while the loop has it. It is believed as far as it is on its way. */
  void follow(double reading, long sampledNs, double commanded, long nowNs) {
    double from = Double.isNaN(believed) ? commanded : believed;
    believed = Math.max(Math.min(from, commanded), Math.min(Math.max(from, commanded), reading));
    double gap = Math.abs(reading - commanded);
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

  /** Starts the time that it has to follow afresh. */
  private void forgive(double reading, long nowNs) {
    mark = reading;
    markNs = nowNs;
    astray = false;
  }

  /** Takes it to be at the command, so that whoever gets it next goes on from there. */
  void forget() {
    believed = Double.NaN;
  }

  /** Whether it has come no nearer for the whole delay, and is still beyond the tolerance. */
  boolean isAstray() {
    return astray;
  }

  /**
   * What the controller is told: the command up to 1.5 tolerances, so that an offset does no harm
   * before it is reported, and the position beyond 3, so that nothing winds up. A line joins them.
   */
  double applied(double commanded) {
    double gap = Double.isNaN(believed) ? 0 : believed - commanded;
    if (Math.abs(gap) >= 3 * tolerance) {
      return commanded + gap;
    }
    return commanded + Math.signum(gap) * 2 * Math.max(0, Math.abs(gap) - 1.5 * tolerance);
  }

  /** Where to take over from a plant that has been moving it, with its register at {@code held}. */
  double takeOverFrom(double held) {
    return Math.abs(believed - held) > tolerance ? range.clamp(believed) : held;
  }

  void continueFrom(Position old) {
    believed = old.believed;
    mark = old.mark;
    markNs = old.markNs;
    astray = old.astray;
  }
}
