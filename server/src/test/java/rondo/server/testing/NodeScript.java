package rondo.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Runs a script of {@code src/test/js}. Without Node and its packages the test is skipped, except
 * in CI.
 */
public final class NodeScript {
  private NodeScript() {}

  public static void assumeInstalled() {
    assumeTrue(
        Files.isDirectory(Path.of("../node_modules")) || System.getenv("CI") != null,
        "run npm ci first");
  }

  public static void run(String script, String... arguments)
      throws IOException, InterruptedException {
    run(Map.of(), script, arguments);
  }

  public static void run(Map<String, String> environment, String script, String... arguments)
      throws IOException, InterruptedException {
    var command = new ArrayList<>(List.of("node", "src/test/js/" + script));
    command.addAll(List.of(arguments));
    var builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().putAll(environment);
    Process node = builder.start();
    try {
      String output = new String(node.getInputStream().readAllBytes(), UTF_8);
      assertThat(node.waitFor()).as(output).isZero();
    } finally {
      node.destroyForcibly();
    }
  }
}
