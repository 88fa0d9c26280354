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
import java.util.concurrent.TimeUnit;

/**
 * Runs a script of {@code src/test/js} or {@code src/test/python}. Without its packages the test is
 * skipped, except in CI.
 */
public final class NodeScript {
  private static final String ASYNCUA = "../target/peers/asyncua/bin/python";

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
    run(environment, script, command);
  }

  /** Runs a script of {@code src/test/python} where asyncua is. */
  public static void runAsyncua(String script, String... arguments)
      throws IOException, InterruptedException {
    var command = new ArrayList<>(List.of(ASYNCUA, "-B", "src/test/python/" + script));
    command.addAll(List.of(arguments));
    run(Map.of(), script, command);
  }

  public static void assumeAsyncua() throws IOException, InterruptedException {
    Oven.assumeWorks("test -e " + ASYNCUA);
  }

  private static void run(Map<String, String> environment, String script, List<String> command)
      throws IOException, InterruptedException {
    var builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().putAll(environment);
    // To a file: a read from a pipe cannot be interrupted, so a script that hung would hang the
    // build.
    Path log = Files.createTempFile("rondo-script", ".log");
    Process node = builder.redirectOutput(log.toFile()).start();
    try {
      boolean ended = node.waitFor(3, TimeUnit.MINUTES);
      String output = new String(Files.readAllBytes(log), UTF_8);
      assertThat(ended).as("%s ends:%n%s", script, output).isTrue();
      assertThat(node.exitValue()).as(output).isZero();
    } finally {
      node.destroyForcibly();
      Files.delete(log);
    }
  }
}
