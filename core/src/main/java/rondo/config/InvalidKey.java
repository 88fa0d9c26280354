package rondo.config;

import java.util.Collection;

/**
 * Thrown by a record's constructor, or by whatever is built from a record, to refuse one of its
 * keys. The reader adds the file and line.
 */
public final class InvalidKey extends IllegalArgumentException {
  private final String key;
  private final String problem;

  /** Refuses {@code key}, a dotted path from the record, or the whole record if that is empty. */
  public InvalidKey(String key, String problem) {
    super(key.isEmpty() ? problem : key + ": " + problem);
    this.key = key;
    this.problem = problem;
  }

  public static void require(boolean condition, String key, String problem) {
    if (!condition) {
      throw new InvalidKey(key, problem);
    }
  }

  /**
   * Refuses {@code key} unless {@code name} is a known one of its kind, and suggests the nearest.
   */
  public static void requireKnown(String key, String kind, String name, Collection<String> known) {
    if (!known.contains(name)) {
      throw new InvalidKey(key, Suggestions.unknown(kind, name, known));
    }
  }

  /** The fault, placed in the node that the record was read from. */
  public Fault in(Node node) {
    return new Fault(node.originOf(key), problem);
  }
}
