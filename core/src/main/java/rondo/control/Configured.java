package rondo.control;

import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.TreeMap;
import rondo.config.ConfigException;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Suggestions;
import rondo.config.Tunable;

/**
 * A controller with the settings that it was last given.
 *
 * @param <S> its settings
 */
public record Configured<S extends Record>(
    Algorithm<S> algorithm, S settings, Controller<S> controller) {
  /** Builds the controller that a {@code controller} block describes. */
  public static Configured<?> read(Node block, Context context) {
    var known = new TreeMap<String, Algorithm<?>>();
    for (Algorithm<?> algorithm : ServiceLoader.load(Algorithm.class)) {
      known.put(algorithm.type(), algorithm);
    }
    Node settings = block.without("type");
    Node type = block.get("type");
    if (type.isBlank()) {
      throw new ConfigException(
          type.origin(), "missing; choose from " + String.join(", ", known.keySet()));
    }
    String name = Records.read(type, String.class);
    Algorithm<?> algorithm = known.get(name);
    if (algorithm == null) {
      throw new ConfigException(
          type.origin(), Suggestions.unknown("controller type", name, known.keySet()));
    }
    return create(algorithm, settings, context);
  }

  private static <S extends Record> Configured<S> create(
      Algorithm<S> algorithm, Node node, Context context) {
    S settings = Records.read(node, algorithm.settingsType());
    Controller<S> controller = Faults.placed(node, () -> algorithm.create(settings, context));
    return new Configured<>(algorithm, controller.complete(settings), controller);
  }

  public List<Tunable> tunables() {
    return Tunable.allOf(settings);
  }

  /**
   * The same controller with one setting changed and checked. It learns of it by {@link #retune}.
   */
  public Configured<S> with(Tunable tunable, double value) {
    return with(Map.of(tunable, value));
  }

  /** The same with several settings changed, which are checked only together. */
  public Configured<S> with(Map<Tunable, Double> values) {
    return new Configured<>(
        algorithm, Tunable.change(settings, algorithm.settingsType(), values), controller);
  }

  /** Hands these settings to the controller. */
  public void retune() {
    controller.retune(settings);
  }
}
