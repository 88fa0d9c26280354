package rondo.process.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static rondo.process.batch.BatchPlantTest.SECOND;
import static rondo.process.batch.BatchPlantTest.plant;
import static rondo.process.batch.BatchPlantTest.read;
import static rondo.process.batch.BatchPlantTest.signal;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.control.Harness;
import rondo.model.Plant;

/** The paper's claims that compare two schemes. The scenarios hold each scheme's own figures. */
class LearningTest {
  private static final String JACKET =
      "jacketed: 1, temp_noise: 0.1, charge_spread: 1, wall_tau: 600, coolant_gain: 3.3, ";
  private static final String NORM_OPTIMAL =
      """
      feedback_gain: 20, carry: 0, effort_weight: 0.001, filter_sigma: 1,
      split_range: {raise: {gain: 6.4, supply: 485}, lower: {gain: 2.4, supply: 290}},
      """;

  /** The peak of the true error in each batch. */
  private static double[] peaks(String settings, Plant plant, int batches) {
    var loop =
        new Harness(
                "{type: ilc, time_unit: 1h, "
                    + "recipe: [{at: 0s, value: 300}, {at: 1h, value: 435}, {at: 2h, value: 435}], "
                    + settings
                    + "}",
                36)
            .range("output", -1000, 1000);
    boolean split = settings.contains("split_range");
    double[] peaks = new double[batches];
    for (int i = 0; i < batches; i++) {
      for (int k = 0; k <= 200; k++) {
        plant.advanceTo((9000L * i + 36L * k) * SECOND);
        loop.put("measurement", read(plant, "ReactorTemp"))
            .put("time", read(plant, "BatchTime"))
            .put("phase", read(plant, "BatchPhase"));
        if (split) {
          loop.put("medium", read(plant, "JacketTemp")).auto();
          plant.write(signal(plant, "SteamValve"), loop.get("raise"));
          plant.write(signal(plant, "CoolantValve"), loop.get("lower"));
        } else {
          plant.write(signal(plant, "HeatRate"), loop.auto().get("output"));
        }
        peaks[i] =
            Math.max(peaks[i], Math.abs(read(plant, "TargetTemp") - read(plant, "TrueTemp")));
      }
    }
    return peaks;
  }

  private static double[] peaks(String settings) {
    return peaks(settings, plant("", 1), 5);
  }

  private static void assertBetter(String better, String worse, int fromBatch) {
    double[] low = peaks(better);
    double[] high = peaks(worse);
    for (int i = fromBatch - 1; i < low.length; i++) {
      assertThat(low[i]).as("%s in batch %s", better, i + 1).isLessThan(high[i]);
    }
  }

  @ParameterizedTest
  @CsvSource({"20, 6.74", "10, 13.4", "5, 26.3"})
  void feedbackAloneLagsTheRampForEver(double gain, double lag) {
    for (double peak : peaks("memory: [0], feedback_gain: " + gain)) {
      assertThat(peak).isCloseTo(lag, withinPercentage(1));
    }
  }

  @Test
  void feedbackCutsThePeakOfDTypeLearningOnlyIfItIsCarriedOver() {
    String withFeedback = "derivative_gains: [0.5], feedback_gain: 20";
    assertBetter(withFeedback, "derivative_gains: [0.5]", 1);
    assertThat(peaks(withFeedback + ", carry: 0", plant("", 1), 10)[9])
        .isCloseTo(6.68, within(0.02));
  }

  @ParameterizedTest
  @CsvSource({"0, 10, 5", "0, 15, 10", "0, 20, 15", "-4, 10, 5", "-4, 15, 10"})
  void aLargerFeedbackGainIsBetterInEveryBatch(double learningGain, int larger, int smaller) {
    String settings = "learning_gain: " + learningGain + ", feedback_gain: ";
    assertBetter(settings + larger, settings + smaller, 1);
  }

  @ParameterizedTest
  @CsvSource({"2, 0.5", "0.5, 0", "0, -2", "-2, -4"})
  void aLargerLearningGainIsBetterByBatchFive(double larger, double smaller) {
    String settings = "feedback_gain: 10, learning_gain: ";
    assertBetter(settings + larger, settings + smaller, 5);
  }

  @Test
  void feedbackAssistedLearningIsCurrentIterationLearning() {
    assertThat(peaks("feedback_gain: 10, learning_gain: 12, carry: 0"))
        .containsExactly(peaks("feedback_gain: 10, learning_gain: 2"), within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"0, 0.5, 10.8", "10, 0, 19.9", "20, 0, 2.73", "20, 0.5, 0.33"})
  void aStrongerExothermReordersTheSchemes(double kp, double kd, double peak) {
    String settings = "feedback_gain: " + kp + ", derivative_gains: " + kd;
    assertThat(peaks(settings, plant("heat_of_reaction: -0.2", 1), 10)[9])
        .isCloseTo(peak, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({"70, 2", "140, 3", "280, 4"})
  void normOptimalLearningForgivesAWrongLag(int lagSeconds, long seed) {
    double[] peaks =
        peaks(
            NORM_OPTIMAL + "model_lag: " + lagSeconds, plant(JACKET + "steam_gain: 7.2", seed), 40);
    assertThat(Arrays.stream(peaks, 10, 40).max().orElseThrow()).isLessThan(peaks[0] / 3);
  }
}
