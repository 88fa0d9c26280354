package rondo.model.equations;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.model.Signal;

/**
 * The keys of a model file.
 *
 * @param timeUnit what the derivatives are per
 * @param terms named expressions, each of which may use those above it
 * @param derivatives an expression for each state
 */
record ModelFile(
    @Key(byDefault = "s") Per timeUnit,
    Map<String, Parameter> parameters,
    Map<String, Input> inputs,
    Map<String, State> disturbances,
    Map<String, State> states,
    Map<String, String> terms,
    Map<String, String> derivatives,
    Map<String, Output> outputs) {
  private static final int MAX_STATES = 100;
  private static final int MAX_SIGNALS = 20;

  enum Per {
    S(1),
    MIN(60),
    H(3600),
    D(86400);

    final int seconds;

    Per(int seconds) {
      this.seconds = seconds;
    }
  }

  record Parameter(String value, @Nullable String unit, @Nullable Range range) {
    static Parameter parse(String value) {
      return new Parameter(value, null, null);
    }
  }

  /** A signal that the equations use, by its name or its symbol. */
  interface Variable {
    @Nullable String symbol();

    @Nullable String unit();

    Range range();

    double initial();
  }

  /** A state, or a measured disturbance. */
  record State(@Nullable String symbol, @Nullable String unit, Range range, double initial)
      implements Variable {
    State {
      requireWithin(range, initial, "initial");
    }
  }

  /**
   * A manipulated variable.
   *
   * @param biasKey the key under which the simulator takes its bias
   */
  record Input(
      @Nullable String symbol,
      @Nullable String unit,
      Range range,
      double initial,
      @Nullable String biasKey)
      implements Variable {
    Input {
      requireWithin(range, initial, "initial");
    }
  }

  /** A measurement. If its value is a state, that gives the default unit and range. */
  record Output(String value, @Nullable String unit, @Nullable Range range) {
    static Output parse(String value) {
      return new Output(value, null, null);
    }
  }

  ModelFile {
    requireSize(states, "states", 1, MAX_STATES);
    requireSize(inputs, "inputs", 1, MAX_SIGNALS);
    requireSize(outputs, "outputs", 1, MAX_SIGNALS);
    requireSize(disturbances, "disturbances", 0, MAX_SIGNALS);
  }

  private static void requireSize(Map<String, ?> section, String key, int least, int most) {
    InvalidKey.require(section.size() >= least, key, "missing; a model needs at least one");
    InvalidKey.require(section.size() <= most, key, "more than the limit of " + most);
  }

  static void requireWithin(Range range, double value, String key) {
    InvalidKey.require(
        range.contains(value), key, "must be within " + range + ", not " + Numbers.exact(value));
  }

  /** For each input, the key of its bias in {@code plant.parameters}. */
  List<String> biasKeys() {
    return inputs.entrySet().stream()
        .map(
            input ->
                Objects.requireNonNullElse(
                    input.getValue().biasKey(), snakeCase(input.getKey()) + "_bias"))
        .toList();
  }

  private static String snakeCase(String name) {
    return name.replaceAll("(?<=[a-z\\d])(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
  }

  /** The state that has this name or symbol. */
  Optional<String> stateCalled(String word) {
    return states.entrySet().stream()
        .filter(state -> word.equals(state.getKey()) || word.equals(state.getValue().symbol()))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  List<Signal> outputSignals() {
    return outputs.entrySet().stream().map(y -> signal(y.getKey(), y.getValue())).toList();
  }

  private Signal signal(String name, Output output) {
    Optional<State> state = stateCalled(output.value().strip()).map(states::get);
    String unit = Optional.ofNullable(output.unit()).or(() -> state.map(State::unit)).orElse("");
    Range range =
        Optional.ofNullable(output.range())
            .or(() -> state.map(State::range))
            .orElseThrow(
                () ->
                    new InvalidKey(
                        "outputs." + name,
                        "is not a state, so give it as {value: EXPRESSION, range: [low, high]}"));
    return new Signal(name, unit, Signal.Role.MEASURED, range);
  }

  static List<Signal> signals(Map<String, ? extends Variable> section, Signal.Role role) {
    var signals = new ArrayList<Signal>();
    section.forEach(
        (name, v) ->
            signals.add(
                new Signal(name, Objects.requireNonNullElse(v.unit(), ""), role, v.range())));
    return List.copyOf(signals);
  }

  static double[] initial(Map<String, ? extends Variable> section) {
    return section.values().stream().mapToDouble(Variable::initial).toArray();
  }
}
