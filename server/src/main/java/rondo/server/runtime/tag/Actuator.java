package rondo.server.runtime.tag;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Clock;

/**
 * The way to set a tag at its source. It never blocks, and holds at most one value not yet sent. It
 * also knows what was commanded, which need not be what the tag reads.
 */
public interface Actuator {
  /** Hears how a write ended, on any thread. One that was replaced or cancelled is not reported. */
  interface Receipt {
    /** Called with null if the write was confirmed, else with why it was not. */
    void settled(@Nullable String failure);

    /** Asked just before the value leaves. */
    default boolean isPermitted() {
      return true;
    }

    /** One that hears the same, and has its write wait for this permit. */
    static Receipt of(Receipt hearer, BooleanSupplier permitted) {
      return new Receipt() {
        @Override
        public void settled(@Nullable String failure) {
          hearer.settled(failure);
        }

        @Override
        public boolean isPermitted() {
          return permitted.getAsBoolean();
        }
      };
    }
  }

  /**
   * Sends a value once, in place of any still waiting, unless {@code expiresNs} passes first. One
   * that {@link Clock#NEVER} expires is tried after each scan, until it is confirmed.
   */
  void send(double value, long expiresNs, Receipt receipt);

  /** Drops a value that is still waiting. */
  default void cancel() {}

  /** The smallest change that the source can hold, near {@code value}. */
  default double resolution(double value) {
    return 0;
  }

  /** The last value that arrived or was adopted, or else the first that was read; or NaN. */
  double commanded();

  /** The nearest to {@code wanted} that is within one move of whichever value arrives before it. */
  default double toward(double wanted, double move) {
    return Math.max(commanded() - move, Math.min(commanded() + move, wanted));
  }

  /** What the source has been seen to hold since the last write; NaN if nothing yet. */
  default double held() {
    return commanded();
  }

  /** Whether someone else has changed the source since the last write. */
  default boolean isMovedByOthers() {
    return false;
  }

  /** Whether nothing can be seen of what the source holds. */
  default boolean isWriteOnly() {
    return false;
  }

  /** Whether it should be spared writes that change nothing. */
  default boolean writesOnChange() {
    return false;
  }

  /** Takes a value as if it had been commanded. */
  default void adopt(double value) {}

  /** The actuator of a tag that the server itself holds. */
  static Actuator inMemory(Tag tag) {
    return new Actuator() {
      @Override
      public void send(double value, long expiresNs, Receipt receipt) {
        tag.set(value);
        receipt.settled(null);
      }

      @Override
      public double commanded() {
        return tag.value();
      }
    };
  }
}
