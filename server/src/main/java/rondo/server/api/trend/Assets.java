package rondo.server.api.trend;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;

/** The scripts and styles in the jar. */
public final class Assets {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Map<String, String> LIBRARIES =
      Map.of("uplot.js", UPLOT + "uPlot.iife.min.js", "uplot.css", UPLOT + "uPlot.min.css");

  private Assets() {}

  /** The text of a file such as {@code chart.js}; empty for any other name. */
  public static Optional<String> find(String name) {
    if (!name.matches("[a-z-]+\\.(js|css|html|svg)")) {
      return Optional.empty();
    }
    try (InputStream in =
        Assets.class.getResourceAsStream(LIBRARIES.getOrDefault(name, "/rondo/page/" + name))) {
      return in == null ? Optional.empty() : Optional.of(new String(in.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
