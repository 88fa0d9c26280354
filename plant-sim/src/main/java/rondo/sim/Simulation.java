package rondo.sim;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import rondo.config.ConfigException;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Scenario;
import rondo.config.Suggestions;
import rondo.model.Plant;
import rondo.model.ProcessType;
import rondo.model.Processes;
import rondo.model.Signal;

/** A plant and the events of its scenario. Any thread may call it; each call is atomic. */
final class Simulation {
  private final Plant plant;
  private final List<Signal> signals;
  private final Deque<Scenario.Occurrence> events = new ArrayDeque<>();
  private Node parameters;
  private long nowNs;

  /** Throws {@link InvalidKey} for a key of {@code plant.yaml}, or {@link ConfigException}. */
  Simulation(PlantConfig config, Scenario scenario, Path directory) {
    ProcessType process = Processes.find(config.model(), directory);
    parameters = config.parameters();
    plant = Faults.placed(parameters, () -> process.plant(config.parameters(), scenario.seed()));
    signals = plant.signals();
    config
        .initial()
        .forEach((name, value) -> plant.write(manipulated(name, "initial." + name), value));
    scenario.timeline().stream().filter(at -> !at.event().plant().isBlank()).forEach(events::add);

    // Rehearse on a second plant, so that a bad event is refused now and not hours into the run.
    Plant rehearsal = process.plant(parameters, scenario.seed());
    Node rehearsed = parameters;
    for (Scenario.Event event :
        events.stream().map(Scenario.Occurrence::event).distinct().toList()) {
      rehearsed = change(rehearsal, rehearsed, event.plant());
    }
  }

  List<Signal> signals() {
    return signals;
  }

  /**
   * The place of a manipulated signal; throws {@link InvalidKey} for {@code key} if there is none.
   */
  int manipulated(String name, String key) {
    List<String> names = namesOf(Signal.Role.MANIPULATED);
    InvalidKey.require(
        names.contains(name), key, Suggestions.unknown("manipulated signal", name, names));
    return indexOf(name);
  }

  List<String> namesOf(Signal.Role role) {
    return signals.stream().filter(signal -> signal.role() == role).map(Signal::name).toList();
  }

  /** The place of a signal, or -1. */
  int indexOf(String name) {
    return signals.stream().map(Signal::name).toList().indexOf(name);
  }

  /** Runs up to a time. An event acts after whatever the plant latches at the same instant. */
  synchronized void advanceTo(long timeNs) {
    while (!events.isEmpty() && events.getFirst().atNs() <= timeNs) {
      Scenario.Occurrence next = events.removeFirst();
      plant.advanceTo(next.atNs());
      change(next.event().plant());
    }
    nowNs = Math.max(nowNs, timeNs);
    plant.advanceTo(nowNs);
  }

  /** The time of the next latch or event. */
  synchronized long nextNs() {
    return Math.min(
        plant.nextLatchNs(), events.isEmpty() ? Long.MAX_VALUE : events.getFirst().atNs());
  }

  /** Changes some parameters now. */
  synchronized void change(Node changes) {
    parameters = change(plant, parameters, changes);
  }

  private static Node change(Plant plant, Node parameters, Node changes) {
    Node changed = parameters;
    for (var entry : changes.asMap().entrySet()) {
      changed = changed.with(entry.getKey(), entry.getValue());
    }
    try {
      plant.change(changed);
    } catch (InvalidKey e) {
      throw new ConfigException(List.of(e.in(changed)));
    }
    return changed;
  }

  /** Every signal at one instant, so that what was latched together is read together. */
  synchronized double[] snapshot() {
    return IntStream.range(0, signals.size()).mapToDouble(plant::read).toArray();
  }

  /** Writes several signals, by their place, at one instant. */
  synchronized void write(Map<Integer, Double> values) {
    values.forEach(plant::write);
  }
}
