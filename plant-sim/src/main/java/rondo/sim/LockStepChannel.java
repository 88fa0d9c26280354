package rondo.sim;

import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Yaml;
import rondo.model.Signal;

/**
 * The simulator channel, by which {@code simulate}, {@code demo} and {@code check} drive this
 * process over its standard input and output. It carries the clock, events and truth; process I/O
 * goes over Modbus. A request is a line. Its answer is a line that starts with {@code ok}, after a
 * line {@code fault TEXT} for each fault if it was refused.
 *
 * <pre>
 * load [SCENARIO]   ok TRUTH_NAME...
 * listen            ok MODBUS_PORT
 * advance NANOS     ok NEXT_LATCH_NANOS TRUTH_VALUE...
 * change YAML       ok
 * </pre>
 */
final class LockStepChannel implements AutoCloseable {
  private final Example example;
  private @Nullable Rig rig;
  private @Nullable ModbusListener listener;
  private int[] truth = {};

  LockStepChannel(Example example) {
    this.example = example;
  }

  /**
   * Serves until the input ends, as it does when the other side dies: no simulator is left behind.
   */
  void serve(BufferedReader in, PrintWriter out) throws IOException {
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      String[] words = line.split(" ", 2);
      String answer = "";
      try {
        answer = answer(words[0], words.length > 1 ? words[1] : "");
      } catch (ConfigException e) {
        e.faults().forEach(fault -> out.println("fault " + fault));
      }
      out.println("ok " + answer);
      out.flush();
    }
  }

  private String answer(String verb, String argument) {
    return switch (verb) {
      case "load" -> load(argument.isEmpty() ? example : example.withScenario(argument));
      case "listen" -> {
        listener = new ModbusListener(requireNonNull(rig));
        yield String.valueOf(listener.port());
      }
      case "advance" -> advance(requireNonNull(rig).simulation(), Long.parseLong(argument));
      case "change" -> {
        requireNonNull(rig).simulation().change(Yaml.parse(argument, "disturbance"));
        yield "";
      }
      default -> throw new IllegalArgumentException("unknown request: " + verb);
    };
  }

  private String load(Example chosen) {
    rig = Rig.load(chosen);
    List<String> names = rig.simulation().namesOf(Signal.Role.TRUTH);
    truth = names.stream().mapToInt(rig.simulation()::indexOf).toArray();
    return String.join(" ", names);
  }

  private String advance(Simulation simulation, long timeNs) {
    simulation.advanceTo(timeNs);
    double[] values = simulation.snapshot();
    var answer = new StringBuilder().append(simulation.nextNs());
    for (int signal : truth) {
      answer.append(' ').append(values[signal]);
    }
    return answer.toString();
  }

  @Override
  public void close() {
    if (listener != null) {
      listener.close();
    }
  }
}
