package rondo.server.tools.simulate;

import java.util.LinkedHashSet;
import java.util.List;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.math.Numbers;
import rondo.model.Plant;
import rondo.model.ProcessType;
import rondo.model.Processes;
import rondo.model.Signal;

/** What an example's plant is like, found without starting the simulator. No controller sees it. */
public final class PlantDescription {
  private final Example example;
  private final List<Signal> signals;

  /** It has no signals if the example has no plant. */
  public PlantDescription(Example example) {
    this.example = example;
    signals = example.has("plant.yaml") ? List.copyOf(build().signals()) : List.of();
  }

  List<Signal> signals(Signal.Role role) {
    return signals.stream().filter(signal -> signal.role() == role).toList();
  }

  /** A signal until someone writes it; NaN if the plant has none of this name. */
  public double initial(String name) {
    int signal = signals.stream().map(Signal::name).toList().indexOf(name);
    if (signal < 0) {
      return Double.NaN;
    }
    Node given = example.plant().get("initial").get(name);
    return given.isBlank() ? build().read(signal) : Records.read(given, Double.class);
  }

  /**
   * The parameters that the scenario changes, then the given numbers that a running plant lets
   * change.
   */
  List<String> disturbable() {
    Node parameters = example.plant().get("parameters");
    var names = new LinkedHashSet<String>();
    example.scenario().events().forEach(event -> names.addAll(event.plant().asMap().keySet()));
    names.addAll(parameters.asMap().keySet());
    Plant plant = build();
    return names.stream()
        .filter(name -> parameters.get(name).isBlank() || canHalve(plant, parameters, name))
        .toList();
  }

  private static boolean canHalve(Plant plant, Node parameters, String name) {
    try {
      double value = Records.read(parameters.get(name), Double.class);
      String half = Numbers.exact(value == 0 ? 1 : value / 2);
      plant.change(parameters.with(name, half));
      return true;
    } catch (ConfigException | InvalidKey e) {
      return false;
    }
  }

  private Plant build() {
    Node plant = example.plant();
    String model = Records.read(plant.get("model"), String.class);
    ProcessType process = Faults.placed(plant, () -> Processes.find(model, example.directory()));
    Node parameters = plant.get("parameters");
    return Faults.placed(parameters, () -> process.plant(parameters, 0));
  }
}
