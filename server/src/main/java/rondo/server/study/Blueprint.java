package rondo.server.study;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Records;
import rondo.math.Numbers;
import rondo.model.Plant;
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
    return plant(example).signals().stream().filter(signal -> signal.role() == role).toList();
  }

  /**
   * The numbers among the given parameters that a running plant lets change; first those that the
   * scenario changes.
   */
  public static Map<String, String> disturbable(Example example) {
    Node parameters = example.plant().get("parameters");
    var names = new LinkedHashSet<String>();
    example.scenario().events().forEach(event -> names.addAll(event.plant().asMap().keySet()));
    names.addAll(parameters.asMap().keySet());
    var values = new LinkedHashMap<String, String>();
    Plant plant = plant(example);
    for (String name : names) {
      Node given = parameters.get(name);
      if (given.isBlank()) {
        values.put(name, "");
      } else if (given instanceof Node.Scalar scalar) {
        Supplier<String> halve =
            () -> {
              double value = Records.read(scalar, Double.class);
              plant.change(
                  parameters.with(
                      name,
                      new Node.Scalar(Numbers.exact(value == 0 ? 1 : value / 2), scalar.origin())));
              return scalar.text();
            };
        new Faults().attempt(given, halve).ifPresent(text -> values.put(name, text));
      }
    }
    return values;
  }

  private static Plant plant(Example example) {
    Node plant = example.plant();
    String model = Records.read(plant.get("model"), String.class);
    ProcessType process = Faults.placed(plant, () -> Processes.find(model, example.directory()));
    Node parameters = plant.get("parameters");
    return Faults.placed(parameters, () -> process.plant(parameters, 0));
  }
}
