package rondo.control.repetitive;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import rondo.control.SavedState;

/** Several arrays as one entry of a {@link SavedState}. */
final class Saved {
  private Saved() {}

  static double[] flat(double[]... rows) {
    var flat = DoubleBuffer.allocate(length(rows));
    Arrays.stream(rows).forEach(flat::put);
    return flat.array();
  }

  /** Copies an entry into {@code rows}, if it has their length and is finite. */
  static void fill(SavedState state, String name, double[]... rows) {
    double[] values = state.array(name, length(rows));
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("the state's '" + name + "' is not finite");
    }
    Arrays.stream(rows).forEach(DoubleBuffer.wrap(values)::get);
  }

  static int index(double value, int count) {
    if (!(value >= 0 && value < count)) {
      throw new IllegalArgumentException("the state names a place outside the cycle");
    }
    return (int) value;
  }

  private static int length(double[][] rows) {
    return Arrays.stream(rows).mapToInt(row -> row.length).sum();
  }
}
