package rondo.model.equations;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.ConfigException;
import rondo.config.Node;
import rondo.config.Yaml;
import rondo.control.Context;
import rondo.math.Range;
import rondo.model.ContinuousModel;
import rondo.model.LinearStep;
import rondo.model.Plant;
import rondo.model.ProcessType;
import rondo.model.Processes;
import rondo.model.SampledModel;
import rondo.model.Signal;

class ModelFileTest {
  private static final String TANK =
      """
      version: 1
      parameters:
        k: {value: 1/2, range: [0, 9]}
      inputs:
        PumpSpeed: {symbol: u, range: [0, 4], initial: 1}
      disturbances:
        Rain: {range: [0, 1], initial: 0}
      states:
        Level: {symbol: h, unit: m, range: [0, 10], initial: 2}
      terms:
        leak: k*h
      derivatives:
        Level: u + Rain - leak
      outputs:
        Level: h
        Gauge: {value: h^2 + Rain, range: [0, 100]}
      """;

  @TempDir Path folder;

  private ProcessType load(String text) throws IOException {
    Files.writeString(folder.resolve("m.yaml"), text);
    return Processes.find("m.yaml", folder);
  }

  private static Node yaml(String text) {
    return Yaml.parse(text, "parameters");
  }

  private static double read(Plant plant, String name) {
    return plant.read(plant.signals().stream().map(Signal::name).toList().indexOf(name));
  }

  private static void advance(Plant plant, double seconds) {
    plant.advanceTo(Math.round(seconds * 1e9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "- leak # - leek # m.yaml:13:21: derivatives.Level: unknown name 'leek'; did you mean 'leak'?",
        "u + Rain - leak # 'u + Rain - leek' # m.yaml:13:22:",
        "u + Rain - leak # u + Rain~     - leek # m.yaml:14:8:",
        "u + Rain - leak # >~    u + Rain~    - leek # m.yaml:15:7:",
        "- leak # - (leak # m.yaml:13:26: derivatives.Level: expected an operator or ')'",
        "k*h # k*leak # m.yaml:11:11: terms.leak: a term can use only the terms above it",
        "1/2 # 1/h # m.yaml:3:16: parameters.k.value: expected a number",
        "1/2 # 1/0 # expected a finite number",
        "1/2 # 10 # must be within 0 to 9",
        "leak: k # k: k # 'k' is already parameters.k",
        "Gauge: # PumpSpeed: # 'PumpSpeed' is already inputs.PumpSpeed",
        "Gauge: # Ga uge: # the name becomes a tag",
        "k: { # noise_hold: { # is already a key of the simulator",
        "Level: u # Levle: u # unknown state 'Levle'",
        "Level: u # Levle: u # derivatives.Level: missing",
        "Level: u # h: 0~  Level: u # a second derivative of Level",
        "initial: 2 # intial: 2 # m.yaml:9:55: states.Level.intial: unknown key",
        "initial: 2 # initial: 20 # must be within 0 to 10",
        "h^2 + Rain # h*u # an output cannot follow an input at once",
        ", range: [0, 100] # , unit: m # is not a state",
        "k*h # log(h - 2) # derivatives.Level: comes to Infinity at the start",
        "k*h # !!java.io.File [x] # tag is not allowed",
        "version: 1 # version: 2 # reads only version 1"
      })
  void namesAndPlacesAMistake(String right, String wrong, String message) {
    assertThatThrownBy(() -> load(TANK.replace(right, wrong.replace('~', '\n'))))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message);
  }

  @Test
  void limitsTheSize() {
    assertThatThrownBy(() -> load(TANK + "#".repeat(300_000))).hasMessageContaining("larger than");
    String states =
        IntStream.range(0, 100)
            .mapToObj("\n  x%s: {range: [0, 1], initial: 0}"::formatted)
            .collect(joining());
    assertThatThrownBy(() -> load(TANK.replace("states:", "states:" + states)))
        .hasMessageContaining("limit of 100");
    assertThatThrownBy(() -> Processes.find("absent.yaml", folder))
        .hasMessageContaining("no such file");
  }

  @Test
  void aDamagedFileLoadsOrIsRefusedButNeverCrashes() throws IOException {
    var random = new SplittableRandom(1);
    String alphabet = "{}[]:,-#&*!|>'\" \n()^/.e09hku";
    int refused = 0;
    for (int i = 0; i < 1000; i++) {
      var text = new StringBuilder(TANK);
      int at = random.nextInt(text.length());
      text.replace(
          at, at + random.nextInt(8), "" + alphabet.charAt(random.nextInt(alphabet.length())));
      try {
        ProcessType process = load(text.toString());
        advance(process.plant(yaml(""), 1), 1);
        assertThat(process.model(ContinuousModel.class, yaml(""))).isPresent();
      } catch (ConfigException e) {
        assertThat(e).as(text.toString()).hasMessageContaining("m.yaml");
        refused++;
      }
    }
    assertThat(refused).isBetween(500, 999);
  }

