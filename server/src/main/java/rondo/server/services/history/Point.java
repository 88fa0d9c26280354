package rondo.server.services.history;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Quality;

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

  /** Oldest first. Of two at one time, the one that is later in the list stays. */
  static List<Point> inOrder(List<Point> points) {
    int rising = 1;
    while (rising < points.size()
        && points.get(rising - 1).epochMillis < points.get(rising).epochMillis) {
      rising++;
    }
    if (rising >= points.size()) {
      return points;
    }
    var sorted = new ArrayList<>(points);
    sorted.sort(Comparator.comparingLong(Point::epochMillis));
    var distinct = new ArrayList<Point>(sorted.size());
    for (int i = 0; i < sorted.size(); i++) {
      if (i + 1 == sorted.size() || sorted.get(i).epochMillis != sorted.get(i + 1).epochMillis) {
        distinct.add(sorted.get(i));
      }
    }
    return distinct;
  }

  /** The most that its text or array takes up. */
  public int detailBytes() {
    return detail instanceof double[] numbers
        ? Double.BYTES * numbers.length
        : detail instanceof String text ? 3 * text.length() : 0;
  }

  public boolean isGood() {
    return quality == Quality.GOOD;
  }

  /** Such as "good", "no_connection" or "gap". */
  String qualityLabel() {
    return quality == null ? "gap" : quality.name().toLowerCase(Locale.ROOT);
  }
}
