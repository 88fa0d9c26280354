package rondo.control.twodof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static rondo.control.twodof.Trial.SERIES;
import static rondo.control.twodof.Trial.VAN_DE_VUSSE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.ConfigException;
import rondo.config.Node;
import rondo.config.Yaml;
import rondo.control.Configured;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.control.Harness;
import rondo.control.SavedState;
import rondo.math.Range;

class TwoDofTest {
  /**
   * Four tanks. Each pump feeds a share of its flow to one lower tank, and the rest above the
   * other.
   */
  private static final String TANKS =
      """
      version: 1
      parameters: {share: 0.7}
      inputs:
        Pump1: {range: [0, 10], initial: 3}
        Pump2: {range: [0, 10], initial: 3}
      states:
        H1: {range: [0, 40], initial: 12}
        H2: {range: [0, 40], initial: 12}
        H3: {range: [0, 40], initial: 1}
        H4: {range: [0, 40], initial: 1}
      derivatives:
        H1: 0.1*(sqrt(H3) - sqrt(H1)) + 0.12*share*Pump1
        H2: 0.1*(sqrt(H4) - sqrt(H2)) + 0.12*share*Pump2
        H3: -0.1*sqrt(H3) + 0.12*(1 - share)*Pump2
        H4: -0.1*sqrt(H4) + 0.12*(1 - share)*Pump1
      outputs: [H1, H2]
      """;

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private Controller<?> build(String model, String settings) throws IOException {
    Files.writeString(folder.resolve("m.yaml"), model);
    Node block =
        Yaml.parse(
            "{type: two-dof, model: m.yaml, response_times: [30, 30], disturbance_gains: [1, 1]}",
            "c");
    for (var entry : Yaml.parse(settings, "c").asMap().entrySet()) {
      block = block.with(entry.getKey(), entry.getValue());
    }
    return Configured.read(block, new Context(1, folder, port -> Range.ANY, warnings::add))
        .controller();
  }

  private static String objection(Controller<?> controller, double setpoint) {
    return controller.objectTo(port -> setpoint).orElse("none");
  }

