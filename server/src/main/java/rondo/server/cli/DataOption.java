package rondo.server.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Option;
import rondo.config.ConfigException;
import rondo.config.Origin;
import rondo.server.store.DataFolder;

/** The data folder that a command works on, while its server runs or not. */
@SuppressWarnings("NullAway.Init") // picocli fills the field
final class DataOption {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      required = true,
      description =
          "The server's data folder. For a plain serve, that is data, beside server.yaml.")
  private Path path;

  /** It need not exist yet. */
  Path path() {
    if (Files.exists(path.resolve("server.yaml")) && Files.notExists(path.resolve("lock"))) {
      throw new ConfigException(
          Origin.of(path.toString()),
          "this is a configuration; its data folder is " + DataFolder.defaultFor(path));
    }
    return path;
  }

  Path existing() {
    if (!Files.isDirectory(path())) {
      throw new ConfigException(Origin.of(path.toString()), "no such folder");
    }
    return path;
  }
}
