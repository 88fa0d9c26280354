package rondo.control.ilc;

import java.time.Duration;
import java.util.List;
import rondo.config.Durations;
import rondo.config.InvalidKey;
import rondo.control.Context;
import rondo.math.Numbers;
import rondo.math.Range;

/** The profile that every batch should follow: straight lines between points, sampled at 0..N. */
final class Recipe {
  static final int MAX_INTERVALS = 10_000;

  /** The five-point derivative needs five samples. */
  private static final int MIN_INTERVALS = 4;

  /** A corner of the profile, timed from the start of the batch. */
  record Point(Duration at, double value) {
    double seconds() {
      return Durations.seconds(at);
    }
  }

  /** N. */
  final int intervals;

  final double periodSeconds;
  final double[] values;

  Recipe(List<Point> points, Context context) {
    check(points, context.ranges().apply("setpoint"));
    periodSeconds = context.periodSeconds();
    double count = points.get(points.size() - 1).seconds() / periodSeconds;
    intervals = (int) Math.rint(count);
    InvalidKey.require(
        Math.abs(count - intervals) < 1e-6
            && intervals >= MIN_INTERVALS
            && intervals <= MAX_INTERVALS,
        "recipe." + (points.size() - 1) + ".at",
        "the recipe must last a whole number of periods, from %s to %s, not %s"
            .formatted(MIN_INTERVALS, MAX_INTERVALS, Numbers.brief(count)));
    values = new double[intervals + 1];
    int next = 1;
    for (int k = 0; k <= intervals; k++) {
      double seconds = k * periodSeconds;
      while (next < points.size() - 1 && points.get(next).seconds() < seconds) {
        next++;
      }
      Point from = points.get(next - 1);
      Point to = points.get(next);
      double share = Math.min(1, (seconds - from.seconds()) / (to.seconds() - from.seconds()));
      values[k] = from.value() + share * (to.value() - from.value());
    }
  }

  private static void check(List<Point> points, Range allowed) {
    InvalidKey.require(
        points.size() >= 2,
        "recipe",
        "give at least two points, as in [{at: 0s, value: 20}, {at: 1h, value: 80}]");
    InvalidKey.require(points.get(0).at().isZero(), "recipe.0.at", "the recipe starts at 0s");
    for (int i = 0; i < points.size(); i++) {
      InvalidKey.require(
          i == 0 || points.get(i).seconds() > points.get(i - 1).seconds(),
          "recipe." + i + ".at",
          "must be later than the point before");
      InvalidKey.require(
          allowed.contains(points.get(i).value()),
          "recipe." + i + ".value",
          "must be within the setpoint's range, " + allowed);
    }
  }

  /** The sample nearest to a time in the batch, from 0 to N. */
  int sampleAt(double seconds) {
    return (int) Math.max(0, Math.min(intervals, Math.round(seconds / periodSeconds)));
  }
}
