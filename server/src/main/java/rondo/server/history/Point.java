package rondo.server.history;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rondo.server.tag.Quality;

/**
 * What a tag held from one time until its next point.
 *
 * @param detail the {@code String} or {@code double[]} of a text or array tag
 * @param quality null for a gap, in which nothing was recorded
 */
public record Point(
    long epochMillis, double value, @Nullable Object detail, @Nullable Quality quality) {
  static Point gap(long epochMillis) {
    return new Point(epochMillis, Double.NaN, null, null);
  }

  public boolean isGood() {
    return quality == Quality.GOOD;
  }

  /** Such as "good", "no_connection" or "gap". */
  public String qualityLabel() {
    return quality == null ? "gap" : quality.name().toLowerCase(Locale.ROOT);
  }
}
