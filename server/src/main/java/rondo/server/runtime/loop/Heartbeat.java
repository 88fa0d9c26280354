package rondo.server.runtime.loop;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import rondo.math.Range;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Actuator;

/**
 * Tells the plant that a loop is fit to be trusted, by counting through a tag's range; a bool
 * toggles. Used under its loop's lock.
 */
final class Heartbeat {
  private final IoMap.Pulse pulse;
  private final Range range;
  private final long everyNs;
  private final Actuator.Receipt receipt;
  private long nextNs = Clock.NEVER;

  // Set from a device's thread.
  private volatile @Nullable String failure;

  Heartbeat(IoMap.Pulse pulse, long everyNs, BooleanSupplier permitted) {
    this.pulse = pulse;
    this.everyNs = everyNs;
    range = pulse.tag().spec().range();
    receipt = Actuator.Receipt.of(why -> failure = why, permitted);
  }

  void update(boolean fit, long nowNs) {
    if (!fit) {
      if (nextNs != Clock.NEVER) {
        pulse.actuator().cancel();
      }
      nextNs = Clock.NEVER;
      failure = null;
    } else if (nextNs == Clock.NEVER || nowNs >= nextNs) {
      nextNs = nextNs == Clock.NEVER ? nowNs : nextNs;
      nextNs += ((nowNs - nextNs) / everyNs + 1) * everyNs;
      // One on from what the plant holds, so that the first beat after a restart is a change too.
      double count = Math.floor(pulse.tag().value()) + 1;
      if (pulse.tag().isGood() || Input.isUnwritten(pulse.tag())) {
        pulse
            .actuator()
            .send(range.contains(count) ? count : Math.ceil(range.low()), nowNs + everyNs, receipt);
      }
    }
  }

  long nextNs() {
    return nextNs;
  }

  /** Why the last beat did not arrive; null if it did. */
  @Nullable String failure() {
    String why = failure;
    return why == null ? null : pulse.tag().name() + " was not written: " + why;
  }
}
