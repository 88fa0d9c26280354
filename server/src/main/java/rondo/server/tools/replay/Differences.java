package rondo.server.tools.replay;

import java.util.Arrays;
import java.util.stream.IntStream;
import rondo.math.Numbers;

/** Words for how far a replay's proposals lie from other values at the same samples. */
final class Differences {
  private Differences() {}

  static String fromRecord(double[] proposed, double[] recorded) {
    double[] misses = between(proposed, recorded);
    if (misses.length == 0) {
      return "nothing to compare";
    }
    double rms = Math.sqrt(Arrays.stream(misses).map(miss -> miss * miss).sum() / misses.length);
    return "proposed differs from recorded by %s rms and %s at most, in %d samples"
        .formatted(Numbers.brief(rms), largest(misses), misses.length);
  }

  static String fromOriginal(double[] proposed, double[] original) {
    long alone =
        IntStream.range(0, proposed.length)
            .filter(k -> Double.isNaN(proposed[k]) != Double.isNaN(original[k]))
            .count();
    return Arrays.equals(proposed, original)
        ? "the same as the loop proposed then"
        : "up to "
            + largest(between(proposed, original))
            + " from what the loop proposed then"
            + (alone == 0 ? "" : ", and in " + alone + " samples only one of the two proposed");
  }

  private static double[] between(double[] a, double[] b) {
    return IntStream.range(0, a.length)
        .mapToDouble(k -> Math.abs(a[k] - b[k]))
        .filter(Double::isFinite)
        .toArray();
  }

  private static String largest(double[] values) {
    return Numbers.brief(Arrays.stream(values).max().orElse(0));
  }
}
