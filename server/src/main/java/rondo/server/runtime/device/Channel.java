package rondo.server.runtime.device;

import org.jspecify.annotations.Nullable;
import rondo.math.Range;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Actuator;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;

/**
 * One tag of a device: it judges what is read, and holds the one value that waits to be written.
 */
public final class Channel implements Actuator {

  /** A value on its way out. */
  record Write(Channel channel, double value, Receipt receipt, long number, long expiresNs) {}

  private final Device device;
  private final Tag tag;
  private final Driver.Point point;
  private final Handling handling;
  private final double[] badReadings;
  private Range plausible;
  private volatile Driver.Use use = Driver.Use.INPUT;

  // Guarded by this object, under whose lock no other is taken.
  private final Commanded commanded = new Commanded();
  private @Nullable Receipt receipt;
  private double value;
  private long expiresNs;
  private long sends;
  private long cancelledUpTo;

  /** A value that is tried until confirmed has had its try for this scan. */
  private boolean tried;

  /** Its last request failed, so it goes alone until one succeeds. For the device's thread. */
  boolean suspect;

  /** The connection on which its last write was confirmed. */
  private long writtenOn;

  Channel(Device device, Tag tag, Driver.Point point, Handling handling) {
    this.handling = handling;
    badReadings =
        handling.badValues().stream().mapToDouble(point.coding().scaling()::toValue).toArray();
    this.device = device;
    this.tag = tag;
    this.point = point;
    plausible = tag.spec().plausible();
  }

  public Tag tag() {
    return tag;
  }

  public Device device() {
    return device;
  }

  public Driver.Point point() {
    return point;
  }

  /** A loop's output that is found outside its range is not bad: it must be brought back. */
  public void useAsOutput(boolean ofLoop) {
    plausible = ofLoop ? Range.ANY : plausible;
    use = use == Driver.Use.TRIGGER ? use : Driver.Use.OUTPUT;
  }

  /** A trigger is read first in a scan, so that the rest of that scan is no older. */
  public void useAsTrigger() {
    use = Driver.Use.TRIGGER;
  }

  Driver.Use use() {
    return isWriteOnly() ? Driver.Use.WRITE_ONLY : use;
  }

  @Override
  public boolean isWriteOnly() {
    return handling.writeOnly();
  }

  @Override
  public boolean writesOnChange() {
    return handling.onChange();
  }

  /**
   * A write-only tag shows its last write while that connection lasts: a new one may follow a
   * reboot.
   */
  void keepLastWrite(long nowNs) {
    if ((tag.quality() == Quality.GOOD || tag.quality() == Quality.STALE)
        && writtenOn == device.driver().connections()) {
      tag.set(tag.value(), nowNs);
    } else {
      tag.setBad(
          Quality.OUT_OF_SERVICE, "is write-only, and has not been written on this connection");
    }
  }

  void accept(double reading, long sampledNs) {
    if (!Double.isFinite(reading)) {
      tag.setBad(Quality.SENSOR_FAILURE, "reads as " + reading);
    } else if (isBadValue(reading)) {
      tag.setBad(Quality.SENSOR_FAILURE, "reads as one of its bad_values");
    } else if (!plausible.contains(reading)) {
      tag.setBad(reading, Quality.OUT_OF_RANGE, "reads outside its range, " + tag.spec().range());
    } else {
      synchronized (this) {
        commanded.read(reading);
      }
      tag.set(reading, sampledNs);
    }
  }

  private boolean isBadValue(double reading) {
    boolean bad = false;
    for (double badReading : badReadings) {
      bad |= reading == badReading;
    }
    return bad;
  }

  @Override
  public void send(double newValue, long newExpiresNs, Receipt newReceipt) {
    synchronized (this) {
      value = newValue;
      expiresNs = newExpiresNs;
      receipt = newReceipt;
      sends++;
      tried = false;
    }
    device.announceWrite();
  }

  @Override
  public synchronized void cancel() {
    receipt = null;
    cancelledUpTo = sends;
  }

