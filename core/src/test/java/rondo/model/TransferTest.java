package rondo.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.config.Records;
import rondo.config.Yaml;

class TransferTest {
  private static double response(String keys, double seconds) {
    return Records.read("{" + keys + "}", Transfer.class).stepResponse(seconds);
  }

  @Test
  void stepResponsesMatchTheirClosedForms() {
    var close = within(1e-12);
    assertThat(response("gain: 2, lag: 10s, delay: 3s", 8))
        .isCloseTo(2 * (1 - Math.exp(-0.5)), close);
    assertThat(response("gain: 1, lag: 10, second_lag: 4", 8))
        .isCloseTo(1 - (10 * Math.exp(-0.8) - 4 * Math.exp(-2)) / 6, close);
    assertThat(response("gain: 1, lag: 4, second_lag: 4", 8))
        .isCloseTo(1 - 3 * Math.exp(-2), close);
    assertThat(response("gain: 1, lag: 1, damping: 0.6", Math.PI / 0.8))
        .isCloseTo(1 + Math.exp(-0.75 * Math.PI), close);
    assertThat(response("gain: 3, lag: 4, integrating: true", 8))
        .isCloseTo(3 * (8 - 4 * (1 - Math.exp(-2))), close);
    assertThat(response("gain: 3, integrating: true", 8)).isCloseTo(24, close);
    assertThat(response("gain: 3, delay: 2", 8)).isCloseTo(3, close);
  }

  @Property(tries = 100, seed = "8")
  void sampledAndContinuousResponsesAreSumsOfStepResponses(@ForAll long seed) {
    var random = new Random(seed);
    int form = random.nextInt(4);
    var g =
        new Transfer(
            -2,
            random.nextDouble(0.1, 9),
            form == 1 ? random.nextDouble(5) : 0,
            form == 2 ? random.nextDouble(0.1, 2) : null,
            random.nextDouble(5),
            form == 3);
    double[] u = random.doubles(20).toArray();
    u[0] = 0;
    double[] sampled = new double[20];
    new SampledTransfer(g, 0.7).run(new double[2], u, 0, sampled);
    var continuous = new Response(g, 0);
    for (int k = 0; k < 20; k++) {
      double expected = 0;
      for (int m = 1; m <= k; m++) {
        expected += (u[m] - u[m - 1]) * g.stepResponse(0.7 * (k + 1 - m));
      }
      continuous.write(u[k]);
      assertThat(continuous.advanceTo(0.7 * (k + 1))).isCloseTo(expected, within(1e-9));
      assertThat(sampled[k]).isCloseTo(expected, within(1e-9));
    }
  }

  @Test
  void thePlantDiffersFromItsModelAsItsParametersSay() {
    Plant plant =
        Processes.find("column.yaml", Path.of("../config/wood-berry"))
            .plant(
                Yaml.parse(
                    "{gain_factor: 1.3, lag_factor: 2, noise_factor: 0, failed: [Bottom]}",
                    "parameters"),
                1);
    plant.write(0, 2.05);
    plant.advanceTo((long) ((1 + 2 * 16.7) * 60e9));
    assertThat(plant.read(3)).isCloseTo(96.25 + 1.3 * 1.28 * (1 - Math.exp(-1)), within(1e-9));
    assertThat(plant.read(4)).isNaN();
    assertThatThrownBy(() -> plant.change(Yaml.parse("{lag_factor: 2, bias: {Fed: 1}}", "event")))
        .hasMessageContaining("did you mean 'Feed'");
  }

  @Test
  void aFileIsRefusedWithItsLine(@TempDir Path folder) throws IOException {
    String column = Files.readString(Path.of("../config/wood-berry/column.yaml"));
    Files.writeString(folder.resolve("a.yaml"), column.replace("version: 1", "version: 2"));
    Files.writeString(
        folder.resolve("b.yaml"), column.replace("Steam:  {gain: -18.9", "Stem: {gain: -18.9"));
    assertThatThrownBy(() -> Processes.find("a.yaml", folder))
        .hasMessageContaining("only version 1");
    assertThatThrownBy(() -> Processes.find("b.yaml", folder))
        .hasMessageContainingAll("b.yaml:16", "did you mean 'Steam'");
  }
}
