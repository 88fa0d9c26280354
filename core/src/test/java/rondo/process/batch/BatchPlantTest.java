package rondo.process.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Yaml;
import rondo.model.Plant;
import rondo.model.Signal;

class BatchPlantTest {
  static final long SECOND = 1_000_000_000;

  static Plant plant(String parameters, long seed) {
    return new BatchProcess().plant(Yaml.parse("{" + parameters + "}", "test"), seed);
  }

  static int signal(Plant plant, String name) {
    return plant.signals().stream().map(Signal::name).toList().indexOf(name);
  }

  static double read(Plant plant, String name) {
    return plant.read(signal(plant, name));
  }

  private static List<Double> sequencerAt(Plant plant, long seconds) {
    plant.advanceTo(seconds * SECOND);
    return Stream.of("BatchNumber", "BatchPhase", "BatchTime").map(s -> read(plant, s)).toList();
  }

  /** Figures from an independent implementation of the same equations. */
  @ParameterizedTest
  @CsvSource({
    "0, 300, HeatRate, 100, 3600, 199.239, 455.914, 0.457, 401.763, 401.763",
    "0, 300, HeatRate, 100, 5400, 27.303, 4.545, 103.618, 469.818, 469.818",
    "0, 420, HeatRate, 0, 1800, 127.533, 37.022, 43.480, 438.519, 438.519",
    "1, 300, SteamValve, 0.3, 1800, 199.738, 481.327, 0.157, 395.209, 415.993",
    "1, 420, CoolantValve, 0.5, 900, 193.056, 338.197, 4.166, 397.143, 380.265"
  })
  void openLoopMatchesTheCheckValues(
      int jacketed,
      double temp0,
      String input,
      double value,
      long seconds,
      double initiator,
      double monomer,
      double polymer,
      double temp,
      double jacket) {
    Plant plant = plant("jacketed: " + jacketed + ", temp0: " + temp0, 1);
    plant.write(signal(plant, input), value);
    plant.advanceTo(seconds * SECOND);
    assertThat(read(plant, "Initiator")).isCloseTo(initiator, within(0.002));
    assertThat(read(plant, "Monomer")).isCloseTo(monomer, within(0.002));
    assertThat(read(plant, "Polymer")).isCloseTo(polymer, within(0.002));
    assertThat(read(plant, "TrueTemp")).isCloseTo(temp, within(0.002));
    assertThat(read(plant, "JacketTemp")).isCloseTo(jacket, within(0.002));
  }

  @Test
  void aBatchRunsFreezesIdlesAndIsRecharged() {
    Plant plant = plant("", 1);
    plant.write(signal(plant, "HeatRate"), 10);
    assertThat(sequencerAt(plant, 7199)).containsExactly(1.0, 1.0, 7199.0);
    assertThat(sequencerAt(plant, 7200)).containsExactly(1.0, 2.0, 7200.0);
    double finalTemp = read(plant, "ReactorTemp");
    assertThat(sequencerAt(plant, 8100)).containsExactly(1.0, 0.0, 7200.0);
    assertThat(read(plant, "ReactorTemp")).isEqualTo(finalTemp);
    assertThat(plant.nextLatchNs()).isEqualTo(9000 * SECOND);
    assertThat(sequencerAt(plant, 9000)).containsExactly(2.0, 1.0, 0.0);
    assertThat(read(plant, "ReactorTemp")).isEqualTo(300);
  }

  @Test
  void anAbortLastsUntilItsBatchIsOver() {
    Plant plant = plant("", 1);
    plant.write(signal(plant, "AbortRequest"), 1);
    assertThat(sequencerAt(plant, 100)).containsExactly(1.0, 3.0, 100.0);
    assertThat(sequencerAt(plant, 7300)).containsExactly(1.0, 3.0, 7200.0);
    assertThat(sequencerAt(plant, 9001)).containsExactly(2.0, 1.0, 1.0);
    assertThat(read(plant, "AbortRequest")).isZero();
  }

  @ParameterizedTest
  @CsvSource({"1000, -0.04", "100, -1", "-1000, -0.04"})
  void aRunawayStaysFiniteAndConservesEnergy(double heatRate, double heatOfReaction) {
    Plant plant = plant("heat_of_reaction: " + heatOfReaction, 1);
    plant.write(signal(plant, "HeatRate"), heatRate);
    plant.advanceTo(7200 * SECOND);
    double released = heatOfReaction * (read(plant, "Monomer") - 500);
    assertThat(read(plant, "TrueTemp")).isCloseTo(300 + 2 * heatRate + released, within(1e-6));
    assertThat(read(plant, "Initiator") + read(plant, "Polymer") / 0.6)
        .isCloseTo(200, within(1e-6));
  }
}
