package rondo.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.StringJoiner;

/** A device from another code base, in a process of its own that ends with its input. */
public final class Oven implements AutoCloseable {
  private static final String PYTHON = "/usr/bin/python3"; // the one that has Debian's packages

  private final Process process;
  private final BufferedReader answers;
  private final int port;

  private Oven(String... command) throws IOException {
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    answers = process.inputReader(UTF_8);
    port = Integer.parseInt(answer());
  }

  /** Skips the test if pymodbus is missing, except in CI. */
  public static Oven pymodbus() throws IOException, InterruptedException {
    String test = PYTHON + " -c 'import pymodbus.server.async_io'";
    assumeTrue(
        System.getenv("CI") != null || new ProcessBuilder("sh", "-c", test).start().waitFor() == 0,
        "python3-pymodbus is not installed");
    return new Oven(PYTHON, "src/test/python/oven.py");
  }

  public static Oven nodeOpcUa(Path folder) throws IOException {
    NodeScript.assumeInstalled();
    return new Oven("node", "src/test/js/oven.js", folder.toString());
  }

  public int port() {
    return port;
  }

  public String ask(String request) {
    try {
      process.getOutputStream().write((request + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
      return answer();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String answer() throws IOException {
    var log = new StringJoiner("\n");
    for (String line = answers.readLine(); line != null; line = answers.readLine()) {
      if (line.startsWith("= ")) {
        return line.substring(2);
      }
      log.add(line);
    }
    throw new AssertionError("the device ended:\n" + log);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