  @Test
  void refusesSetpointsThatItCannotHold() throws IOException {
    Controller<?> reactor = new Trial(VAN_DE_VUSSE, "vdv-mismatch").harness.controller();
    assertThat(objection(reactor, 0.45)).isEqualTo("none");
    assertThat(objection(reactor, 1.26)).isEqualTo("none");
    assertThat(objection(reactor, 1.27)).startsWith("ConcB = 1.27 is unreachable");
    assertThat(objection(reactor, 0.3)).contains("would need DilutionRate = ", "outside 1.3 to 15");
    assertThat(objection(build(TANKS, ""), 14)).isEqualTo("none");
    assertThat(objection(build(TANKS, "parameters: {share: 0.4}"), 14))
        .contains("non-minimum-phase");
    assertThat(objection(build(TANKS, "parameters: {initial_state: {H1: 0, H3: 0}}"), 14))
        .isEqualTo("none");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "[H1, H2] | [H1] | 1 outputs and 2 inputs",
        "[H1, H2] | [H2, H1] | H2 is paired with Pump1",
        "0.1*(sqrt(H3) - sqrt(H1)) + 0.12*share*Pump1 | -H1 | no input reaches H1",
        "share*Pump | share*(Pump1 + Pump2) + 0*Pump | cannot move the outputs independently"
      })
  void refusesAModelThatItCannotInvert(String right, String wrong, String message) {
    assertThatThrownBy(() -> build(TANKS.replace(right, wrong), ""))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message);
  }

  @Test
  void checksItsTuning() throws IOException {
    assertThatThrownBy(() -> build(TANKS, "response_times: 30"))
        .hasMessageContaining("each of H1, H2");
    assertThatThrownBy(() -> build(TANKS, "model_input_min: [0, 10]"))
        .hasMessageContaining("Pump2 no room");
    build(TANKS, "disturbance_gains: [1, -1]");
    assertThat(warnings).singleElement().asString().contains("H2 should be positive");
    warnings.clear();
    build(TANKS, "{parameters: {share: 0.625}, disturbance_gains: [13, 14]}");
    assertThat(warnings).singleElement().asString().contains("H2 is beyond 13.33");
  }

  @Test
  void judgingSetpointsOnAnotherThreadDisturbsNoStep() {
    Trial alone = new Trial(SERIES, "series-mismatch").autoUntil(20000);
    var trial = new Trial(SERIES, "series-mismatch");
    var running = CompletableFuture.runAsync(() -> trial.autoUntil(20000));
    Map<String, Double> setpoints =
        Map.of("Temp1Setpoint", 350.0, "Temp2Setpoint", 383.0, "ConcC2Setpoint", 0.6);
    while (!running.isDone()) {
      assertThat(trial.harness.controller().objectTo(port -> setpoints.get(port.name()))).isEmpty();
    }
    running.join();
    assertThat(trial.read("JacketInlet2")).isEqualTo(alone.read("JacketInlet2"));
  }

  @Test
  void keepsItsInputThroughASingularPointAndRecovers() {
    var trial =
        new Trial(VAN_DE_VUSSE, "vdv-nominal", "plant.parameters.initial_state={CA: 0, CB: 0}");
    double[] zero = {0};
    trial
        .harness
        .controller()
        .restore(
            new SavedState(
                1,
                Map.of(
                    "x",
                    new double[2],
                    "u",
                    zero,
                    "d",
                    new double[0],
                    "e",
                    zero,
                    "delta",
                    zero,
                    "integral",
                    zero)));
    trial.harness.put("DilutionRate", 0.1);
    assertThat(trial.autoUntil(1).diagnostic("Singular")).isEqualTo(1);
    assertThat(trial.read("DilutionRate")).isCloseTo(0.1, within(1e-3));
    trial.harness.put("DilutionRate", 10).manual();
    assertThat(trial.autoUntil(3000).diagnostic("Singular")).isZero();
    assertThat(trial.read("ConcB")).isCloseTo(0.99, within(1e-4));
  }

  @Test
  void flagsAnInputThatStaysOnItsBoundOffSetpoint() {
    var trial = new Trial(VAN_DE_VUSSE, "vdv-mismatch", "plant.parameters.dilution_bias=6");
    assertThat(trial.autoUntil(470).diagnostic("StuckOnBound")).isZero();
    assertThat(trial.autoUntil(1000).diagnostic("StuckOnBound")).isEqualTo(1);
    // Nothing has wound up, so it is back on setpoint soon after the cause has gone.
    trial.autoUntil(3000).plant.change(Yaml.parse("dilution_bias: 0", "event"));
    assertThat(trial.autoUntil(3500).diagnostic("StuckOnBound")).isZero();
    assertThat(trial.read("ConcB")).isCloseTo(0.99, within(0.005));
  }

  @ParameterizedTest
  @ValueSource(strings = {"vdv-input-disturbance", "vdv-mismatch"})
  void followsThePlantOutOfAutoAndTakesOverSmoothly(String scenario) {
    var trial = new Trial(VAN_DE_VUSSE, scenario);
    trial.harness.put("DilutionRate", 5);
    trial.runUntil(1000, Harness::manual).runUntil(2500, Harness::shadow);
    assertThat(trial.read("DilutionRate")).isEqualTo(5);
    trial.harness.put("ConcBSetpoint", trial.read("ConcB"));
    trial.autoUntil(2600);
    assertThat(
            trial.window("DilutionRate", 2500, 2600).map(u -> Math.abs(u - 5)).max().orElseThrow())
        .isLessThan(1e-3);
  }

  @Test
  void keepsToARateLimitWithoutWindingUp() {
    var trial = new Trial(VAN_DE_VUSSE, "vdv-mismatch");
    trial.harness.frame.putMove(trial.harness.port("DilutionRate"), 0.02, 0);
    assertThat(trial.autoUntil(3600).window("ConcB", 0, 3600).max().orElseThrow()).isLessThan(0.02);
    assertThat(trial.peak("ConcB", 1000, 3600)).isLessThan(0.001);
  }

  @Test
  void goesOnFromASavedStateAsIfItHadNeverStopped() {
    Trial unbroken = new Trial(SERIES, "series-mismatch-integral").autoUntil(2000);
    Trial trial = new Trial(SERIES, "series-mismatch-integral").autoUntil(1000);
    SavedState saved = trial.harness.controller().save().orElseThrow();
    trial.replaceController();
    trial.harness.controller().restore(saved);
    assertThat(trial.autoUntil(2000).read("JacketInlet1"))
        .isCloseTo(unbroken.read("JacketInlet1"), within(1e-6));
    assertThatThrownBy(
            () -> new Trial(VAN_DE_VUSSE, "vdv-nominal").harness.controller().restore(saved))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void joinsAPlantFarFromTheInitialStateWithoutAKick() {
    Trial trial = new Trial(SERIES, "series-nominal").autoUntil(15000);
    double before = trial.read("JacketInlet1");
    trial.replaceController();
    assertThat(trial.autoUntil(15005).read("JacketInlet1")).isCloseTo(before, within(0.1));
    assertThat(trial.autoUntil(17000).peak("Temp1", 15000, 17000)).isLessThan(0.01);
  }

  @Test
  void takesNewTuningOnline() {
    Trial trial = new Trial(VAN_DE_VUSSE, "vdv-nominal").autoUntil(3000);
    trial.harness.tune("response_times.0", 200);
    assertThat(trial.autoUntil(3801).read("ConcB")).isCloseTo(1.22 - 0.23 / Math.E, within(0.01));

    Trial service = new Trial(VAN_DE_VUSSE, "vdv-mismatch").autoUntil(30);
    double before = service.diagnostic("DilutionRateCompensation");
    service.harness.tune("disturbance_gains.0", -24);
    assertThat(service.autoUntil(31).diagnostic("DilutionRateCompensation"))
        .isCloseTo(before, within(0.03));
  }
}