  @Test
  void thePlantHasItsOwnParametersBiasAndDisturbance() throws IOException {
    ProcessType process = load(TANK);
    Plant plant = process.plant(yaml("{k: 2, pump_speed_bias: 1, Rain: 0.5}"), 1);
    plant.write(0, 7); // clamped to 4, before the bias
    advance(plant, 1);
    assertThat(read(plant, "PumpSpeed")).isEqualTo(4);
    assertThat(read(plant, "Level")).isCloseTo(2.75 - 0.75 * Math.exp(-2), within(1e-7));
    plant.change(yaml("{k: 2, pump_speed_bias: -9, Rain: 1}")); // the flow stops at zero
    advance(plant, 60);
    assertThat(read(plant, "Gauge")).isCloseTo(1.25, within(1e-7));
    assertThatThrownBy(() -> plant.change(yaml("initial_state: {h: 1}")))
        .hasMessageContaining("cannot change");
    assertThatThrownBy(() -> process.plant(yaml("kk: 1"), 1))
        .hasMessageContaining("did you mean 'k'");
    assertThatThrownBy(() -> process.model(ContinuousModel.class, yaml("pump_speed_bias: 1")))
        .hasMessageContaining("only the simulator");
  }

  @Test
  void parameterNoiseIsUniformHeldAndSeeded() throws IOException {
    ProcessType process = load(TANK.replace("h^2 + Rain", "k"));
    Node noisy =
        yaml(
            "{noisy_parameters: k, noise_amplitude: 0.4, noise_hold: 2s, sensor_noise: {Level: 0.1}}");
    Plant plant = process.plant(noisy, 7);
    double[] k = new double[2000];
    double squares = 0;
    for (int i = 0; i < k.length; i++) {
      advance(plant, i + 1);
      k[i] = read(plant, "Gauge");
      squares += Math.pow(read(plant, "Level") - read(plant, "LevelTrue"), 2);
    }
    assertThat(k[1]).isEqualTo(k[0]).isNotEqualTo(k[2]);
    assertThat(Arrays.stream(k).min().orElseThrow()).isBetween(0.3, 0.31);
    assertThat(Arrays.stream(k).max().orElseThrow()).isBetween(0.69, 0.7);
    assertThat(Math.sqrt(squares / k.length)).isCloseTo(0.1, withinPercentage(5));
    Plant again = process.plant(noisy, 7);
    advance(again, k.length);
    assertThat(read(again, "LevelTrue")).isCloseTo(read(plant, "LevelTrue"), within(1e-6));
  }

  /** Robertson's reactions, whose rates span nine orders of magnitude. */
  @Test
  void integratesAStiffModel() throws IOException {
    Plant plant =
        load("""
            version: 1
            inputs: {Feed: {range: [0, 1], initial: 0}}
            states:
              A: {range: [0, 1], initial: 1}
              B: {range: [0, 1], initial: 0}
              C: {range: [0, 1], initial: 0}
            derivatives:
              A: Feed - 0.04*A + 1e4*B*C
              B: 0.04*A - 1e4*B*C - 3e7*B^2
              C: 3e7*B^2
            outputs: [C]
            """)
            .plant(yaml(""), 1);
    advance(plant, 40);
    assertThat(read(plant, "A")).isCloseTo(0.7158270687, within(1e-7));
    assertThat(read(plant, "B")).isCloseTo(9.185534765e-6, within(1e-10));
  }

  @Test
  void aTankRunsDryAndFillsAgain() throws IOException {
    Plant plant = load(TANK.replace("k*h", "k*sqrt(h)")).plant(yaml(""), 1);
    plant.write(0, 0);
    advance(plant, 2);
    assertThat(read(plant, "Level")).isCloseTo(Math.pow(Math.sqrt(2) - 0.5, 2), within(1e-7));
    advance(plant, 20);
    assertThat(read(plant, "Level")).isCloseTo(0, within(1e-7));
    plant.write(0, 1);
    advance(plant, 300);
    assertThat(read(plant, "Level")).isCloseTo(4, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"-h^2", "5 + 0.001*log(h)^2", "-exp(h)"})
  void namesAStateThatCannotBeIntegrated(String leak) throws IOException {
    Plant plant = load(TANK.replace("k*h", leak)).plant(yaml(""), 1);
    assertThatThrownBy(() -> advance(plant, 5)).hasMessageContaining("cannot integrate Level");
  }

  @Test
  void givesExactJacobians() throws IOException {
    ContinuousModel.Jacobians j =
        load(TANK)
            .model(ContinuousModel.class, yaml("k: 3"))
            .orElseThrow()
            .jacobians(new double[] {4}, new double[] {1}, new double[] {0});
    assertThat(
            Stream.of(j.a(), j.b(), j.e(), j.c(), j.f())
                .map(m -> Arrays.toString(m.getDDRM().data)))
        .containsExactly("[-3.0]", "[1.0]", "[1.0]", "[1.0, 8.0]", "[0.0, 1.0]");
  }

  @Test
  void isAlsoASampledModelAtTheLoopsPeriod() throws IOException {
    Files.writeString(folder.resolve("m.yaml"), TANK);
    SampledModel model =
        new Context(2, folder, port -> Range.ANY, warning -> {})
            .model(SampledModel.class, "m.yaml", yaml(""));
    LinearStep step = model.linearise(new double[] {4}, new double[] {1}, new double[] {0});
    double a = Math.exp(-1);
    double next = 2 + 2 * a;
    assertThat(step.outputs()).containsExactly(new double[] {next, next * next}, within(1e-6));
    double[] dx = {1};
    double[] dy = new double[2];
    step.propagate(dx, new double[] {2}, new double[] {3}, dy);
    double moved = a + 2 * (1 - a) * (2 + 3);
    assertThat(dx[0]).isCloseTo(moved, within(1e-6));
    assertThat(dy).containsExactly(new double[] {moved, 2 * next * moved + 3}, within(1e-5));
  }
}
