package rondo.config;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.Collection;
import java.util.List;

/** The configuration is refused. The message has a line per fault. */
public final class ConfigException extends RuntimeException {
  private static final int MAX_SHOWN = 50;

  private final List<Fault> faults;

  public ConfigException(Collection<Fault> faults) {
    super(
        faults.stream().limit(MAX_SHOWN).map(Fault::toString).collect(joining("\n"))
            + (faults.size() > MAX_SHOWN
                ? "\n... and " + (faults.size() - MAX_SHOWN) + " more"
                : ""));
    this.faults = List.copyOf(faults);
  }

  public ConfigException(Origin origin, String message) {
    this(List.of(new Fault(origin, message)));
  }

  /** About a whole file or folder. */
  public ConfigException(Path source, String message) {
    this(source.toString(), message);
  }

  /** About something that has no lines, such as an option. */
  public ConfigException(String source, String message) {
    this(Origin.of(source), message);
  }

  public List<Fault> faults() {
    return faults;
  }
}
