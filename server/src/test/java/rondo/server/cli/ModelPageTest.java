package rondo.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's page on writing a model, followed to the letter. */
class ModelPageTest {
  @TempDir Path folder;
  private final StringWriter output = new StringWriter();

  @BeforeEach
  void copyTheFilesFromThePage() throws IOException {
    Matcher file =
        Pattern.compile("```yaml\n(# tank/(\\S+)\n.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../docs/simulate/models.md")));
    while (file.find()) {
      Files.writeString(folder.resolve(file.group(2)), file.group(1));
    }
  }

  private int rondo(String... arguments) {
    return Main.commandLine()
        .setOut(new PrintWriter(output))
        .setErr(new PrintWriter(output))
        .execute(arguments);
  }

  @Test
  void itsExampleRunsInClosedLoop() throws IOException {
    Path out = folder.resolve("out");
    assertThat(rondo("simulate", folder.toString(), "--out", out.toString()))
        .as("%s", output)
        .isZero();
    assertThat(Files.readAllLines(out.resolve("trend.csv"))).hasSize(1802);
  }

  @Test
  void checkWarnsOfTagsThatTheSimulatorServesOtherwise() {
    assertThat(rondo("check", folder.toString())).isZero();
    assertThat(output.toString()).doesNotContain("warning");
    assertThat(
            rondo(
                "check",
                folder.toString(),
                "--set=plant.registers.Level.address=input:8",
                "--set=plant.registers.Temp.byte_order=CDAB",
                "--set=plant.registers.Heater=null"))
        .isZero();
    assertThat(output.toString())
        .contains(
            "tags.Level: is float32 ABCD at input:0 here, but float32 ABCD at input:8 in plant.yaml",
            "tags.Temp: is float32 ABCD at input:2 here, but float32 CDAB at input:2",
            "tags.Heater: plant.yaml has no register at holding:2")
        .doesNotContain("tags.Inflow");
  }

  @Test
  void aMistakeIsReportedAsItShows() throws IOException {
    Path model = folder.resolve("tank.yaml");
    Files.writeString(model, Files.readString(model).replace("- outflow", "- outflw"));
    assertThat(rondo("check", folder.toString())).isEqualTo(2);
    Matcher shown =
        Pattern.compile("tank/(tank.yaml:\\d.*)")
            .matcher(Files.readString(Path.of("../docs/simulate/models.md")));
    assertThat(shown.find()).isTrue();
    assertThat(output.toString()).contains(shown.group(1));
  }
}
