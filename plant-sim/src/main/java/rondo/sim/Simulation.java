package rondo.sim;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import rondo.config.ConfigException;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Scenario;
import rondo.model.Plant;
import rondo.model.ProcessType;
import rondo.model.Processes;
import rondo.model.Signal;

/** A plant and the events of its scenario. Any thread may call it; each call is atomic. */
final class Simulation {
  /** The keys of an event that act on the plant; see {@link Scenario.Event}. */
  private record Change(Node plant, Node sensor, Node actuator, Node link, Node permit) {}

  private final PlantConfig config;
  private final Instruments instruments;
  private final Handover plant;
  private final NetworkFaults network = new NetworkFaults();
  private final Deque<Scenario.Occurrence> events = new ArrayDeque<>();
  private Node parameters;
  private long nowNs;

  /** Throws {@link InvalidKey} for a key of {@code plant.yaml}, or {@link ConfigException}. */
  Simulation(PlantConfig config, Scenario scenario, Path directory) {
    this(config, Processes.find(config.model(), directory), scenario.seed());
    scenario.timeline().stream().filter(at -> at.event().touchesPlant()).forEach(events::add);

    // Rehearse on a second plant, so that a bad event is refused now and not hours into the run.
    if (!events.isEmpty()) {
      var rehearsal =
          new Simulation(config, Processes.find(config.model(), directory), scenario.seed());
      var faults = new Faults();
      events.stream()
          .map(Scenario.Occurrence::event)
          .distinct()
          .forEach(event -> faults.check(event.plant(), () -> rehearsal.play(event)));
      faults.throwIfAny();
    }
  }

  private Simulation(PlantConfig config, ProcessType process, long seed) {
    this.config = config;
    parameters = config.parameters();
    Plant model = Faults.placed(parameters, () -> process.plant(config.parameters(), seed));
    instruments = new Instruments(model, config.readbacks(), seed);
    plant = new Handover(instruments, config);
    config
        .initial()
        .forEach((name, value) -> plant.write(manipulated(name, "initial." + name), value));
  }

  List<Signal> signals() {
    return plant.signals();
  }

  NetworkFaults network() {
    return network;
  }

  /**
   * The place of a manipulated signal; throws {@link InvalidKey} for {@code key} if there is none.
   */
  int manipulated(String name, String key) {
    return Signals.find(signals(), Signal.Role.MANIPULATED, name, key);
  }

  /** The place of a signal, or -1. */
  int indexOf(String name) {
    return Signals.indexOf(signals(), name);
  }

  /** Runs up to a time. An event acts after whatever the plant latches at the same instant. */
  synchronized void advanceTo(long timeNs) {
    while (!events.isEmpty() && events.getFirst().atNs() <= timeNs) {
      Scenario.Occurrence next = events.removeFirst();
      plant.advanceTo(next.atNs());
      play(next.event());
    }
    nowNs = Math.max(nowNs, timeNs);
    plant.advanceTo(nowNs);
  }

  /** The time of the next latch or event. */
  synchronized long nextNs() {
    return Math.min(
        plant.nextLatchNs(), events.isEmpty() ? Long.MAX_VALUE : events.getFirst().atNs());
  }

  /** Plays an event now, given by its keys. One that is refused changes nothing. */
  synchronized void play(Node keys) {
    apply(Records.read(keys, Change.class));
  }

  private void play(Scenario.Event event) {
    apply(
        new Change(event.plant(), event.sensor(), event.actuator(), event.link(), event.permit()));
  }

  private void apply(Change change) {
    var faults = new Faults();
    var actions = new ArrayList<Runnable>();

    faults.checkEach(
        change.sensor(),
        (name, node) -> actions.add(instruments.sensorFault(name, node, isFloat(name))));
    faults.checkEach(
        change.actuator(), (name, node) -> actions.add(instruments.actuatorFault(name, node)));
    if (!change.link().isBlank()) {
      faults.check(change.link(), () -> actions.add(network.fault(change.link())));
    }
    if (!change.permit().isBlank()) {
      faults.check(change.permit(), () -> actions.add(plant.permit(change.permit())));
    }
    faults.throwIfAny();
    if (!change.plant().isBlank()) {
      changeParameters(change.plant());
    }
    actions.forEach(Runnable::run);
  }

  private boolean isFloat(String signal) {
    return config.register(signal).map(register -> register.type().isFloat()).orElse(true);
  }

  private void changeParameters(Node changes) {
    Node changed = parameters;
    for (var entry : changes.asMap().entrySet()) {
      changed = changed.with(entry.getKey(), entry.getValue());
    }
    try {
      plant.change(changed);
    } catch (InvalidKey e) {
      throw new ConfigException(List.of(e.in(changed)));
    }
    parameters = changed;
  }

  /** A parameter's present value on one line; empty unless it has been given as one value. */
  synchronized String parameter(String path) {
    Node node = parameters;
    for (String key : path.split("\\.", -1)) {
      node = node.get(key);
    }
    return node.text().replaceAll("\\R", " ");
  }

  /** Every signal at one instant, so that what was latched together is read together. */
  synchronized double[] snapshot() {
    return IntStream.range(0, signals().size()).mapToDouble(plant::read).toArray();
  }

  /** Writes several signals, by their place, at one instant. */
  synchronized void write(Map<Integer, Double> values) {
    values.forEach(plant::write);
  }
}
