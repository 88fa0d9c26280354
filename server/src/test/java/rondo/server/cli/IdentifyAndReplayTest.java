package rondo.server.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.csv.CsvOptions;
import rondo.csv.Recording;

class IdentifyAndReplayTest {
  private static final String COLUMN = "../config/wood-berry";

  @TempDir Path folder;

  private String rondo(int status, Object... arguments) {
    var output = new StringWriter();
    int actual =
        Main.commandLine()
            .setOut(new PrintWriter(output))
            .setErr(new PrintWriter(output))
            .execute(Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
    assertThat(actual).as(output.toString()).isEqualTo(status);
    return output.toString();
  }

  private static double[] column(Path file, String name) {
    return Recording.read(file, List.of(name), List.of(), CsvOptions.NONE)
        .column(name)
        .orElseThrow()
        .values();
  }

  private static double[] difference(Path file, String a, String b) {
    double[] first = column(file, a);
    double[] second = column(file, b);
    return IntStream.range(0, first.length)
        .mapToDouble(k -> Math.abs(first[k] - second[k]))
        .toArray();
  }

  private Path simulate(String scenario, String... overrides) {
    var arguments =
        new ArrayList<Object>(
            List.of("simulate", COLUMN, "--scenario", scenario, "--out", folder.resolve(scenario)));
    Arrays.stream(overrides).forEach(override -> arguments.add("--set=" + override));
    rondo(0, arguments.toArray());
    return folder.resolve(scenario + "/trend.csv");
  }

  @Test
  @Tag("long")
  void mpcBeatsTheBestPiLoopsOnBothProductsAndEachRunReplaysExactly() {
    Path mpc = simulate("steps");
    Path pi = simulate("steps-pi");
    for (String product : List.of("Top", "Bottom")) {
      assertThat(Arrays.stream(difference(mpc, product, product + "Setpoint")).sum())
          .as(product)
          .isLessThan(Arrays.stream(difference(pi, product, product + "Setpoint")).sum());
    }
    Path replayed = folder.resolve("replay.csv");
    assertThat(rondo(0, "replay", COLUMN, pi, "--out", folder))
        .contains("Open loop", "scenario steps-pi");
    assertThat(column(replayed, "top.Proposed.Reflux"))
        .containsExactly(column(pi, "top.Proposed.Reflux"));
    rondo(0, "replay", COLUMN, mpc, "--out", folder);
    assertThat(column(replayed, "wood-berry.Proposed.Steam"))
        .containsExactly(column(mpc, "wood-berry.Proposed.Steam"));

    rondo(
        0,
        "replay",
        COLUMN,
        mpc,
        "--out",
        folder,
        "--set",
        "server.loops.wood-berry.controller.inputs.Steam.move_weight=1");
    assertThat(
            Arrays.stream(difference(replayed, "Steam", "wood-berry.Proposed.Steam"))
                .max()
                .orElseThrow())
        .isGreaterThan(0.01);
  }

  @Test
  void aReplayFollowsModesTuningAndALostSensorFromTheFirstMove() {
    String offTarget = "server.tags.TopSetpoint.initial=97";
    String events =
        "scenario={duration: 1h, expect: [{max: OutputLost, above: 0}], events: [{at: 5min, mode: {wood-berry: manual}}, {at: 7min, write: {Steam: 1.7}},"
            + " {at: 9min, mode: {wood-berry: shadow}}, {at: 12min, mode: {wood-berry: auto}}, {at: 20min, plant: {failed: [Bottom]}},"
            + " {at: 30min, write: {Loops.wood-berry.Tuning.inputs.Reflux.enabled: false}}]}";
    Path trend = simulate("steps", offTarget, events);
    rondo(0, "replay", COLUMN, trend, "--out", folder, "--set", events);
    assertThat(column(folder.resolve("replay.csv"), "wood-berry.Proposed.Steam"))
        .isEqualTo(column(trend, "wood-berry.Proposed.Steam"));
  }

  @Test
  void aHistoriansExportReplaysInShadow() throws IOException {
    Path export =
        Files.writeString(
            folder.resolve("export.csv"),
            """
        Time;AI101.PV;Bottom;Feed;Reflux;Steam
        31.01.2024 10:00;96,0;0,5;2,45;1,95;1,71
        31.01.2024 10:01;;;Bad;;
        31.01.2024 10:02;;;2,45;;
        """);
    assertThat(rondo(2, "replay", COLUMN, export)).contains("unknown column 'Top'");
    assertThat(rondo(0, "replay", COLUMN, export, "--column", "Top=AI101.PV", "--out", folder))
        .contains("in Shadow", "TopSetpoint has no column");
    double[] proposed = column(folder.resolve("replay.csv"), "wood-berry.Proposed.Reflux");
    assertThat(proposed[1]).isNaN();
    assertThat(List.of(proposed[0], proposed[2])).allMatch(reflux -> reflux > 1.96);
  }

  @Test
  void oneInputForTwoOutputsGivesAZoneAndEditedFilesAreKept() throws IOException {
    var csv = new StringBuilder("t,FIC-1.OP [%],Level (m),Temp\n");
    double level = 2;
    double temperature = 50;
    for (int t = 0; t < 300; t++) {
      double u = t < 20 ? 40 : t < 100 ? 50 : t < 200 ? 32 : 42;
      csv.append(t + "," + u + "," + level + "," + temperature + "\n");
      level += 0.001 * (u - 41);
      temperature += 0.1 * (50 + 0.5 * (u - 40) - temperature);
    }
    Path data = Files.writeString(folder.resolve("test.csv"), csv);
    assertThat(rondo(2, "identify", data, "--inputs", ",", "--outputs", "Temp", "--out", folder))
        .contains("each need a column");
    assertThat(rondo(2, "identify", data, "--inputs", "u", "--outputs", "Temp", "--out", folder))
        .contains("unknown column 'u'; choose from");
    Files.writeString(folder.resolve("server.yaml"), "mine");
    assertThat(
            rondo(
                0,
                "identify",
                data,
                "--inputs",
                "FIC-1.OP",
                "--outputs",
                "Level,Temp",
                "--validate",
                data,
                "--out",
                folder))
        .containsPattern("from FIC_1_OP: gain: 0.00(1|0999\\d), integrating: true")
        .contains("validation 100.0 %");
    assertThat(folder.resolve("server.yaml.1")).hasContent("mine");
    assertThat(folder.resolve("server.yaml")).content().contains("Temp: {setpoint: false");
    assertThat(folder.resolve("fit.csv"))
        .content()
        .startsWith("time_s,Level,Level_simulated,Temp,Temp_simulated\n");
    rondo(0, "simulate", folder, "--scenario", "step-gain-high", "--out", folder.resolve("out"));
  }

  /** The least fits are half a point under those of plain first-order channels with no bounds. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "tclab_siso_steps.csv | voltage | temperature | 92.1",
        "tclab_mimo_steps.csv | Heater 1,Heater 2 | Temperature 1,Temperature 2 | 94.7,94.0"
      })
  void realStepTestsFitAndTheirFoldersLeaveNoOffset(
      String file, String inputs, String outputs, String leastFits) {
    String laboratory = System.getProperty("tclab", "");
    assumeTrue(!laboratory.isEmpty(), "give the folder of the TCLab step tests as -Dtclab=FOLDER");
    rondo(
        0,
        "identify",
        Path.of(laboratory, file),
        "--inputs",
        inputs,
        "--outputs",
        outputs,
        "--out",
        folder);
    List<String> names = List.of(outputs.replace(" ", "").split(","));
    for (int i = 0; i < names.size(); i++) {
      double[] y = column(folder.resolve("fit.csv"), names.get(i));
      double mean = Arrays.stream(y).average().orElseThrow();
      double misses =
          Arrays.stream(
                  difference(folder.resolve("fit.csv"), names.get(i), names.get(i) + "_simulated"))
              .map(e -> e * e)
              .sum();
      assertThat(
              100
                  * (1
                      - Math.sqrt(
                          misses / Arrays.stream(y).map(v -> (v - mean) * (v - mean)).sum())))
          .isGreaterThan(Double.parseDouble(leastFits.split(",", -1)[i]));
    }
    for (String scenario : List.of("step", "step-gain-high", "step-gain-low")) {
      rondo(0, "simulate", folder, "--scenario", scenario, "--out", folder.resolve("out"));
    }
  }
}
