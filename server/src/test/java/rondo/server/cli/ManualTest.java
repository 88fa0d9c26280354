package rondo.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.testing.NodeScript;

/**
 * Types pages of the manual into a shell, in a checkout whose jars lead to the classes under test.
 */
class ManualTest {
  private static final Pattern BLOCK =
      Pattern.compile("(?s)(?:`([^`\\n]+)`:\\n\\n)?```(\\w+)\\n(.*?)```");

  @TempDir Path root;

  @BeforeEach
  void checkOut() throws IOException {
    Files.copy(Path.of("../rondo"), root.resolve("rondo"), StandardCopyOption.COPY_ATTRIBUTES);
    Files.createSymbolicLink(root.resolve("config"), Path.of("../config").toRealPath());
    Files.createSymbolicLink(
        Files.createDirectories(root.resolve("core/target")).resolve("classes"),
        Path.of("../core/target/classes").toRealPath());
    Files.createDirectories(root.resolve("core/src/main"));
    Files.createFile(root.resolve("core/pom.xml"));
    Files.createFile(root.resolve("pom.xml"));
    var manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest
        .getMainAttributes()
        .put(
            Attributes.Name.CLASS_PATH,
            Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> Path.of(entry).toUri().toString())
                .collect(joining(" ")));
    for (String module : List.of("server", "plant-sim")) {
      Path jar =
          Files.createDirectories(root.resolve(module + "/target"))
              .resolve("rondo-" + module + ".jar");
      new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    }
    Files.createFile(root.resolve("server/target/launcher-built"));
  }

  private Process start(String script) throws IOException {
    var shell =
        new ProcessBuilder("sh", "-ec", script).directory(root.toFile()).redirectErrorStream(true);
    shell.environment().remove("RONDO_PLUGINS");
    shell.environment().put("RONDO_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    return shell.start();
  }

  private String type(String script, int status) throws IOException, InterruptedException {
    Process shell = start(script);
    String output = new String(shell.getInputStream().readAllBytes(), UTF_8);
    assertThat(shell.waitFor()).as("%s%n%s", script, output).isEqualTo(status);
    return output;
  }

  private static List<MatchResult> blocks(String page) throws IOException {
    return BLOCK.matcher(Files.readString(Path.of("../docs", page))).results().toList();
  }

  @Test
  @Tag("long")
  void theTutorialGoesFromAStepTestToShadowAndThenAuto() throws Exception {
    List<String> scripts =
        blocks("start/tutorial.md").stream()
            .filter(block -> block.group(2).equals("sh"))
            .map(block -> block.group(3))
            .toList();
    var output = new StringBuilder();
    for (String script : scripts.subList(0, scripts.size() - 1)) {
      output.append(type(script, 0));
    }
    assertThat(output)
        .contains("from Reflux: gain: 12.8", "Open loop", "PASS shadow-then-auto")
        .doesNotContain("Warning");

    NodeScript.assumeInstalled();
    Process demo =
        start(
            "exec "
                + scripts.get(scripts.size() - 1).strip()
                + " --opcua-port 0 --http-port 0 --modbus-port 0");
    try {
      String line =
          demo.inputReader(UTF_8)
              .lines()
              .filter(text -> text.contains("opc.tcp://"))
              .findFirst()
              .orElseThrow();
      NodeScript.run("tutorial.js", line.replaceAll(".*(opc.tcp://\\S+).*", "$1"));
    } finally {
      demo.destroyForcibly().waitFor();
    }
  }

  @Test
  void thePluginExampleBuildsAgainstCoreAloneAndControlsItsOwnPlant() throws Exception {
    var output = new StringBuilder();
    for (MatchResult block : blocks("develop/plugins.md")) {
      if (block.group(1) == null) {
        output.append(type(block.group(3), 0));
      } else {
        Path file = root.resolve(block.group(1));
        Files.createDirectories(file.getParent());
        Files.writeString(file, block.group(3));
      }
    }
    assertThat(output).contains("PASS warm-up");

    String broken =
        "echo acme.Gone > acme/classes/META-INF/services/rondo.control.Algorithm; jar cf plugins/acme.jar -C acme/classes .";
    assertThat(type(broken + "; ./rondo check acme", 2))
        .contains("a plugin cannot be loaded", "acme.Gone")
        .doesNotContain("\tat ");
  }
}
