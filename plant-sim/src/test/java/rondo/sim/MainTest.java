package rondo.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int plant(String arguments) {
    return Main.commandLine()
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(("../config/rfr " + arguments).split(" ", -1));
  }

  @Test
  void anOpenLoopRunPrintsEverySignalTruthIncluded() {
    assertThat(
            plant(
                "--hold HeaterPower=520 DilutionRate=0.95 --until 10s --set plant.parameters.inlet_half_width=0"))
        .isZero();
    assertThat(out.toString())
        .startsWith("{\"HeaterPower\": 520, ")
        .contains("\"HalfCycleCount\": 1,", "\"HotSpotTemp\": 549.");
  }

  @Test
  void aScenarioPlaysItsPlantEvents() {
    assertThat(
            plant(
                "--scenario load-steps-linearised --until 3610s --set plant.parameters={cells_per_monolith:\t16,inlet_half_width:\t0}"))
        .isZero();
    assertThat(out.toString()).contains("\"InletConcentration\": 0.017");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--until 600 | as in 600s",
        "--until 1s --hold HeaterPowr=1 | did you mean 'HeaterPower'",
        "--until 1s --hold HeaterPower=NaN | finite number",
        "--until 1s --set plant.parameters.inlet_mean=-1 | at least 0",
        "--until 1s --set plant.parameters.solid_conductivity=1e6 | too stiff",
        "--until 1s --set plant.registers.TempFaceA.address=input:4 | overlaps TempThermalA",
        "--until 1s --set plant.registers.HotSpotTemp.address=input:90 --set plant.registers.HotSpotTemp.type=int16 | no sensor",
        "--until 1s --scenario load-steps-linearised --set scenario.events.0.plant.half_cycle=5 | cannot change during a run"
      })
  void aMistakeGetsItsMendAndStatusTwo(String arguments, String message) {
    assertThat(plant(arguments)).isEqualTo(2);
    assertThat(err.toString()).contains(message).doesNotContain("\tat ");
  }
}
