package rondo.model;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.math.Range;

/**
 * A linear process, with the keys of its file. Each output is its nominal value plus the responses
 * of its channels to how far the inputs and disturbances are from theirs.
 *
 * @param disturbances inputs that are measured but cannot be moved
 * @param channels by output, then by input or disturbance; one that is left out has no effect
 */
public record TransferModel(
    Map<String, Input> inputs,
    Map<String, Input> disturbances,
    Map<String, Output> outputs,
    Map<String, Map<String, Transfer>> channels) {
  /** The most inputs, the most disturbances, and the most outputs. */
  public static final int MAX_SIGNALS = 20;

  /** A manipulated variable or a measured disturbance. */
  public record Input(@Key(byDefault = " ") String unit, Range range, double nominal) {
    public Input {
      unit = unit.strip();
      InvalidKey.require(range.contains(nominal), "nominal", "must be within the range, " + range);
    }
  }

  /**
   * A measurement. Only the simulator uses its noise and drift.
   *
   * @param noise a standard deviation
   * @param drift per second, with every input at its nominal value
   */
  public record Output(
      @Key(byDefault = " ") String unit,
      Range range,
      double nominal,
      @Key(byDefault = "0", min = 0) double noise,
      @Key(byDefault = "0") double drift) {
    public Output {
      unit = unit.strip();
      InvalidKey.require(range.contains(nominal), "nominal", "must be within the range, " + range);
    }
  }

  public TransferModel {
    InvalidKey.require(!inputs.isEmpty(), "inputs", "missing; a model needs at least one");
    InvalidKey.require(!outputs.isEmpty(), "outputs", "missing; a model needs at least one");
    var names = new HashSet<String>();
    checkNames("inputs", inputs, names);
    checkNames("disturbances", disturbances, names);
    List<String> causes = names.stream().sorted().toList();
    checkNames("outputs", outputs, names);
    for (var row : channels.entrySet()) {
      String key = "channels." + row.getKey();
      InvalidKey.requireKnown(key, "output", row.getKey(), outputs.keySet());
      for (String cause : row.getValue().keySet()) {
        InvalidKey.requireKnown(key + "." + cause, "input", cause, causes);
      }
    }
  }

  private static void checkNames(String key, Map<String, ?> section, Set<String> taken) {
    InvalidKey.require(section.size() <= MAX_SIGNALS, key, "more than the limit of " + MAX_SIGNALS);
    for (String name : section.keySet()) {
      InvalidKey.require(
          name.matches("[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_-]{0,47}"),
          key + "." + name,
          "a name has up to 48 letters, digits, '_' and '-'");
      InvalidKey.require(
          taken.add(name), key + "." + name, "two signals have this name; rename one");
    }
  }

  /** The names of the inputs, then of the disturbances. */
  public List<String> causes() {
    var causes = new ArrayList<>(inputs.keySet());
    causes.addAll(disturbances.keySet());
    return causes;
  }

  /** An input or a disturbance. */
  public Input cause(String name) {
    return Objects.requireNonNull(inputs.getOrDefault(name, disturbances.get(name)));
  }

  public Optional<Transfer> channel(String output, String cause) {
    return Optional.ofNullable(channels.getOrDefault(output, Map.of()).get(cause));
  }

  public List<Signal> inputSignals() {
    return signals(inputs, Signal.Role.MANIPULATED);
  }

  public List<Signal> disturbanceSignals() {
    return signals(disturbances, Signal.Role.MEASURED);
  }

  public List<Signal> outputSignals() {
    return outputs.entrySet().stream()
        .map(
            y ->
                new Signal(
                    y.getKey(), y.getValue().unit(), Signal.Role.MEASURED, y.getValue().range()))
        .toList();
  }

  private static List<Signal> signals(Map<String, Input> section, Signal.Role role) {
    return section.entrySet().stream()
        .map(u -> new Signal(u.getKey(), u.getValue().unit(), role, u.getValue().range()))
        .toList();
  }

  /** An output's channels from inputs, less those with under a fifth of the largest effect. */
  public List<Transfer> mainChannels(String output) {
    double largest =
        inputs.keySet().stream().mapToDouble(input -> effect(output, input)).max().orElse(0);
    return inputs.keySet().stream()
        .filter(input -> effect(output, input) >= largest / 5)
        .flatMap(input -> channel(output, input).stream())
        .toList();
  }

  /** How far an input's whole range moves an output; if that integrates, by the time it shows. */
  private double effect(String output, String input) {
    double seconds =
        channels.getOrDefault(output, Map.of()).values().stream()
            .mapToDouble(Transfer::settlingSeconds)
            .max()
            .orElse(0);
    return channel(output, input)
        .map(g -> Math.abs(g.stepResponse(2 * seconds + 1)) * cause(input).range().span())
        .orElse(0.0);
  }

  /** The longest that a main channel takes to settle; an integrating one is given twice as long. */
  public double settlingSeconds() {
    return outputs.keySet().stream()
        .flatMap(output -> mainChannels(output).stream())
        .mapToDouble(
            g ->
                g.integrating()
                    ? 2 * g.settlingSeconds() + 4 * g.delaySeconds()
                    : g.settlingSeconds())
        .max()
        .orElse(0);
  }
}
