package rondo.control.imc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import rondo.config.Records;
import rondo.control.Configured;
import rondo.control.Harness;
import rondo.control.SavedState;
import rondo.model.SampledModel;
import rondo.model.Signal;

/** On a process from no paper: the algorithm knows only the model interface. */
class LinearisedImcTest {
  /** A tank that drains by the root of its level. */
  private record Tank(double gain) implements SampledModel {
    @Override
    public double sampleSeconds() {
      return 1;
    }

    @Override
    public List<Signal> inputs() {
      return List.of(Signal.manipulated("Pump", "", 0, 5));
    }

    @Override
    public List<Signal> disturbances() {
      return List.of();
    }

    @Override
    public List<Signal> outputs() {
      return List.of(Signal.measured("Level", "m", 0, 9));
    }

    @Override
    public List<Signal> sensors() {
      return outputs();
    }

    @Override
    public Optional<Signal> counter() {
      return Optional.of(Signal.measured("Count", "", 0, 1e9));
    }

    @Override
    public double[] initialState() {
      return new double[] {1};
    }

    @Override
    public void step(double[] x, double[] u, double[] d, double[] y) {
      x[0] += 0.3 * (gain * u[0] - Math.sqrt(x[0]));
      y[0] = x[0];
    }
  }

  private final double[] level = {1};
  private int count;

  private static Harness imc() {
    ImcSettings settings =
        Records.read(
            "{model: tank, inputs: {Pump: {nominal: 1, ideal: 0, scale: 1}}, limits: {Least: {output: Level, stay: above, from: 5, to: 20, weight: 1e5}}}",
            ImcSettings.class);
    return new Harness(
            new Configured<>(
                new ImcAlgorithm(), settings, new LinearisedImc(settings, new Tank(1))),
            1)
        .range("Pump", 0, 5)
        .put("Pump", 1)
        .put("Least", 2);
  }

  private void run(Harness imc, int samples) {
    for (int k = 0; k < samples; k++) {
      advancePlant(imc.put("Level", level[0]).put("Count", count).auto());
    }
  }

  private void advancePlant(Harness imc) {
    new Tank(0.8).step(level, new double[] {imc.get("Pump")}, new double[0], new double[1]);
    count++;
  }

  @Test
  void theBiasHoldsAMismatchedPlantOnItsLimitWithTheLeastInput() {
    Harness imc = imc();
    run(imc, 200);
    assertThat(level[0]).isCloseTo(2, within(1e-3));
    assertThat(imc.get("Pump")).isCloseTo(Math.sqrt(2) / 0.8, within(1e-3));
  }

  @Test
  void aSkippedSampleOrARestartedCounterMakesNoBump() {
    Harness imc = imc();
    run(imc, 200);
    double steady = imc.get("Pump");
    advancePlant(imc);
    run(imc, 1);
    assertThat(imc.get("Pump")).isCloseTo(steady, within(1e-6));
    count = 17;
    run(imc, 1);
    assertThat(imc.get("Pump")).isCloseTo(steady, within(1e-6));
    run(imc, 200);
    assertThat(level[0]).isCloseTo(2, within(1e-3));
  }

  @Test
  void aRestoredControllerGoesOnAsTheOriginalWould() {
    Harness original = imc();
    run(original, 6);
    Harness copy = imc().put("Pump", original.get("Pump"));
    copy.controller().restore(original.controller().save().orElseThrow());
    double expected = original.put("Level", level[0]).put("Count", count).auto().get("Pump");
    assertThat(copy.put("Level", level[0]).put("Count", count).auto().get("Pump"))
        .isEqualTo(expected);
    assertThatThrownBy(
            () -> copy.controller().restore(new SavedState(1, Map.of("x0", new double[3]))))
        .hasMessageContaining("x0");
  }
}
