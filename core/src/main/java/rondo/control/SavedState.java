package rondo.control;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * A controller's state as named arrays.
 *
 * @param version of the layout, which is the controller's own
 */
public record SavedState(int version, Map<String, double[]> arrays) {
  public SavedState {
    var copy = new TreeMap<String, double[]>();
    arrays.forEach((name, values) -> copy.put(name, values.clone()));
    arrays = Collections.unmodifiableMap(copy);
  }

  /** Throws {@link IllegalArgumentException} unless the layout is this one. */
  public void requireVersion(int expected) {
    if (version != expected) {
      throw new IllegalArgumentException("the state has version " + version + ", not " + expected);
    }
  }

  /** A copy of one array; throws {@link IllegalArgumentException} unless it has this length. */
  public double[] array(String name, int length) {
    double[] values = arrays.get(name);
    if (values == null || values.length != length) {
      throw new IllegalArgumentException(
          "the state has no '" + name + "' of " + length + " values");
    }
    return values.clone();
  }
}
