package rondo.server.runtime.device;

/**
 * What was last commanded at one place in a device, kept apart from what it reads: a device may
 * round a value, and a write that got no answer may or may not have arrived. Its channel guards it.
 */
final class Commanded {
  /** The last value that is known to have arrived. */
  double value = Double.NaN;

  /** A value that is on the wire, or that got no answer; otherwise NaN. */
  double unsure = Double.NaN;

  boolean movedByOthers;

  /** What the device made of the value: the first reading after it. */
  private double held = Double.NaN;

  /** NaN until there is one after the last write. */
  double lastReading = Double.NaN;

  void set(double newValue) {
    value = newValue;
    unsure = Double.NaN;
    held = Double.NaN;
    lastReading = Double.NaN;
    movedByOthers = false;
  }

  /** No write is on the wire during a read, so this settles one that got no answer. */
  void read(double reading) {
    if (Double.isNaN(value)) {
      set(reading);
    } else if (reading != lastReading && Math.abs(reading - unsure) < Math.abs(reading - value)) {
      set(unsure);
    }
    unsure = Double.NaN;
    lastReading = reading;
    held = Double.isNaN(held) ? reading : held;
    movedByOthers = reading != held;
  }

  /** Goes on from a value that someone else has set. It is expected in the device from now on. */
  void adopt(double newValue) {
    value = newValue;
    held = newValue;
    movedByOthers = false;
  }

  /** Within one move of each value that could be the last to arrive. {@code waiting} may be NaN. */
  double toward(double wanted, double move, double waiting) {
    double sent = Double.isNaN(unsure) ? value : unsure;
    double latest = Double.isNaN(waiting) ? sent : waiting;
    double low = Math.max(value, Math.max(sent, latest)) - move;
    double high = Math.min(value, Math.min(sent, latest)) + move;
    return low > high ? latest : Math.max(low, Math.min(high, wanted));
  }
}
