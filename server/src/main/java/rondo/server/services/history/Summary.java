package rondo.server.services.history;

/**
 * The points of one interval. The figures are of the good ones, and NaN if there are none.
 *
 * @param others how many points are not good
 */
public record Summary(int good, int others, double mean, double min, double max) {
  static final Summary EMPTY = new Summary(0, 0, Double.NaN, Double.NaN, Double.NaN);

  Summary with(Point point) {
    double x = point.value();
    if (!point.isGood()) {
      return new Summary(good, others + 1, mean, min, max);
    }
    return good == 0
        ? new Summary(1, others, x, x, x)
        : new Summary(
            good + 1, others, mean + (x - mean) / (good + 1), Math.min(min, x), Math.max(max, x));
  }
}
