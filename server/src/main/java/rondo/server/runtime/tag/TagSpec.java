package rondo.server.runtime.tag;

import rondo.math.Numbers;
import rondo.math.Range;

/**
 * What a tag is.
 *
 * @param path its place in the address space, such as {@code Tags.OvenTemp} or {@code
 *     Loops.oven.Mode}
 */
public record TagSpec(String path, Type type, String unit, Range range, String description) {
  /** What a tag holds. */
  public enum Type {
    NUMBER,
    BOOLEAN,
    /** The number of a {@link Mode}. */
    MODE,
    /** A whole number that counts up from 0. */
    COUNT,
    TEXT,
    ARRAY;

    public boolean isScalar() {
      return this != TEXT && this != ARRAY;
    }
  }

  public static TagSpec of(String path, Type type, String unit, String description) {
    return new TagSpec(
        path, type, unit, type == Type.BOOLEAN ? new Range(0, 1) : Range.ANY, description);
  }

  /** A healthy transmitter reads a little beyond its range, a failed one over 5 % beyond. */
  public Range plausible() {
    return new Range(range.low() - 0.05 * range.span(), range.high() + 0.05 * range.span());
  }

  /** A value in words where it has them, as in the audit trail. */
  public String show(double value) {
    boolean named = range.contains(value) && value == Math.rint(value);
    if (named && type == Type.MODE) {
      return Mode.of(value).toString();
    }
    return named && type == Type.BOOLEAN ? String.valueOf(value != 0) : Numbers.exact(value);
  }

  /** The last part of the path. */
  public String name() {
    return path.substring(path.lastIndexOf('.') + 1);
  }
}
