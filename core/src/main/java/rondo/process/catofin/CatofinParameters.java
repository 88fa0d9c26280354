package rondo.process.catofin;

import java.util.List;
import java.util.stream.IntStream;
import rondo.config.InvalidKey;
import rondo.config.Key;

/**
 * The bed, its feed and its instruments. The paper gives the two phase times and the places of the
 * first two thermocouples; the rest is ours. Rate constants hold at 600 °C.
 */
record CatofinParameters(
    @Key(byDefault = "600", unit = "s", min = 1, max = 86400) double dehydTimeSeconds,
    @Key(byDefault = "600", unit = "s", min = 1, max = 86400) double regenTimeSeconds,
    @Key(byDefault = "[0.2, 0.4, 0.55, 0.7, 0.85, 1.0]", min = 0.01, max = 1)
        List<Double> thermocouplePositions,
    @Key(byDefault = "0.8", unit = "m", min = 0.1, max = 100) double bedDepth,
    @Key(byDefault = "75", unit = "m2", min = 1, max = 1e4) double bedArea,
    @Key(byDefault = "1219", unit = "kg/m3", min = 100, max = 1e4) double bedDensity,
    @Key(byDefault = "21.5", unit = "W/(m K)", min = 0, max = 1000) double axialConductivity,
    @Key(byDefault = "1100", unit = "J/(kg K)", min = 100, max = 1e4) double bedHeatCapacity,
    @Key(byDefault = "28", unit = "t/h", min = 1, max = 1000) double feedFlow,
    @Key(byDefault = "600", unit = "degC", min = 300, max = 850) double feedTemp,
    @Key(byDefault = "0.5", unit = "bar", above = 0, max = 10) double dehydPressure,
    @Key(byDefault = "1.2", unit = "bar", above = 0, max = 10) double regenPressure,
    @Key(byDefault = "4e-3", unit = "mol/(kg s bar)", min = 0, max = 1) double k1Ref,
    @Key(byDefault = "8e-5", unit = "mol/(kg s bar)", min = 0, max = 1) double k3Ref,
    @Key(byDefault = "2e-3", unit = "mol/(kg s bar2)", min = 0, max = 1) double k4Ref,
    @Key(byDefault = "0.06", unit = "1/(s bar)", min = 0, max = 10) double k5Ref,
    @Key(byDefault = "138800", unit = "J/mol", min = 0, max = 3e5) double e1,
    @Key(byDefault = "120000", unit = "J/mol", min = 0, max = 3e5) double e3,
    @Key(byDefault = "180000", unit = "J/mol", min = 0, max = 3e5) double e4,
    @Key(byDefault = "114000", unit = "J/mol", min = 0, max = 3e5) double e5,
    @Key(name = "rate_factor_1", byDefault = "1", min = 0, max = 10) double f1,
    @Key(name = "rate_factor_2", byDefault = "1", min = 0, max = 10) double f2,
    @Key(name = "rate_factor_3", byDefault = "1", min = 0, max = 10) double f3,
    @Key(name = "rate_factor_4", byDefault = "1", min = 0, max = 10) double f4,
    @Key(name = "rate_factor_5", byDefault = "1", min = 0, max = 10) double f5,
    @Key(byDefault = "0", unit = "K", min = -200, max = 100) double airTempBias,
    @Key(byDefault = "0.2", unit = "K", min = 0, max = 100) double thermocoupleNoise,
    @Key(byDefault = "100", min = 3, max = 1000) int cells,
    @Key(byDefault = "collocation") Discretisation controllerModel,
    @Key(byDefault = "20", min = 3, max = 100) int modelCells,
    @Key(byDefault = "60", unit = "s", min = 1) double sampleTimeSeconds) {
  static final int THERMOCOUPLES = 6;

  /** How the controller's model divides the bed. */
  enum Discretisation {
    COLLOCATION,
    FINITE_VOLUME
  }

  CatofinParameters {
    List<Double> z = thermocouplePositions;
    InvalidKey.require(
        z.size() == THERMOCOUPLES
            && IntStream.range(1, z.size()).allMatch(i -> z.get(i) - z.get(i - 1) > 0.0099),
        "thermocouple_positions",
        "give six, in increasing order and at least 0.01 apart");
  }

  /** M, in kg. */
  double bedMass() {
    return bedDensity * bedArea * bedDepth;
  }

  /** κ, in W/K over the whole depth. */
  double conductance() {
    return axialConductivity * bedArea / bedDepth;
  }
}
