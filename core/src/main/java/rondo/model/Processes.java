package rondo.model;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ServiceLoader;
import java.util.TreeMap;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.InvalidKey;
import rondo.config.Records;
import rondo.config.Suggestions;
import rondo.config.Yaml;

/** Finds the process that a {@code model} key names. */
public final class Processes {
  private Processes() {}

  /** A built-in process, or a model file in {@code directory} if the name ends as YAML files do. */
  public static ProcessType find(String model, Path directory) {
    if (!isFile(model)) {
      return find(model);
    }
    Path file = directory.resolve(model);
    InvalidKey.require(Files.exists(file), "model", "no such file: " + file);
    if (hasChannels(file)) {
      return new TransferProcess(
          model, Records.read(Example.readVersioned(file), TransferModel.class));
    }
    return ServiceLoader.load(ModelFormat.class).stream()
        .flatMap(format -> format.get().open(model, file).stream())
        .findFirst()
        .orElseThrow();
  }

  /** Whether a {@code model} key names a file, and not a built-in process. */
  public static boolean isFile(String model) {
    return model.matches("(?i)\\P{Cntrl}+\\.ya?ml");
  }

  private static boolean hasChannels(Path file) {
    try {
      return Yaml.read(file).asMap().containsKey("channels");
    } catch (ConfigException e) {
      return false; // the reader of equations reports it, with its column
    }
  }

  /** A built-in process. Throws {@link InvalidKey} for the key {@code model} if there is none. */
  public static ProcessType find(String model) {
    var known = new TreeMap<String, ProcessType>();
    ServiceLoader.load(ProcessType.class).forEach(type -> known.put(type.name(), type));
    ProcessType type = known.get(model);
    if (type == null) {
      throw new InvalidKey(
          "model",
          Suggestions.unknown("model", model, known.keySet())
              + " (or name a model file, such as reactor.yaml)");
    }
    return type;
  }
}
