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
            .matcher(Files.readString(Path.of("../docs/models.md")));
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
  void aMistakeIsReportedAsItShows() throws IOException {
    Path model = folder.resolve("tank.yaml");
    Files.writeString(model, Files.readString(model).replace("- outflow", "- outflw"));
    assertThat(rondo("check", folder.toString())).isEqualTo(2);
    Matcher shown =
        Pattern.compile("tank/(tank.yaml:\\d.*)")
            .matcher(Files.readString(Path.of("../docs/models.md")));
    assertThat(shown.find()).isTrue();
    assertThat(output.toString()).contains(shown.group(1));
  }
}
