package rondo.control.repetitive;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import rondo.config.Durations;
import rondo.config.Example;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Scenario;
import rondo.control.Configured;
import rondo.control.Context;
import rondo.control.Harness;
import rondo.control.Port;
import rondo.model.Plant;
import rondo.model.Processes;
import rondo.model.Signal;

/** An example's scenario with its controller joined straight to its plant, a sample at a time. */
final class ClosedLoop {
  final Plant plant;
  Harness harness;
  boolean auto;

  /** Changes what the controller is given, after the plant has been read. */
  Consumer<Harness> fault = unchanged -> {};

  private final Node server;
  private final Node block;
  private final double periodSeconds;
  private final List<String> names;
  private final Deque<Scenario.Occurrence> events;
  private final Map<String, Double> setpoints = new HashMap<>();
  private final List<double[]> trend = new ArrayList<>();
  private Node parameters;
  private double seconds;
  private double previousSeconds;

  /** Each option is as for {@code --set}, with "controller." short for the loop's block. */
  ClosedLoop(String name, String scenario, String... options) {
    var example =
        new Example(
            Path.of("../config", name),
            scenario,
            Stream.of(options)
                .map(one -> one.replaceFirst("^controller", "server.loops." + name + ".$0"))
                .toList());
    server = example.server();
    Node loop = server.get("loops").get(name);
    block = loop.get("controller");
    periodSeconds =
        Durations.seconds(Records.read(loop.get("trigger").get("every"), Duration.class));
    previousSeconds = -periodSeconds;
    auto = Records.read(loop.get("start_mode"), String.class).equals("auto");
    parameters = example.plant().get("parameters");
    plant = Processes.find(name).plant(parameters, example.scenario().seed());
    names = plant.signals().stream().map(Signal::name).toList();
    events = new ArrayDeque<>(example.scenario().timeline());
    harness = newController();
  }

  Harness newController() {
    var fresh = new Harness(Configured.read(block, Context.of(periodSeconds)), periodSeconds);
    for (Port port : fresh.controller().declaration().ports()) {
      if (port.role() == Port.Role.SETPOINT) {
        setpoints.putIfAbsent(
            port.name(),
            Records.read(server.get("tags").get(port.name()).get("initial"), Double.class));
      }
    }
    return fresh;
  }

  /** Takes every sample up to and including {@code end}. */
  ClosedLoop runTo(double end) {
    while (seconds <= end) {
      advance();
      sample();
      record();
    }
    return this;
  }

  /** The same, but the controller is given none of them. */
  ClosedLoop skipTo(double end) {
    while (seconds <= end) {
      advance();
      record();
    }
    return this;
  }

  private void advance() {
    long nowNs = Math.round(seconds * 1e9);
    plant.advanceTo(nowNs);
    while (!events.isEmpty() && events.getFirst().atNs() <= nowNs) {
      Scenario.Event event = events.remove().event();
      event.plant().asMap().forEach((key, value) -> parameters = parameters.with(key, value));
      plant.change(parameters);
      event
          .write()
          .asMap()
          .forEach((tag, value) -> setpoints.put(tag, Records.read(value, Double.class)));
      auto |= !event.mode().isBlank();
    }
  }

  private void sample() {
    List<Port> ports = harness.controller().declaration().ports();
    for (Port port : ports) {
      Double setpoint = setpoints.get(port.name());
      harness.put(port.name(), setpoint != null ? setpoint : read(port.name()));
    }
    fault.accept(harness);
    harness.frame.begin(seconds, seconds - previousSeconds, auto);
    previousSeconds = seconds;
    if (auto) {
      harness.controller().step(harness.frame);
      ports.stream()
          .filter(port -> port.role() == Port.Role.OUTPUT)
          .forEach(port -> write(port.name(), harness.frame.result(port)));
    } else {
      harness.controller().track(harness.frame);
    }
  }

  private void record() {
    trend.add(IntStream.range(0, names.size()).mapToDouble(plant::read).toArray());
    seconds += periodSeconds;
  }

  double read(String signal) {
    return plant.read(names.indexOf(signal));
  }

  void write(String signal, double value) {
    plant.write(names.indexOf(signal), value);
  }

  /** A signal at each sample of a window, with both ends. */
  double[] history(String signal, double from, double to) {
    int column = names.indexOf(signal);
    return trend.subList((int) (from / periodSeconds), (int) (to / periodSeconds) + 1).stream()
        .mapToDouble(row -> row[column])
        .toArray();
  }

  DoubleSummaryStatistics statistics(String signal, double from, double to) {
    return Arrays.stream(history(signal, from, to)).summaryStatistics();
  }

  double number(String diagnostic) {
    return harness.frame.number(harness.diagnostic(diagnostic));
  }

  String activity() {
    return (String) requireNonNull(harness.frame.detail(harness.diagnostic("Activity")));
  }

  double[] array(String diagnostic) {
    return (double[]) requireNonNull(harness.frame.detail(harness.diagnostic(diagnostic)));
  }
}
