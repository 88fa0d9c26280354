package rondo.process.bioreactor;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import rondo.config.Key;

/** The simulated digester. The kinetics, the feed, s(0) and the schedule are the paper's. */
record BioreactorParameters(
    @Key(byDefault = "0.69", unit = "1/d", min = 0, max = 100) double muMax,
    @Key(byDefault = "4.95", unit = "g/L", min = 1e-3) double kS,
    @Key(byDefault = "6.6", unit = "g/g", min = 0, max = 1000) double kYield,
    @Key(byDefault = "10", unit = "g/L", min = 0, max = 1000) double sIn,
    @Key(byDefault = "0", unit = "g/L", min = 0, max = 1000) double substrateInitial,
    @Key(byDefault = "1.2", unit = "g/L", min = 0, max = 1000) double biomassInitial,
    @Key(byDefault = "none") Schedule parameterSchedule,
    @Key(byDefault = "0", unit = "g/L", min = 0) double noiseStd,
    @Key(name = "plant_step_s", byDefault = "30", unit = "s", min = 0.01, max = 3600)
        double plantStepSeconds,
    @Key(name = "sample_period_s", byDefault = "300", unit = "s", min = 1, max = 1e6)
        double samplePeriodSeconds) {
  /** Changes of kinetics and feed that no controller is told of. */
  enum Schedule {
    NONE,
    TABLE1
  }

  /** The paper's Table 1: from each time, the factors on μmax, Ks, k and s_in. */
  private static final TreeMap<Long, Culture> TABLE_1 =
      new TreeMap<>(
          Map.of(
              dayNs(0), new Culture(1.2, 1.1, 0.9, 1.0),
              dayNs(1), new Culture(0.8, 0.9, 1.0, 1.1),
              dayNs(1.5), new Culture(0.7, 1.3, 1.2, 0.9),
              dayNs(3), new Culture(1.5, 1.2, 0.85, 0.8),
              dayNs(5), new Culture(1.1, 0.8, 1.0, 1.2)));

  private static long dayNs(double day) {
    return Math.round(day * Culture.DAY_SECONDS * 1e9);
  }

  Culture cultureAt(long timeNs) {
    var culture = new Culture(muMax, kS, kYield, sIn);
    return parameterSchedule == Schedule.NONE
        ? culture
        : culture.times(requireNonNull(TABLE_1.floorEntry(timeNs)).getValue());
  }

  /** The first time after this one at which a schedule may change the culture. */
  static long nextChangeNs(long timeNs) {
    return Objects.requireNonNullElse(TABLE_1.higherKey(timeNs), Long.MAX_VALUE);
  }
}
