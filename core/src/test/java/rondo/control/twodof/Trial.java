package rondo.control.twodof;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import rondo.config.Durations;
import rondo.config.Example;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Scenario;
import rondo.control.Configured;
import rondo.control.Context;
import rondo.control.Harness;
import rondo.control.Port;
import rondo.math.Range;
import rondo.model.Plant;
import rondo.model.Processes;
import rondo.model.Signal;

/** An example's plant and controller in closed loop, with no server between them. */
final class Trial {
  static final Path VAN_DE_VUSSE = Path.of("../config/van-de-vusse");
  static final Path SERIES = Path.of("../config/cstr-series");

  final Plant plant;
  final double periodSeconds;
  Harness harness;

  /** Whether the plant gets each output a sample late. */
  boolean delayed;

  private final Node controller;
  private final Context context;
  private final List<String> names;
  private final Deque<Scenario.Occurrence> events;
  private final Map<String, List<Double>> trend = new HashMap<>();
  private long samples;

  /** {@code overrides} are as for --set, where "controller" stands for the loop's. */
  Trial(Path folder, String scenario, String... overrides) {
    String loopName = folder.getFileName().toString();
    var example =
        new Example(
            folder,
            scenario,
            Arrays.stream(overrides)
                .map(
                    one ->
                        one.replaceFirst("^controller", "server.loops." + loopName + ".controller"))
                .toList());
    Node loop = example.server().get("loops").get(loopName);
    periodSeconds = Durations.seconds(Records.read(loop.get("period"), Duration.class));
    plant =
        Processes.find(Records.read(example.plant().get("model"), String.class), folder)
            .plant(example.plant().get("parameters"), example.scenario().seed());
    names = plant.signals().stream().map(Signal::name).toList();
    events = new ArrayDeque<>(example.scenario().timeline());
    controller = loop.get("controller");
    context = new Context(periodSeconds, folder, port -> Range.ANY, warning -> {});
    harness = new Harness(Configured.read(controller, context), periodSeconds);
    for (Port port : ports(Port.Role.SETPOINT)) {
      Node initial = example.server().get("tags").get(port.name()).get("initial");
      harness.put(port.name(), Records.read(initial, Double.class));
    }
    for (Port port : ports(Port.Role.OUTPUT)) {
      harness.put(port.name(), read(port.name()));
      harness.frame.putRange(port, plant.signals().get(names.indexOf(port.name())).range());
    }
  }

  /** Puts a new controller on the running plant. */
  void replaceController() {
    Harness old = harness;
    harness = new Harness(Configured.read(controller, context), periodSeconds);
    for (Port port : old.controller().declaration().ports()) {
      harness.frame.putValue(port, old.frame.value(port));
      harness.frame.putRange(port, old.frame.range(port));
    }
  }

  private List<Port> ports(Port.Role role) {
    return harness.controller().declaration().ports().stream()
        .filter(p -> p.role() == role)
        .toList();
  }

  double read(String signal) {
    return plant.read(names.indexOf(signal));
  }

  double diagnostic(String name) {
    return harness.frame.number(harness.diagnostic(name));
  }

  Trial autoUntil(double seconds) {
    return runUntil(seconds, Harness::auto);
  }

  /** Takes every sample before this time. */
  Trial runUntil(double seconds, Consumer<Harness> mode) {
    List<Port> measurements = ports(Port.Role.MEASUREMENT);
    List<Port> outputs = ports(Port.Role.OUTPUT);
    for (; samples * periodSeconds < seconds; samples++) {
      long nowNs = Math.round(samples * periodSeconds * 1e9);
      plant.advanceTo(nowNs);
      while (!events.isEmpty() && events.getFirst().atNs() <= nowNs) {
        events
            .removeFirst()
            .event()
            .write()
            .asMap()
            .forEach((tag, value) -> harness.put(tag, Records.read(value, Double.class)));
      }
      for (Port port : measurements) {
        harness.frame.putValue(port, read(port.name()));
        log(port.name(), read(port.name() + "True") - harness.get(port.name() + "Setpoint"));
      }
      double[] before = harness.frame.values(outputs);
      mode.accept(harness);
      for (int i = 0; i < before.length; i++) {
        plant.write(i, delayed ? before[i] : harness.frame.value(outputs.get(i)));
        log(outputs.get(i).name(), harness.frame.value(outputs.get(i)));
      }
    }
    return this;
  }

  private void log(String name, double value) {
    trend.computeIfAbsent(name, key -> new ArrayList<>()).add(value);
  }

  /** An input, or an output's true error, from one time to just before another. */
  DoubleStream window(String name, double fromSeconds, double toSeconds) {
    return trend
        .get(name)
        .subList((int) (fromSeconds / periodSeconds), (int) (toSeconds / periodSeconds))
        .stream()
        .mapToDouble(value -> value);
  }

  double peak(String name, double fromSeconds, double toSeconds) {
    return window(name, fromSeconds, toSeconds).map(Math::abs).max().orElseThrow();
  }

  /** The second half of each of the run's two phases. */
  DoubleStream settled(String name) {
    double end = samples * periodSeconds;
    return DoubleStream.concat(window(name, end / 4, end / 2), window(name, 3 * end / 4, end));
  }

  double rms(String name) {
    return Math.sqrt(settled(name).map(value -> value * value).average().orElseThrow());
  }
}
