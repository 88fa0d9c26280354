package rondo.server.study;

import java.util.List;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.ProcessType;
import rondo.model.Processes;
import rondo.model.Signal;

/** What an example's plant is like, found without starting the simulator. No controller sees it. */
public final class Blueprint {
  private Blueprint() {}

  /** The model's signals of one kind; none if the example has no plant. */
  public static List<Signal> signals(Example example, Signal.Role role) {
    if (!example.has("plant.yaml")) {
      return List.of();
    }
    Node plant = example.plant();
    String model = Records.read(plant.get("model"), String.class);
    ProcessType process = Faults.placed(plant, () -> Processes.find(model, example.directory()));
    Node parameters = plant.get("parameters");
    return Faults.placed(parameters, () -> process.plant(parameters, 0)).signals().stream()
        .filter(signal -> signal.role() == role)
        .toList();
  }
}
