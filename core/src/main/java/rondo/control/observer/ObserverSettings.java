package rondo.control.observer;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.math.Range;

/**
 * Settings of {@code observer-mpc}. A spread is the standard deviation of a first guess, and a
 * drift that of the unexplained change in one sample.
 *
 * @param horizon samples predicted
 * @param passes how often a step may linearise and solve
 * @param settle samples for which the outputs stay, after joining a plant that is under way
 * @param maxMissing how many optional sensors the controller may do without
 */
record ObserverSettings(
    String model,
    Node parameters,
    Profile profile,
    Map<String, Unknown> unknowns,
    Map<String, Sensor> sensors,
    Map<String, Input> inputs,
    Map<String, Limit> limits,
    @Key(byDefault = "30", min = 1, max = 1000) int horizon,
    @Key(byDefault = "2", min = 1, max = 10) int passes,
    @Key(byDefault = "12", min = 0, max = 1000) int settle,
    @Key(byDefault = "1", min = 0) int maxMissing) {
  /** Errors at two places a distance z apart have the correlation exp(−z / correlationLength). */
  record Profile(
      @Key(above = 0, max = 1e9) double spread,
      @Key(min = 0, max = 1e9, online = true) double drift,
      @Key(unit = "m", above = 0) double correlationLength) {}

  /** The sum of a level, which is a random walk, and a fluctuation about it. */
  record Unknown(
      @Key(byDefault = "0") double initial,
      @Key(above = 0, max = 1e9) double spread,
      @Key(min = 0, max = 1e9, online = true) double drift,
      Range range,
      @Nullable Fluctuation fluctuation) {
    Unknown {
      InvalidKey.require(range.contains(initial), "initial", "must be within " + range);
    }

    Fluctuation fluctuationOrNone() {
      return fluctuation == null ? new Fluctuation(0, 0, 0) : fluctuation;
    }
  }

  /** w⁺ = persistence w + noise. */
  record Fluctuation(
      @Key(min = 0, max = 1e9) double spread,
      @Key(min = 0, max = 1e9, online = true) double drift,
      @Key(min = 0, max = 1, online = true) double persistence) {}

  /**
   * A reading's standard deviation is noise + relative × |reading|.
   *
   * @param optional whether the controller goes on while it is bad
   */
  record Sensor(
      @Key(above = 0, max = 1e9, online = true) double noise,
      @Key(byDefault = "0", min = 0, max = 1, online = true) double relative,
      @Key(byDefault = "true") boolean optional) {
    double deviation(double reading) {
      return noise + relative * Math.abs(reading);
    }
  }

  /**
   * One manipulated variable u, which costs ((u − ideal) / scale)².
   *
   * @param reach how far one pass may move it: as far as a linearisation is trusted
   */
  record Input(
      @Key(online = true) double ideal,
      @Key(above = 0, online = true) double scale,
      @Key(above = 0, online = true) double reach) {}

  /** What a limit compares with its target. */
  enum Form {
    /** Every predicted sample. */
    EACH,
    /** The logarithm of their mean, for an output that varies by orders of magnitude. */
    LOG_MEAN,
    /** At every predicted sample, the mean over a window that reaches into the past. */
    WINDOW
  }

  /**
   * An upper limit on one output. It aims at share × the port's value − margin, and each of its
   * rows costs weight × excess².
   *
   * @param port gives the limit; by default it has the limit's name
   * @param from the first sample ahead that counts
   * @param scale of the excess; the port's value if left out
   * @param floor added to both sides before a logarithm is taken
   * @param window in samples
   * @param assume added to the estimates of unknowns in this limit's prediction, to be cautious
   * @param noCredit inputs that must not leave their ideal for the sake of this limit
   */
  record Limit(
      String output,
      @Nullable String port,
      @Key(byDefault = "each") Form form,
      @Key(byDefault = "1", min = 1) int from,
      @Key(min = 0, max = 1e9, online = true) double weight,
      @Key(byDefault = "1", above = 0, max = 1, online = true) double share,
      @Key(byDefault = "0", min = 0, max = 1e9, online = true) double margin,
      @Key(above = 0) @Nullable Double scale,
      @Key(above = 0) @Nullable Double floor,
      @Key(min = 1, max = 100_000) @Nullable Integer window,
      @Key(online = true) Map<String, Double> assume,
      List<String> noCredit) {
    Limit {
      InvalidKey.require(
          (floor != null) == (form == Form.LOG_MEAN),
          "floor",
          "the form log-mean needs it, and no other form takes it");
      InvalidKey.require(
          (window != null) == (form == Form.WINDOW),
          "window",
          "the form window needs it, and no other form takes it");
      InvalidKey.require(
          scale == null || form != Form.LOG_MEAN, "scale", "a logarithm needs none; remove it");
    }
  }

  ObserverSettings {
    InvalidKey.require(
        !limits.isEmpty(), "limits", "missing; with no limit there is nothing to control");
    limits.forEach(
        (name, limit) ->
            InvalidKey.require(
                limit.from() <= horizon,
                "limits." + name + ".from",
                "must not be beyond the horizon of " + horizon));
  }
}
