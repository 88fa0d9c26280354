package rondo.server.runtime.tag;

import org.jspecify.annotations.Nullable;

/**
 * The way to set a tag at its source. It never blocks, and holds at most one value not yet sent.
 */
public interface Actuator {
  /**
   * Hears how a write ended, on any thread. A write that was replaced or cancelled is not reported.
   */
  interface Receipt {
    /** Called with null if the write was confirmed, else with why it was not. */
    void settled(@Nullable String failure);
  }

  /** Sends a value once, in place of any still waiting, unless {@code expiresNs} passes first. */
  void send(double value, long expiresNs, Receipt receipt);

  /** Drops a value that is still waiting. */
  void cancel();

  /** The smallest change that the source can hold, near {@code value}. */
  double resolution(double value);

  /** The actuator of a tag that the server itself holds. */
  static Actuator inMemory(Tag tag) {
    return new Actuator() {
      @Override
      public void send(double value, long expiresNs, Receipt receipt) {
        tag.set(value);
        receipt.settled(null);
      }

      @Override
      public void cancel() {}

      @Override
      public double resolution(double value) {
        return 0;
      }
    };
  }
}
