package rondo.server.runtime.loop;

import java.util.function.BooleanSupplier;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Actuator;
import rondo.server.runtime.tag.Tag;

/**
 * One output's fail-safe value, from when it is due until the device has it. It cannot go stale, so
 * it is the one write that is sent again. Used under its loop's lock.
 */
final class FailSafe {
  /** The least time between two writes that keep it up. */
  private static final long KEEP_UP_NS = 500_000_000;

  private final IoMap.Output output;
  private final double value;
  private final Actuator.Receipt receipt;
  private long sentNs;

  /** Set from a device's thread, which never takes a loop's lock. */
  private volatile boolean confirmed;

  FailSafe(IoMap.Output output, double value, BooleanSupplier permitted) {
    this.output = output;
    this.value = value;
    receipt = Actuator.Receipt.of(failure -> confirmed = failure == null, permitted);
  }

  /** Has the device try it until it is confirmed, whatever the rate limit. */
  void send(long nowNs) {
    confirmed = false;
    sentNs = nowNs;
    output.actuator().send(value, Clock.NEVER, receipt);
  }

  /**
   * Owes it again to a device that may come back with any value, and in a trip, to any that lost
   * it.
   */
  void keepUp(boolean tripped, long nowNs) {
    if (confirmed
        && (output.isOutOfReach() || (tripped && nowNs - sentNs >= KEEP_UP_NS && isLost()))) {
      send(nowNs);
    }
  }

  /** Or cannot be seen to be there. */
  private boolean isLost() {
    Tag tag = output.tag();
    Actuator actuator = output.actuator();
    return !tag.isGood()
        || (actuator.isWriteOnly() && !actuator.writesOnChange())
        || Math.abs(tag.value() - value) > actuator.resolution(value);
  }

  void forget() {
    confirmed = false;
  }

  boolean isConfirmed() {
    return confirmed;
  }
}
