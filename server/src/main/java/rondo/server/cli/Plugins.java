package rondo.server.cli;

import java.util.HashMap;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Function;
import rondo.control.Algorithm;
import rondo.model.ProcessType;
import rondo.server.runtime.device.DriverType;

/** Tries what the jars of the plugin folder offer. The launcher puts them on the class path. */
final class Plugins {
  private Plugins() {}

  /**
   * Why no command may run: a plugin cannot be loaded, or would take the place of something else.
   */
  static Optional<String> fault() {
    try {
      return clash(Algorithm.class, algorithm -> algorithm.type())
          .or(() -> clash(ProcessType.class, ProcessType::name))
          .or(() -> clash(DriverType.class, DriverType::name));
    } catch (ServiceConfigurationError | LinkageError | RuntimeException e) {
      return Optional.of(
          "a plugin cannot be loaded: "
              + e
              + (e.getCause() == null ? "" : " (" + e.getCause() + ")")
              + "; rebuild it for this release and Java 17, or take its jar out of the plugin folder");
    }
  }

  private static <T> Optional<String> clash(Class<T> kind, Function<T, String> nameOf) {
    var known = new HashMap<String, T>();
    for (T provider : ServiceLoader.load(kind)) {
      T other = known.put(nameOf.apply(provider), provider);
      if (other != null) {
        return Optional.of(
            "%s and %s are both named '%s'; rename the plugin's"
                .formatted(
                    other.getClass().getName(),
                    provider.getClass().getName(),
                    nameOf.apply(provider)));
      }
    }
    return Optional.empty();
  }
}
