package rondo.control.twodof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static rondo.control.twodof.Trial.SERIES;
import static rondo.control.twodof.Trial.VAN_DE_VUSSE;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.control.Harness;

/** The paper's two processes: their equations, and what takes more than one run to judge. */
class ReactorsTest {
  @ParameterizedTest
  @CsvSource({"4, 15, 6.96467, 0.95112", "4, 60, 6.72031, 0.98892", "0.5, 120, 2.82455, 1.14690"})
  void vanDeVusseInOpenLoop(double dilution, long seconds, double a, double b) {
    var trial = new Trial(VAN_DE_VUSSE, "vdv-nominal");
    trial.plant.write(0, dilution);
    trial.plant.advanceTo(seconds * 1_000_000_000);
    assertThat(trial.read("ConcA")).isCloseTo(a, within(1e-5));
    assertThat(trial.read("ConcB")).isCloseTo(b, within(1e-5));
  }

  @ParameterizedTest
  @CsvSource({
    "600, 314.898 6.31438 1.18562 335.940 384.508 0.17087 0.38151 0.55747 332.138",
    "3600, 365.477 1.56945 5.93055 340.000 385.178 0.04806 0.16852 1.22442 330.000",
    "7200, 359.675 1.12886 6.37114 340.000 377.028 0.04494 0.20774 1.41885 330.000"
  })
  void seriesInOpenLoop(long seconds, String values) {
    var trial = new Trial(SERIES, "series-nominal");
    trial.plant.write(0, 340);
    trial.plant.write(1, 330);
    trial.plant.write(2, 0.0003);
    trial.plant.advanceTo(seconds * 1_000_000_000);
    String[] states =
        "Temp1 ConcA1 ConcB1 JacketTemp1 Temp2 ConcA2 ConcB2 ConcC2 JacketTemp2".split(" ", -1);
    String[] expected = values.split(" ", -1);
    for (int i = 0; i < states.length; i++) {
      assertThat(trial.read(states[i]))
          .as(states[i])
          .isCloseTo(
              Double.parseDouble(expected[i]), within(states[i].contains("Temp") ? 1e-3 : 1e-5));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void theDisturbanceLoopHelpsAgainstNoiseOnK1(int seed) {
    Trial proposed =
        new Trial(VAN_DE_VUSSE, "vdv-k1-noise", "scenario.seed=" + seed).autoUntil(7200);
    Trial kanter =
        new Trial(VAN_DE_VUSSE, "vdv-k1-noise-kanter", "scenario.seed=" + seed).autoUntil(7200);
    assertThat(proposed.rms("ConcB")).isLessThan(0.04).isLessThan(0.9 * kanter.rms("ConcB"));
    assertThat(kanter.rms("ConcB")).isLessThan(0.055);
    assertThat(proposed.settled("ConcB").average().orElseThrow()).isCloseTo(0, within(0.005));
    assertThat(kanter.settled("ConcB").average().orElseThrow()).isCloseTo(0, within(0.005));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void theDisturbanceLoopHelpsAgainstNoiseOnTheHeats(int seed) {
    Trial proposed =
        new Trial(SERIES, "series-heat-noise", "scenario.seed=" + seed).autoUntil(36000);
    Trial kanter =
        new Trial(SERIES, "series-heat-noise-kanter", "scenario.seed=" + seed).autoUntil(36000);
    assertThat(proposed.rms("Temp1")).isLessThan(0.45).isLessThan(kanter.rms("Temp1") / 1.3);
    assertThat(proposed.rms("Temp2")).isLessThan(0.18);
    assertThat(proposed.rms("ConcC2")).isLessThan(0.0005);
  }

  @Test
  void withoutTheDisturbanceLoopTheOffsetStillVanishesInTheEnd() {
    Trial trial =
        new Trial(SERIES, "series-input-disturbance-kanter", "scenario.events=[]").autoUntil(50000);
    assertThat(trial.peak("Temp1", 47000, 50000)).isLessThan(0.002);
  }

  @Test
  void aFloorAloneLeavesAnOffsetThatTheIntegralRemoves() {
    Trial floor =
        new Trial(VAN_DE_VUSSE, "vdv-mismatch", "controller.integral_time=0").autoUntil(7200);
    assertThat(floor.peak("ConcB", 6300, 7200)).isCloseTo(0.03, within(0.005));
    assertThat(new Trial(VAN_DE_VUSSE, "vdv-mismatch").autoUntil(7200).peak("ConcB", 6300, 7200))
        .isLessThan(1e-6);
  }

  @Test
  void slowNoiseTipsThePlantOverItsPeakUnlessTheCommandHasAFloor() {
    int collapses = 0;
    for (int seed = 1; seed <= 4; seed++) {
      String[] slow = {
        "scenario.seed=" + seed,
        "plant.parameters={noise_hold: 6s, noise_amplitude: 0.4, dilution_bias: 0, k1: 5/6}"
      };
      collapses +=
          new Trial(VAN_DE_VUSSE, "vdv-mismatch", slow).autoUntil(7200).peak("ConcB", 3600, 7200)
                  > 1
              ? 1
              : 0;
      var fenced = new Trial(VAN_DE_VUSSE, "vdv-mismatch", slow);
      fenced.harness.range("DilutionRate", 1.3, 15);
      assertThat(fenced.autoUntil(7200).peak("ConcB", 3600, 7200)).isLessThan(0.5);
    }
    assertThat(collapses).isPositive();
  }

  @Test
  void aPlantPastItsPeakIsFlaggedAndRecoversThroughManual() {
    var trial = new Trial(VAN_DE_VUSSE, "vdv-mismatch", "plant.parameters.dilution_bias=0");
    trial.autoUntil(3600).harness.put("DilutionRate", 0);
    trial.runUntil(4200, Harness::manual);
    assertThat(trial.autoUntil(5400).diagnostic("StuckOnBound")).isEqualTo(1);
    assertThat(trial.read("DilutionRate")).isZero();
    trial.harness.put("DilutionRate", 4);
    trial.runUntil(6000, Harness::manual);
    assertThat(trial.autoUntil(7200).peak("ConcB", 6900, 7200)).isLessThan(0.003);
  }

  @Test
  void highGainTurnsSensorNoiseIntoTravel() {
    Trial trial =
        new Trial(SERIES, "series-nominal", "plant.parameters.sensor_noise.Temp1=0.05")
            .autoUntil(36000);
    double mean = trial.window("JacketInlet1", 27000, 36000).average().orElseThrow();
    double variance =
        trial
            .window("JacketInlet1", 27000, 36000)
            .map(u -> (u - mean) * (u - mean))
            .average()
            .orElseThrow();
    assertThat(Math.sqrt(variance)).isCloseTo(2.7, within(0.3));
    assertThat(trial.rms("Temp1")).isLessThan(0.03);
  }

  @ParameterizedTest
  @ValueSource(strings = {"vdv-input-disturbance", "vdv-mismatch"})
  void vanDeVusseBearsASampleOfDelay(String scenario) {
    var trial = new Trial(VAN_DE_VUSSE, scenario);
    trial.delayed = true;
    assertThat(trial.autoUntil(7200).peak("ConcB", 6300, 7200)).isLessThan(0.002);
  }

  @ParameterizedTest
  @ValueSource(strings = {"series-mismatch", "series-mismatch-integral", "series-saturation"})
  void theSeriesBearsASampleOfDelay(String scenario) {
    var trial = new Trial(SERIES, scenario);
    trial.delayed = true;
    assertThat(trial.autoUntil(36000).peak("Temp1", 33000, 36000)).isLessThan(0.02);
    assertThat(trial.peak("Temp2", 33000, 36000)).isLessThan(0.02);
    assertThat(trial.peak("ConcC2", 33000, 36000)).isLessThan(0.001);
  }
}
