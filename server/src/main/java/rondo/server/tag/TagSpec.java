package rondo.server.tag;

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

  /** The same kind of value at another path. */
  public TagSpec at(String newPath, String newDescription) {
    return new TagSpec(newPath, type, unit, range, newDescription);
  }

  /** The last part of the path. */
  public String name() {
    return path.substring(path.lastIndexOf('.') + 1);
  }
}
