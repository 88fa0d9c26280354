package rondo.model;

import java.nio.file.Path;
import java.util.ServiceLoader;
import java.util.TreeMap;
import rondo.config.InvalidKey;
import rondo.config.Suggestions;

/** Finds the process that a {@code model} key names. */
public final class Processes {
  private Processes() {}

  /** The process that a configuration in {@code directory} means by {@code model}. */
  public static ProcessType find(String model, Path directory) {
    return find(model);
  }

  /** Throws {@link InvalidKey} for the key {@code model} if there is no such process. */
  public static ProcessType find(String model) {
    var known = new TreeMap<String, ProcessType>();
    ServiceLoader.load(ProcessType.class).forEach(type -> known.put(type.name(), type));
    ProcessType type = known.get(model);
    if (type == null) {
      throw new InvalidKey("model", Suggestions.unknown("model", model, known.keySet()));
    }
    return type;
  }
}
