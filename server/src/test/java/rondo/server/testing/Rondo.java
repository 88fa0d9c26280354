package rondo.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A command of Rondo's in a process of its own, as a user runs it. */
public final class Rondo implements AutoCloseable {
  public static final String RFR = "../config/rfr";

  private final Process process;
  private final List<String> output = new CopyOnWriteArrayList<>();
  private final Thread reader;

  public Rondo(String... arguments) throws IOException {
    this(Map.of(), arguments);
  }

  public Rondo(Map<String, String> environment, String... arguments) throws IOException {
    boolean plant = arguments[0].equals("plant");
    var command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1", // a short life does not repay the optimising compiler
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path")
                    + File.pathSeparator
                    + environment.getOrDefault("RONDO_PLUGINS", "none")));
    command.add(plant ? "rondo.sim.Main" : "rondo.server.cli.Main");
    command.addAll(List.of(arguments).subList(plant ? 1 : 0, arguments.length));
    var builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().putAll(environment);
    process = builder.start();
    reader = new Thread(() -> process.inputReader(UTF_8).lines().forEach(output::add));
    reader.start();
  }

  /** Waits until the output matches, and gives the pattern's first group. */
  public String await(String regex) {
    Pattern pattern = Pattern.compile(regex);
    eventually(() -> pattern.matcher(output()).find() || !reader.isAlive());
    Matcher matcher = pattern.matcher(output());
    assertThat(matcher.find()).as("%s in:%n%s", regex, output()).isTrue();
    return matcher.group(matcher.groupCount() > 0 ? 1 : 0);
  }

  /**
   * Waits for something that another thread or process does. The limit only keeps a failure from
   * hanging.
   */
  public static void eventually(BooleanSupplier condition) {
    for (int tries = 0; tries < 6000; tries++) {
      if (condition.getAsBoolean()) {
        return;
      }
      LockSupport.parkNanos(20_000_000);
    }
    throw new AssertionError("it never happened");
  }

  public String output() {
    return String.join("\n", output);
  }

  public ProcessHandle handle() {
    return process.toHandle();
  }

  public int exitStatus() throws InterruptedException {
    reader.join();
    return process.waitFor();
  }

  /** Signals it to end, as Ctrl-C or a service manager does. */
  public int stop() throws InterruptedException {
    process.toHandle().destroy();
    return exitStatus();
  }

  @Override
  public void close() {
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }
}