  @Override
  public double resolution(double near) {
    return point.coding().resolution(near);
  }

  @Override
  public synchronized double commanded() {
    return commanded.value;
  }

  @Override
  public synchronized double toward(double wanted, double move) {
    return commanded.toward(wanted, move, receipt == null ? Double.NaN : onWire());
  }

  @Override
  public synchronized double held() {
    return commanded.lastReading;
  }

  @Override
  public synchronized boolean isMovedByOthers() {
    return commanded.movedByOthers;
  }

  @Override
  public synchronized void adopt(double adopted) {
    commanded.adopt(adopted);
  }

  synchronized boolean isWaiting() {
    return receipt != null && !tried;
  }

  /** Whether it has a value that is tried until it is confirmed. */
  synchronized boolean insists() {
    return receipt != null && expiresNs == Clock.NEVER;
  }

  /** Takes the waiting value for the wire. Null if there is none, or it may not or need not go. */
  @Nullable Write take(long nowNs) {
    Write write;
    boolean known;
    synchronized (this) {
      if (receipt == null || tried) {
        return null;
      }
      write = new Write(this, onWire(), receipt, sends, expiresNs);
      receipt = insists() ? receipt : null;
      tried = true;
      known = Double.isNaN(commanded.unsure);
      commanded.unsure = write.value();
    }
    String objection = objection(write, nowNs);
    if (objection != null) {
      failed(write, objection, true);
    } else if (writesOnChange()
        && known
        && holds(write)
        && !(isWriteOnly() && write.expiresNs() == Clock.NEVER)) {
      confirmed(write, tag.sampledNs());
    } else {
      return write;
    }
    return null;
  }

  /** Why it may not leave now; null if it may. */
  @Nullable String objection(Write write, long nowNs) {
    if (isCancelled(write)) {
      return "it was withdrawn";
    }
    if (nowNs > write.expiresNs()) {
      return "it could not be sent in time";
    }
    return write.receipt().isPermitted() ? null : "the plant gives no permit";
  }

  private synchronized boolean isCancelled(Write write) {
    return write.number() <= cancelledUpTo;
  }

  private boolean holds(Write write) {
    return tag.isGood() && tag.value() == write.value();
  }

  void confirmed(Write write, long sentNs) {
    synchronized (this) {
      commanded.set(write.value());

      receipt = write.number() == sends ? null : receipt;
    }
    suspect = false;
    writtenOn = device.driver().connections();
    // The write itself may have taught the driver a write-only point's type.
    tag.set(isWriteOnly() ? point.coding().quantise(write.value()) : write.value(), sentNs);
    write.receipt().settled(null);
  }

  /** {@code surely} says that it is known not to have arrived. */
  void failed(Write write, String why, boolean surely) {
    synchronized (this) {
      commanded.unsure = surely ? Double.NaN : commanded.unsure;
    }
    if (!surely && tag.quality() != Quality.NO_CONNECTION) {
      tag.setBad(
          isWriteOnly() ? Quality.OUT_OF_SERVICE : Quality.NO_CONNECTION,
          "is unknown, as its last write got no answer");
    }
    if (!isCancelled(write)) {
      write.receipt().settled(why);
    }
  }

  /** After a scan, gives an unconfirmed value another try, unless the device now holds it. */
  void retry() {
    Write write;
    synchronized (this) {
      if (receipt == null || !tried) {
        return;
      }
      write = new Write(this, onWire(), receipt, sends, expiresNs);
      tried = false;
    }
    if (!isWriteOnly() && holds(write)) {
      confirmed(write, tag.sampledNs());
    } else {
      device.announceWrite();
    }
  }

  private double onWire() {
    return withinRange(point.coding().quantise(value));
  }

  /** Rounding to a register's steps must not carry a value over the end of its range. */
  private double withinRange(double quantised) {
    double excess = quantised - tag.spec().range().clamp(quantised);
    double step = resolution(quantised);
    return Math.abs(excess) <= 1e-6 * step
        ? quantised
        : point.coding().quantise(quantised - Math.copySign(step, excess));
  }
}
