package rondo.model.equations;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Suggestions;
import rondo.expression.Parser;
import rondo.math.Range;
import rondo.model.ContinuousModel;
import rondo.model.Plant;
import rondo.model.ProcessType;
import rondo.model.Signal;

/** A process that a model file describes. */
final class EquationProcess implements ProcessType {
  /** What a controller's {@code parameters} may hold besides those of the file. */
  private record Keys(Map<String, Double> initialState) {}

  final ModelFile file;
  private final String name;
  private final ModelSource source;
  private final Map<String, Double> defaults;

  /** Reads and checks the whole file. */
  EquationProcess(String name, Path path) {
    this.name = name;
    source = new ModelSource(path);
    file = source.withColumns(() -> Records.read(source.root, ModelFile.class));
    defaults = source.withColumns(() -> Faults.placed(source.root, this::check));
  }

  private Map<String, Double> check() {
    ModelNames.check(file, source.root);
    Map<String, Double> values = overridden(Map.of(), source.root.get("parameters"));
    new Equations(source, file, values, List.of()).start(ModelFile.initial(file.states()));
    var unused = file.outputSignals();
    return values;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Plant plant(Node parameters, long seed) {
    return new EquationPlant(this, parameters, seed);
  }

  @Override
  public <M> Optional<M> model(Class<M> kind, Node parameters) {
    if (!kind.isAssignableFrom(ContinuousModel.class)) {
      return Optional.empty();
    }
    for (String key : parameters.asMap().keySet()) {
      InvalidKey.require(
          key.equals("initial_state")
              || !(EquationPlant.Keys.NAMES.contains(key) || file.biasKeys().contains(key)),
          key,
          "only the simulator has this; set it in plant.yaml");
    }
    Keys keys = Records.read(parameters, Keys.class, defaults.keySet());
    Equations equations = equations(parameters, List.of());
    double[] state = initialState(keys.initialState());
    var unused = start(equations, state);
    return Optional.of(kind.cast(new EquationModel(equations, state)));
  }

  /** The equations with those of the file's parameters that {@code parameters} overrides. */
  Equations equations(Node parameters, List<String> free) {
    return source.withColumns(
        () -> new Equations(source, file, overridden(defaults, parameters), free));
  }

  double[] start(Equations equations, double[] state) {
    return source.withColumns(() -> equations.start(state));
  }

  private Map<String, Double> overridden(Map<String, Double> base, Node given) {
    var values = new LinkedHashMap<>(base);
    var faults = new Faults();
    for (var parameter : file.parameters().entrySet()) {
      Node node = given.get(parameter.getKey());
      if (!node.isBlank()) {
        Range range = parameter.getValue().range();
        faults.check(node, () -> values.put(parameter.getKey(), number(node, range)));
      }
    }
    faults.throwIfAny();
    return values;
  }

  private double number(Node node, @Nullable Range range) {
    double value = source.parse(node, Parser::number);
    ModelFile.requireWithin(Objects.requireNonNullElse(range, Range.ANY), value, "");
    return value;
  }

  /** The file's initial state, but for the states in {@code given}. */
  double[] initialState(Map<String, Double> given) {
    List<Signal> states = ModelFile.signals(file.states(), Signal.Role.TRUTH);
    List<String> names = List.copyOf(file.states().keySet());
    double[] state = ModelFile.initial(file.states());
    given.forEach(
        (word, value) -> {
          String key = "initial_state." + word;
          int i = file.stateCalled(word).map(names::indexOf).orElse(-1);
          InvalidKey.require(i >= 0, key, Suggestions.unknown("state", word, names));
          ModelFile.requireWithin(states.get(i).range(), value, key);
          state[i] = value;
        });
    return state;
  }
}
