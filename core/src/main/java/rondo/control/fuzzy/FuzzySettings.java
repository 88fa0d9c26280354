package rondo.control.fuzzy;

import rondo.config.Key;
import rondo.config.Node;
import rondo.math.Sinusoid;

/**
 * Settings of {@code fuzzy-regulator}. Rates and gains are in the model's unit of time.
 *
 * @param rangeMargin how far the rules reach, as a multiple of each premise's nominal swing
 * @param anchorFactor above 1 repairs the paper's design; 0 is that design as printed
 * @param guardFactor the guard's cap, as a multiple of the input that the process can sustain
 * @param guardBudget how much input × time above the cap may pass before it acts
 */
record FuzzySettings(
    String model,
    Node parameters,
    @Key(byDefault = "fuzzy") Kind law,
    double refOffset,
    double refAmplitude,
    @Key(name = "ref_period_s", unit = "s", above = 0) double refPeriodSeconds,
    @Key(byDefault = "20", min = 1e-6, max = 1e6) double observerBandwidth,
    @Key(byDefault = "20", min = 1e-6, max = 1e6) double feedbackPole,
    @Key(byDefault = "1", min = 1e-6, max = 1e6) double oscillatorWeight,
    @Key(byDefault = "2", min = 1, max = 100) double rangeMargin,
    @Key(byDefault = "2", min = 0, max = 100) double anchorFactor,
    @Key(byDefault = "2.3") double piKp,
    @Key(byDefault = "36") double piKi,
    @Key(name = "pi_filter_s", byDefault = "700", unit = "s", min = 0) double piFilterSeconds,
    @Key(byDefault = "false", online = true) boolean washoutGuard,
    @Key(byDefault = "1.5", above = 0, online = true) double guardFactor,
    @Key(byDefault = "0.5", min = 0, online = true) double guardBudget) {
  /** The paper's regulator, and two simpler laws to compare it with. */
  enum Kind {
    FUZZY,
    LINEAR,
    PI
  }

  Sinusoid reference(double timeUnitSeconds) {
    return new Sinusoid(refOffset, refAmplitude, 2 * Math.PI * timeUnitSeconds / refPeriodSeconds);
  }
}
