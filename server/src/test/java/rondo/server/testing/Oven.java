package rondo.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.StringJoiner;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;

/** A device from another code base, in a process of its own that ends with its input. */
public final class Oven implements AutoCloseable {
  private static final String PYTHON = "/usr/bin/python3"; // the one that has Debian's packages

  private static final String PEERS = "../target/peers/";

  private static final String END = "\0";

  private final Process process;
  private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();
  private final int port;

  private Oven(String... command) throws IOException {
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    // A device whose log is not read stops once the pipe is full.
    var reader =
        new Thread(
            () -> {
              try {
                process.inputReader(UTF_8).lines().forEach(lines::add);
              } catch (UncheckedIOException e) {
                // It was killed.
              }
              lines.add(END);
            });
    reader.setDaemon(true);
    reader.start();
    port = Integer.parseInt(answer());
  }

  /** Skips the test if pymodbus is missing, except in CI. */
  public static Oven pymodbus() throws IOException, InterruptedException {
    return pymodbus("tcp", "0");
  }

  /** {@code kind} is tcp or rtu, with a port or 0; or serial, with a path. */
  public static Oven pymodbus(String kind, String place) throws IOException, InterruptedException {
    assumeWorks(PYTHON + " -c 'import pymodbus.server.async_io, serial_asyncio'");
    return new Oven(PYTHON, "-B", "src/test/python/oven.py", kind, place);
  }

  public static Oven snap7(int port, int pduBytes) throws IOException, InterruptedException {
    assumeWorks("test -e " + PEERS + "libsnap7.so");
    return new Oven(
        PYTHON,
        "-B",
        "src/test/python/s7_oven.py",
        PEERS + "libsnap7.so",
        "" + port,
        "" + pduBytes);
  }

  public static Oven cpppo(int port, String... moreTags) throws IOException, InterruptedException {
    assumeWorks("test -e " + PEERS + "python");
    Stream<String> command =
        Stream.of(PEERS + "python/bin/python", "-B", "src/test/python/logix_oven.py", "" + port);
    return new Oven(Stream.concat(command, Stream.of(moreTags)).toArray(String[]::new));
  }

  /** Skips the test if this shell command fails, except in CI. */
  public static void assumeWorks(String command) throws IOException, InterruptedException {
    assumeTrue(
        System.getenv("CI") != null
            || new ProcessBuilder("sh", "-c", command).start().waitFor() == 0,
        "it needs what .ci/run installs: " + command);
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
    for (String line = next(); !line.equals(END); line = next()) {
      if (line.startsWith("= ")) {
        return line.substring(2);
      }
      log.add(line);
    }
    throw new AssertionError("the device ended:\n" + log);
  }

  private String next() throws IOException {
    try {
      return lines.take();
    } catch (InterruptedException e) {
      throw new IOException(e);
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
