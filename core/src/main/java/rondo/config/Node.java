package rondo.config;

import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Configuration as written, and where. Scalars stay text until a record says what they are, so
 * {@code off} is never a boolean by accident, nor {@code 010} the number 8.
 */
public sealed interface Node {
  Origin origin();

  /** One value. */
  record Scalar(String text, Origin origin) implements Node {}

  /** A key with nothing after it, or {@code null}: the same as leaving the key out. */
  record Blank(Origin origin) implements Node {}

  /** A list. */
  record Sequence(List<Node> items, Origin origin) implements Node {}

  /** Keys and their values, in the order written. */
  record Mapping(Map<String, Node> entries, Origin origin) implements Node {}

  /** The value of a key or list index; a {@link Blank} placed here if there is none. */
  default Node get(String key) {
    Node child = null;
    if (this instanceof Mapping mapping) {
      child = mapping.entries().get(key);
    } else if (this instanceof Sequence list && key.matches("\\d{1,6}")) {
      int index = Integer.parseInt(key);
      child = index < list.items().size() ? list.items().get(index) : null;
    }
    return child == null ? new Blank(origin().child(key)) : child;
  }

  /** Its text if it is one value; otherwise empty. */
  default String text() {
    return "";
  }

  default boolean isBlank() {
    return this instanceof Blank;
  }

  /** Where the value at a dotted path was written, or else its nearest parent. */
  default Origin originOf(String path) {
    Node node = this;
    for (String key : path.split("\\.", -1)) {
      node = key.isEmpty() ? node : node.get(key);
    }
    return node.origin();
  }

  /** This node as a mapping, where a blank has no entries. */
  default Map<String, Node> asMap() {
    if (this instanceof Mapping mapping) {
      return mapping.entries();
    }
    if (isBlank()) {
      return Map.of();
    }
    throw new ConfigException(origin(), "expected keys and values, as in {key: value}");
  }

  /** This mapping with only some keys. */
  default Node only(Collection<String> keys) {
    var kept = new LinkedHashMap<>(asMap());
    kept.keySet().retainAll(keys);
    return new Mapping(kept, origin());
  }

  /** This mapping less some keys. */
  default Node without(String... keys) {
    var rest = new LinkedHashMap<>(asMap());
    Arrays.stream(keys).forEach(rest::remove);
    return new Mapping(rest, origin());
  }

  /**
   * A copy with {@code value} at a dotted path. A mapping merges into the one that is there, a
   * blank removes the key, and a changed {@code type} replaces its whole block.
   */
  default Node with(String path, Node value) {
    return Overlay.put(this, List.of(path.split("\\.", -1)), value);
  }

  /** The same with one value, which counts as written where this node was. */
  default Node with(String path, String text) {
    return with(path, new Scalar(text, origin().child(path)));
  }
}
