package rondo.server.tools.simulate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Fault;
import rondo.config.Origin;
import rondo.server.runtime.device.DriverType;

/**
 * The simulator's process, and our end of the channel on its standard input and output. The process
 * ends when that channel closes, even if this one is killed.
 */
public final class Simulator implements DriverType.Simulator, AutoCloseable {
  /**
   * The plant at one instant: when it next acts by itself, how late its replies are, and the values
   * of {@link #load}'s names.
   */
  @SuppressWarnings("ArrayRecordComponent") // handed over, and never compared
  record State(long nextLatchNs, long replyDelayNs, double[] truth) {}

  private final Process process;
  private final BufferedReader answers;
  private final PrintWriter requests;

  /** Starts a simulator for the example's folder and overrides, with no scenario loaded yet. */
  public Simulator(Example example) {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(System.getProperty("rondo.plant.options", "-XX:+UseSerialGC").split(" ")));
    command.addAll(
        List.of(
            "-XX:+DisplayVMOutputToStderr",
            "-Xlog:disable",
            "-cp",
            System.getProperty("rondo.plant.classpath", System.getProperty("java.class.path")),
            "rondo.sim.Main",
            "--lock-step"));
    example.options().forEach(option -> command.add("--set=" + option));
    command.addAll(List.of("--", example.directory().toString()));
    try {
      process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    } catch (IOException e) {
      throw new RunFailure("cannot start the simulator: " + e.getMessage(), e);
    }
    answers = process.inputReader(UTF_8);
    requests = new PrintWriter(process.outputWriter(UTF_8));
  }

  /** Builds the plant of the example's scenario. Gives the names of its simulator-only signals. */
  public List<String> load(Example example) {
    String names = ask("load " + example.scenarioName().orElse(""));
    return names.isEmpty() ? List.of() : List.of(names.split(" "));
  }

  @Override
  public String listen(String protocol) {
    return ask(protocol);
  }

  /** A line for each address at which other programs can reach the plant. */
  List<String> addresses() {
    return List.of(ask("addresses").split("\t"));
  }

  /** Has a slow link really hold its replies back. */
  void delayInRealTime() {
    ask("real-time");
  }

  /** The present value of one of the plant's parameters; empty unless it is given as one value. */
  String parameter(String name) {
    return ask("parameter " + name);
  }

  void play(String event) {
    ask("event " + event.replaceAll("\\R", " "));
  }

  State advanceTo(long timeNs) {
    String[] words = ask("advance " + timeNs).split(" ", -1);
    double[] truth = new double[words.length - 2];
    Arrays.setAll(truth, i -> Double.parseDouble(words[i + 2]));
    return new State(Long.parseLong(words[0]), Long.parseLong(words[1]), truth);
  }

  private synchronized String ask(String request) {
    requests.println(request);
    requests.flush();
    var faults = new ArrayList<Fault>();
    try {
      for (String line = answers.readLine(); line != null; line = answers.readLine()) {
        if (line.startsWith("fault ")) {
          String[] parts = line.substring("fault ".length()).split(": ", 2);
          faults.add(new Fault(Origin.of(parts[0]), parts[1]));
        } else if (line.startsWith("ok ")) {
          if (!faults.isEmpty()) {
            throw new ConfigException(faults);
          }
          return line.substring("ok ".length());
        }
      }
    } catch (IOException e) {
      throw new RunFailure("lost the simulator: " + e.getMessage(), e);
    }
    throw new RunFailure("the simulator ended unexpectedly", null);
  }

  @Override
  public void close() {
    requests.close();
    if (process.onExit().completeOnTimeout(process, 3, TimeUnit.SECONDS).join().isAlive()) {
      process.destroyForcibly().onExit().join();
    }
  }
}
