package rondo.process.smb;

import java.util.List;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.model.Signal;

/**
 * The columns, their feed and the analyser. The paper gives Henry's constant of A and the feed
 * concentrations; the rest is ours.
 */
record SmbParameters(
    @Key(byDefault = "10", unit = "cm", min = 1, max = 1000) double columnLengthCm,
    @Key(byDefault = "1", unit = "cm", min = 0.2, max = 100) double columnDiameterCm,
    @Key(byDefault = "0.4", min = 0.05, max = 0.95) double voidage,
    @Key(byDefault = "3", min = 0, max = 100) double henryA,
    @Key(byDefault = "1.02", min = 0, max = 100) double henryB,
    @Key(name = "ldf_a_per_s", byDefault = "0.048", unit = "1/s", min = 0, max = 10) double ldfA,
    @Key(name = "ldf_b_per_s", byDefault = "0.048", unit = "1/s", min = 0, max = 10) double ldfB,
    @Key(name = "dispersion_cm2_s", byDefault = "0.035", unit = "cm2/s", min = 0, max = 10)
        double dispersion,
    @Key(byDefault = "0.5", unit = "g/mL", min = 0, max = 10) double feedConcA,
    @Key(byDefault = "0.5", unit = "g/mL", min = 0, max = 10) double feedConcB,
    @Key(name = "feed_flow_ml_min", byDefault = "3", unit = "mL/min", min = 0, max = 100)
        double feedFlow,
    @Key(name = "desorbent_flow_ml_min", byDefault = "7", unit = "mL/min", above = 0, max = 11)
        double desorbentFlow,
    @Key(name = "switch_time_s", byDefault = "120", unit = "s", min = 1, max = 86400)
        double switchSeconds,
    @Key(byDefault = "8.8", unit = "mL/min", min = 7.5, max = 12) double startZone1Flow,
    @Key(byDefault = "4.3", unit = "mL/min", min = 3.5, max = 6.5) double startZone2Flow,
    @Key(byDefault = "40", min = 3, max = 400) int cellsPerColumn,
    @Key(byDefault = "5", min = 3, max = 16) int splineIntervals,
    @Key(name = "model_step_s", byDefault = "2", unit = "s", min = 0.01) double modelStepSeconds,
    @Key(byDefault = "4", min = 1, max = 24) int slots,
    @Key(byDefault = "0", min = 0, max = 100) int analyserDelaySwitches,
    @Key(byDefault = "0", min = 0, max = 1) double analyserNoiseSd) {
  static final int COLUMNS = 8;

  static final int A = 0;
  static final int B = 1;

  /** The columns after which the products leave, and the one before which the feed enters. */
  static final int EXTRACT = 1;

  static final int RAFFINATE = 5;
  static final int FEED = 4;

  /** Less product than this, in g, has no purity. */
  static final double TRACE = 1e-9;

  SmbParameters {
    InvalidKey.require(
        feedFlow + desorbentFlow > 4.5,
        "feed_flow_ml_min",
        "with the desorbent it must exceed 4.5 mL/min, or no raffinate can leave");
  }

  /** Q_I and Q_II, within limits that keep Q_IV and both product flows at 0.5 mL/min or more. */
  List<Signal> inputs() {
    return List.of(
        Signal.manipulated(
            "Zone1Flow",
            "mL/min",
            Math.max(7.5, desorbentFlow + 0.5),
            Math.min(12, 3 + feedFlow + desorbentFlow)),
        Signal.manipulated("Zone2Flow", "mL/min", 3.5, 6.5));
  }

  /** Q_I to Q_IV. */
  double[] zoneFlows(double zone1, double zone2) {
    return new double[] {zone1, zone2, zone2 + feedFlow, zone1 - desorbentFlow};
  }

  /** v = Q / (60 S ε), in cm/s. */
  double velocity(double flow) {
    return flow / (60 * Math.PI * columnDiameterCm * columnDiameterCm / 4 * voidage);
  }

  /** (1 − ε) / ε. */
  double phaseRatio() {
    return (1 - voidage) / voidage;
  }

  double henry(int component) {
    return component == A ? henryA : henryB;
  }

  double ldf(int component) {
    return component == A ? ldfA : ldfB;
  }

  double feedConc(int component) {
    return component == A ? feedConcA : feedConcB;
  }

  /** The wanted component's share of a collected product. */
  static double purity(double wanted, double other) {
    return wanted + other < TRACE ? 0 : Math.max(0, Math.min(1, wanted / (wanted + other)));
  }
}
