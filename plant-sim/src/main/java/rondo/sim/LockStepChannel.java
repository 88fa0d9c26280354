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
 * goes over Modbus or OPC UA. A request is a line. Its answer is a line that starts with {@code
 * ok}, after a line {@code fault TEXT} for each fault if it was refused.
 *
 * <pre>
 * load [SCENARIO]   ok TRUTH_NAME...
 * modbus            ok PORT
 * opcua             ok URL
 * addresses         ok LINE[TAB LINE]
 * real-time         ok
 * advance NANOS     ok NEXT_LATCH_NANOS REPLY_DELAY_NANOS TRUTH_VALUE...
 * event YAML        ok
 * parameter NAME    ok [VALUE]
 * </pre>
 *
 * <p>{@code modbus} and {@code opcua} start a server, once. After {@code real-time}, a slow link
 * really holds its replies back. {@code event} takes the plant's keys of a scenario's event, as in
 * {@code {sensor: {OutletTemp: stuck}}}, and acts at once.
 */
final class LockStepChannel implements AutoCloseable {
  private final Example example;
  private @Nullable PlantSetup setup;
  private @Nullable ModbusListener listener;
  private @Nullable OpcUaListener opcUa;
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
      case "modbus" -> String.valueOf(modbus().port());
      case "opcua" -> {
        opcUa = opcUa != null ? opcUa : new OpcUaListener(requireNonNull(setup), "127.0.0.1", 0);
        yield opcUa.url();
      }
      case "addresses" ->
          "Modbus   127.0.0.1:%s (the simulated plant)".formatted(modbus().port())
              + (opcUa == null ? "" : "\tThe simulated plant is also at " + opcUa.url());
      case "real-time" -> {
        requireNonNull(setup).simulation().network().holdReplies(true);
        yield "";
      }
      case "advance" -> advance(requireNonNull(setup).simulation(), Long.parseLong(argument));
      case "event" -> {
        requireNonNull(setup).simulation().play(Yaml.parse(argument, "event"));
        yield "";
      }
      case "parameter" -> requireNonNull(setup).simulation().parameter(argument);
      default -> throw new IllegalArgumentException("unknown request: " + verb);
    };
  }

  private ModbusListener modbus() {
    listener = listener != null ? listener : new ModbusListener(requireNonNull(setup));
    return listener;
  }

  private String load(Example chosen) {
    setup = PlantSetup.load(chosen);
    setup.simulation().network().holdReplies(false);
    List<String> names = Signals.names(setup.simulation().signals(), Signal.Role.TRUTH);
    truth = names.stream().mapToInt(setup.simulation()::indexOf).toArray();
    return String.join(" ", names);
  }

  private String advance(Simulation simulation, long timeNs) {
    simulation.advanceTo(timeNs);
    double[] values = simulation.snapshot();
    var answer = new StringBuilder().append(simulation.nextNs());
    answer.append(' ').append(simulation.network().delayNs());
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
    if (opcUa != null) {
      opcUa.close();
    }
  }
}
