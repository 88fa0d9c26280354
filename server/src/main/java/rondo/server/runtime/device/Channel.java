package rondo.server.runtime.device;

import org.jspecify.annotations.Nullable;
import rondo.math.Range;
import rondo.server.runtime.tag.Actuator;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;

/**
 * One tag of a device: it judges what is read, and holds the one value that waits to be written.
 */
public final class Channel implements Actuator {
  /**
   * Of the span. A healthy transmitter reads a little beyond its range, a failed one far beyond.
   */
  private static final double OVER_RANGE = 0.05;

  /** A value on its way out. */
  record Write(Channel channel, double value, Receipt receipt) {}

  private final Device device;
  private final Tag tag;
  private final Driver.Point point;
  private Range plausible;
  private volatile Driver.Use use = Driver.Use.INPUT;

  private @Nullable Receipt receipt;
  private double value;
  private long expiresNs;

  Channel(Device device, Tag tag, Driver.Point point) {
    this.device = device;
    this.tag = tag;
    this.point = point;
    Range range = tag.spec().range();
    plausible =
        new Range(
            range.low() - OVER_RANGE * range.span(), range.high() + OVER_RANGE * range.span());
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

  /** An output that is found outside its range is not bad: it must be brought back. */
  public void useAsOutput() {
    plausible = Range.ANY;
    use = use == Driver.Use.TRIGGER ? use : Driver.Use.OUTPUT;
  }

  /** A trigger is read first in a scan, so that the rest of that scan is no older. */
  public void useAsTrigger() {
    use = Driver.Use.TRIGGER;
  }

  Driver.Use use() {
    return use;
  }

  void accept(double reading, long sampledNs) {
    if (!Double.isFinite(reading)) {
      tag.setBad(Quality.SENSOR_FAILURE, "reads as " + reading);
    } else if (!plausible.contains(reading)) {
      tag.setBad(reading, Quality.OUT_OF_RANGE, "reads outside its range, " + tag.spec().range());
    } else {
      tag.set(reading, sampledNs);
    }
  }

  @Override
  public void send(double newValue, long newExpiresNs, Receipt newReceipt) {
    synchronized (this) {
      value = newValue;
      expiresNs = newExpiresNs;
      receipt = newReceipt;
    }
    device.announceWrite();
  }

  @Override
  public synchronized void cancel() {
    receipt = null;
  }

  @Override
  public double resolution(double near) {
    return point.resolution(near);
  }

  synchronized boolean isWaiting() {
    return receipt != null;
  }

  /**
   * Takes the waiting value, which is then never sent again. Null if there is none, or it has
   * expired.
   */
  @Nullable Write take(long nowNs) {
    Write write;
    synchronized (this) {
      if (receipt == null) {
        return null;
      }
      write = new Write(this, withinRange(point.quantise(value)), receipt);
      receipt = null;
      if (nowNs <= expiresNs) {
        return write;
      }
    }
    write.receipt().settled("it could not be sent in time");
    return null;
  }

  /** Rounding to a register's steps must not carry a value over the end of its range. */
  private double withinRange(double quantised) {
    double excess = quantised - tag.spec().range().clamp(quantised);
    double step = point.resolution(quantised);
    return Math.abs(excess) <= 1e-6 * step
        ? quantised
        : point.quantise(quantised - Math.copySign(step, excess));
  }
}
