package rondo.control.ilc;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;

/**
 * Settings of {@code ilc}. {@link UpdateLaw} shows where each gain acts.
 *
 * @param timeUnit the time in which the error's slope and the model's ramp are measured
 * @param feedbackGain Kp
 * @param learningGain Kpl
 * @param derivativeGains Kd for the last batch, the one before, and so on
 * @param memory the weights of the inputs of those batches
 * @param carry the share of the feedback action that is learned
 * @param lead in samples
 * @param filterSigma in samples; 0 for no filter
 * @param effortWeight of norm-optimal learning; 0 for none
 * @param learn false freezes the feedforward
 * @param worseRatio how far the error may rise above its best before that is flagged
 */
record IlcSettings(
    List<Recipe.Point> recipe,
    @Key(byDefault = "1s", min = 0.001) Duration timeUnit,
    @Key(byDefault = "0", online = true) double feedbackGain,
    @Key(byDefault = "0", online = true) double learningGain,
    @Key(online = true) List<Double> derivativeGains,
    @Key(byDefault = "[1]", min = -10, max = 10) List<Double> memory,
    @Key(byDefault = "1", min = 0, max = 1) double carry,
    @Key(byDefault = "0", min = 0, max = Recipe.MAX_INTERVALS) int lead,
    @Key(byDefault = "0", min = 0, max = 100, online = true) double filterSigma,
    @Key(byDefault = "0", min = 0, online = true) double effortWeight,
    @Key(byDefault = "1") double modelGain,
    @Key(byDefault = "0", unit = "s", min = 0, online = true) double modelLagSeconds,
    @Key(byDefault = "true") boolean modelIntegrates,
    @Key(byDefault = "true", online = true) boolean learn,
    @Key(byDefault = "1.5", above = 1, online = true) double worseRatio,
    @Key(byDefault = "1") int runningPhase,
    @Key(byDefault = "2") int completePhase,
    @Nullable SplitRange splitRange) {
  static final int MAX_ORDER = 10;

  IlcSettings {
    String tooLong = "may reach back at most " + MAX_ORDER + " batches";
    InvalidKey.require(memory.size() <= MAX_ORDER, "memory", tooLong);
    InvalidKey.require(derivativeGains.size() <= MAX_ORDER, "derivative_gains", tooLong);
    InvalidKey.require(
        effortWeight == 0 || carry == 0,
        "effort_weight",
        "norm-optimal learning allows for the feedback itself; set carry: 0");
    InvalidKey.require(modelGain != 0, "model_gain", "must not be 0");
    InvalidKey.require(
        runningPhase != completePhase, "complete_phase", "must differ from running_phase");
  }

  /** How many past batches the update reads. */
  int order() {
    return Math.max(1, Math.max(memory.size(), derivativeGains.size()));
  }
}
