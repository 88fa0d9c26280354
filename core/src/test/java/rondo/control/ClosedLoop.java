package rondo.control;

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
import rondo.math.Range;
import rondo.model.Plant;
import rondo.model.Processes;
import rondo.model.Signal;

/** An example's scenario with its controller joined straight to its plant, a sample at a time. */
public final class ClosedLoop {
  public final Plant plant;
  public Harness harness;
  public boolean auto;

  /** Changes what the controller is given, after the plant has been read. */
  public Consumer<Harness> fault = unchanged -> {};

  private final Node server;
  private final Node block;
  private final double periodSeconds;
  private final double endSeconds;
  private final List<String> names;
  private final Deque<Scenario.Occurrence> events;
  private final Map<String, Double> setpoints = new HashMap<>();
  private final List<double[]> trend = new ArrayList<>();
  private Node parameters;
  private double seconds;
  private double previousSeconds;

  /** Each option is as for {@code --set}, with "controller." short for the loop's block. */
  public ClosedLoop(String name, String scenario, String... options) {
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
    Node period =
        loop.get("period").isBlank() ? loop.get("trigger").get("every") : loop.get("period");
    periodSeconds = Durations.seconds(Records.read(period, Duration.class));
    endSeconds = Durations.seconds(example.scenario().duration());
    previousSeconds = -periodSeconds;
    auto = Records.read(loop.get("start_mode"), String.class).equals("auto");
    parameters = example.plant().get("parameters");
    plant = Processes.find(name).plant(parameters, example.scenario().seed());
    names = plant.signals().stream().map(Signal::name).toList();
    events = new ArrayDeque<>(example.scenario().timeline());
    harness = newController();
  }

  public Harness newController() {
    return harnessOf(Configured.read(block, Context.of(periodSeconds)));
  }

  /** Gives a controller the example's setpoints and output ranges. */
  public Harness harnessOf(Configured<?> configured) {
    var fresh = new Harness(configured, periodSeconds);
    for (Port port : fresh.controller().declaration().ports()) {
      Node tag = server.get("tags").get(port.name());
      if (port.role() == Port.Role.SETPOINT) {
        setpoints.putIfAbsent(port.name(), Records.read(tag.get("initial"), Double.class));
      } else if (port.role() == Port.Role.OUTPUT) {
        fresh.frame.putRange(port, Records.read(tag.get("range"), Range.class));
      }
    }
    return fresh;
  }

  public Node block() {
    return block;
  }

  public boolean hasEnded() {
    return seconds > endSeconds;
  }

  /** Takes every sample up to and including {@code end}. */
  public ClosedLoop runTo(double end) {
    while (seconds <= end) {
      sense();
      control();
      actuate();
    }
    return this;
  }

  /** The same, but the controller is given none of them. */
  public ClosedLoop skipTo(double end) {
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

  /** The first part of a sample: runs the plant up to it, and reads it. */
  public void sense() {
    advance();
    for (Port port : harness.controller().declaration().ports()) {
      Double setpoint = setpoints.get(port.name());
      harness.put(port.name(), setpoint != null ? setpoint : read(port.name()));
    }
    fault.accept(harness);
    harness.frame.begin(seconds, seconds - previousSeconds, auto);
    previousSeconds = seconds;
  }

  /** The second part, which is all the controller's. */
  public void control() {
    if (auto) {
      harness.controller().step(harness.frame);
    } else {
      harness.controller().track(harness.frame);
    }
  }

  /** The last part. */
  public void actuate() {
    for (Port port : harness.controller().declaration().ports()) {
      if (auto && port.role() == Port.Role.OUTPUT) {
        write(port.name(), harness.frame.result(port));
      }
    }
    record();
  }

  private void record() {
    trend.add(IntStream.range(0, names.size()).mapToDouble(plant::read).toArray());
    seconds += periodSeconds;
  }

  public double read(String signal) {
    return plant.read(names.indexOf(signal));
  }

  public void write(String signal, double value) {
    plant.write(names.indexOf(signal), value);
  }

  /** A signal at each sample of a window, with both ends. */
  public double[] history(String signal, double from, double to) {
    int column = names.indexOf(signal);
    return trend.subList((int) (from / periodSeconds), (int) (to / periodSeconds) + 1).stream()
        .mapToDouble(row -> row[column])
        .toArray();
  }

  public DoubleSummaryStatistics statistics(String signal, double from, double to) {
    return Arrays.stream(history(signal, from, to)).summaryStatistics();
  }

  public double number(String diagnostic) {
    return harness.frame.number(harness.diagnostic(diagnostic));
  }

  public String activity() {
    return (String) requireNonNull(harness.frame.detail(harness.diagnostic("Activity")));
  }

  public double[] array(String diagnostic) {
    return (double[]) requireNonNull(harness.frame.detail(harness.diagnostic(diagnostic)));
  }
}
