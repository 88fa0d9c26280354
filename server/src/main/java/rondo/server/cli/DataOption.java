package rondo.server.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import picocli.CommandLine.Option;
import rondo.config.ConfigException;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.command.AuditEntry;
import rondo.server.services.history.Events;
import rondo.server.services.store.DataFolder;

/** The data folder that a command works on, while its server runs or not. */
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
          path, "this is a configuration; its data folder is " + DataFolder.defaultFor(path));
    }
    return path;
  }

  /**
   * Enters a change that has been made in the audit trail, under the name of whoever ran the
   * command.
   */
  void audit(String action, String target, String before, String after) throws IOException {
    String user =
        Objects.requireNonNullElse(System.getenv("SUDO_USER"), System.getProperty("user.name"));
    long nowMillis = new SystemClock().epochMillis();
    try {
      new Events(path)
          .add(
              new AuditEntry(
                  0, nowMillis, user, "command line", action, target, before, after, true, ""));
    } catch (IOException e) {
      throw new IOException("the change is made, but not audited: " + e.getMessage(), e);
    }
  }

  Path existing() {
    if (!Files.isDirectory(path())) {
      throw new ConfigException(path, "no such folder");
    }
    return path;
  }
}
