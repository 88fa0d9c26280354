package rondo.config;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Lays an override over a configuration tree. */
final class Overlay {
  private static final String TYPE = "type";

  private Overlay() {}

  static Node put(Node base, List<String> path, Node value) {
    if (path.size() > Yaml.MAX_DEPTH || path.contains("")) {
      throw new ConfigException(
          value.origin(), "not a key; write its path as in server.loops.NAME.period");
    }
    if (path.isEmpty()) {
      return merge(base, value);
    }
    String key = path.get(0);
    List<String> rest = path.subList(1, path.size());
    if (base instanceof Node.Sequence list) {
      if (list.get(key).isBlank()) {
        throw new ConfigException(
            value.origin(), "the list has no item '" + key + "'; they count from 0");
      }
      var items = new ArrayList<>(list.items());
      items.set(Integer.parseInt(key), put(list.get(key), rest, value));
      return new Node.Sequence(items, list.origin());
    }
    // A key that the override brings in is reported at the override, not in the file.
    Node old = base.get(key).isBlank() ? new Node.Blank(value.origin()) : base.get(key);
    if (base instanceof Node.Scalar) {
      throw new ConfigException(
          value.origin(), base.origin().key() + " is a single value, with no key '" + key + "'");
    }
    if (value.isBlank() && old.isBlank()) {
      return base;
    }
    Node changed = put(old, rest, value);
    boolean newType = changesType(base, key, changed);
    var entries = new LinkedHashMap<>(newType ? Map.of() : base.asMap());
    entries.compute(key, (k, previous) -> changed.isBlank() ? null : changed);
    return new Node.Mapping(entries, newType ? value.origin() : base.origin());
  }

  private static Node merge(Node base, Node value) {
    if (!(base instanceof Node.Mapping && value instanceof Node.Mapping mapping)
        || changesType(base, TYPE, value.get(TYPE))) {
      return value;
    }
    Node merged = base;
    for (var entry : mapping.entries().entrySet()) {
      merged = put(merged, List.of(entry.getKey()), entry.getValue());
    }
    return merged;
  }

  /** A register's {@code type} is only its encoding: the rest of its block still holds. */
  private static boolean changesType(Node block, String key, Node value) {
    return key.equals(TYPE)
        && block.get("address").isBlank()
        && block.get("reference").isBlank()
        && block.get(TYPE) instanceof Node.Scalar before
        && value instanceof Node.Scalar after
        && !before.text().equals(after.text());
  }
}
