package rondo.control.imc;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;

/**
 * Settings of {@code linearised-imc}.
 *
 * @param inputs one for each input of the model
 * @param disturbances the nominal level d0 of each disturbance of the model
 * @param limits by the name of the port that gives the limit
 */
record ImcSettings(
    String model,
    Node parameters,
    Map<String, Input> inputs,
    Map<String, Double> disturbances,
    Map<String, Limit> limits) {
  /**
   * One manipulated variable u, which costs ((u − ideal) / scale)².
   *
   * @param nominal its value on the nominal trajectory
   * @param fixed keeps it at this value, to compare with fewer inputs
   */
  record Input(
      double nominal,
      @Key(online = true) double ideal,
      @Key(above = 0, online = true) double scale,
      @Nullable Double fixed) {}

  /** Which side of a limit an output must stay on. */
  enum Side {
    BELOW,
    ABOVE
  }

  /**
   * A limit on one predicted output, which costs weight × the mean over its samples of (excess /
   * scale)².
   *
   * @param from the first sample ahead that counts
   * @param to the last
   * @param scale the limit itself if left out
   */
  record Limit(
      String output,
      @Key(byDefault = "below") Side stay,
      @Key(byDefault = "1", min = 1) int from,
      @Key(min = 1, max = 1000) int to,
      @Key(min = 0, max = 1e9, online = true) double weight,
      @Key(above = 0) @Nullable Double scale) {
    Limit {
      InvalidKey.require(from <= to, "from", "must not be after 'to'");
    }
  }

  ImcSettings {
    InvalidKey.require(
        !limits.isEmpty(), "limits", "missing; with no limit there is nothing to control");
  }

  int horizon() {
    return limits.values().stream().mapToInt(Limit::to).max().orElseThrow();
  }
}
