package rondo.control.mpc;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;

/**
 * The keys of {@code mpc}. What is left out follows from the model.
 *
 * @param horizon how far ahead it predicts
 * @param moves how many it plans for each input
 * @param blocks the samples over which each move is spread, in place of {@code moves}
 * @param estimatorTime about how long it takes to believe a disturbance
 */
record MpcSettings(
    String model,
    Node parameters,
    @Key(above = 0) @Nullable Duration horizon,
    @Key(min = 1, max = MAX_MOVES) @Nullable Integer moves,
    @Key(min = 1, max = Horizon.MAX_SAMPLES) List<Integer> blocks,
    @Key(min = 0.001, online = true) @Nullable Duration estimatorTime,
    Map<String, Input> inputs,
    Map<String, Output> outputs) {
  static final int MAX_MOVES = 20;

  /**
   * A manipulated variable. Its limits are hard, and add to those of its tag.
   *
   * @param rateLimit per second
   * @param ideal where it should rest if the outputs leave it free
   */
  record Input(
      @Key(byDefault = "true", online = true) boolean enabled,
      @Key(byDefault = "1", min = 1e-4, max = 1e6, online = true) double moveWeight,
      @Key(online = true) @Nullable Double low,
      @Key(online = true) @Nullable Double high,
      @Key(above = 0, online = true) @Nullable Double rateLimit,
      @Key(online = true) @Nullable Double ideal) {
    Input {
      requireOrder(low, high);
    }
  }

  /**
   * A controlled variable. Its limits are soft.
   *
   * @param setpoint false if it only has to stay within its limits
   * @param priority of its limits; 1 is given up last
   */
  record Output(
      @Key(byDefault = "true", online = true) boolean enabled,
      @Key(byDefault = "true") boolean setpoint,
      @Key(byDefault = "1", min = 1e-4, max = 1e4, online = true) double weight,
      @Key(online = true) @Nullable Double low,
      @Key(online = true) @Nullable Double high,
      @Key(byDefault = "1", min = 1, max = 9, online = true) int priority,
      @Key(byDefault = "10", min = 0.01, max = 1e4, online = true) double limitWeight) {
    Output {
      requireOrder(low, high);
    }

    int limitCount() {
      return (low == null ? 0 : 1) + (high == null ? 0 : 1);
    }
  }

  MpcSettings {
    InvalidKey.require(
        moves == null || blocks.isEmpty(), "moves", "blocks already says how many; remove one");
    InvalidKey.require(blocks.size() <= MAX_MOVES, "blocks", "more than the limit of " + MAX_MOVES);
  }

  private static void requireOrder(@Nullable Double low, @Nullable Double high) {
    InvalidKey.require(low == null || high == null || low <= high, "high", "must not be below low");
  }
}
