package rondo.config;

import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.math.Range;

/**
 * Reads a {@link Node} into a record, and back.
 *
 * <p>A component may be a number, boolean, {@code String}, {@code Duration}, enum, {@code Range},
 * {@code Node} (left for someone else to read), record, or a {@code List} or {@code Map} of these.
 * A record with a static {@code parse(String)} may also be written as one value. See {@link Key}.
 */
public final class Records {
  private Records() {}

  /**
   * Reads and checks a value.
   *
   * @throws ConfigException with every unknown key, missing key and impossible value
   */
  public static <T> T read(Node node, Class<T> type) {
    return type.cast(read(node, type, KeySpec.PLAIN));
  }

  /** Reads a record from a mapping whose {@code otherKeys} belong to someone else. */
  public static <T extends Record> T read(Node node, Class<T> type, Collection<String> otherKeys) {
    return type.cast(record(node, type, otherKeys));
  }

  /** Reads a record from YAML text, for use as a library. */
  public static <T> T read(String yaml, Class<T> type) {
    return read(Yaml.parse(yaml, type.getSimpleName()), type);
  }

  /** The record as configuration, defaults included. */
  public static Node write(Record record, Origin origin) {
    return toNode(record, origin);
  }

  private static Object read(Node node, Type type, Key key) {
    if (type instanceof ParameterizedType generic) {
      Type[] arguments = generic.getActualTypeArguments();
      return generic.getRawType() == Map.class
          ? map(node, arguments[1], key)
          : list(node, arguments[0], key);
    }
    Class<?> plain = (Class<?>) type;
    if (plain == Node.class) {
      return node;
    }
    if (plain == Range.class) {
      return range(node, key);
    }
    if (plain.isRecord()) {
      return node instanceof Node.Scalar scalar
          ? shorthand(scalar, plain)
          : record(node, plain, List.of());
    }
    if (!(node instanceof Node.Scalar scalar)) {
      throw new ConfigException(
          node.origin(), node.isBlank() ? "missing; give it a value" : "expected a single value");
    }
    try {
      return Scalars.parse(scalar.text(), plain, key);
    } catch (IllegalArgumentException e) {
      throw new ConfigException(node.origin(), String.valueOf(e.getMessage()));
    }
  }

  private static Object record(Node node, Class<?> type, Collection<String> otherKeys) {
    var faults = new Faults();
    List<KeySpec> specs = KeySpec.allOf(type);
    List<String> names =
        Stream.concat(specs.stream().map(KeySpec::name), otherKeys.stream()).toList();
    faults.checkEach(
        node,
        (name, value) -> {
          boolean stray = name.matches("\\d+") && value.isBlank();
          InvalidKey.require(
              !stray, "", "a stray number; if it follows a decimal comma, write a point");
          InvalidKey.requireKnown("", "key", name, names);
        });
    Object[] values = new Object[specs.size()];
    for (int i = 0; i < values.length; i++) {
      KeySpec spec = specs.get(i);
      Node given = node.get(spec.name());
      if (!given.isBlank() || !spec.optional()) {
        Node value =
            given.isBlank() && !spec.key().byDefault().isEmpty()
                ? defaultOf(spec, given.origin())
                : given;
        Type kind = spec.component().getGenericType();
        values[i] = faults.attempt(value, () -> read(value, kind, spec.key())).orElse(null);
      }
    }
    faults.throwIfAny();
    Class<?>[] types = specs.stream().map(spec -> spec.component().getType()).toArray(Class[]::new);
    try {
      Constructor<?> constructor = type.getDeclaredConstructor(types);
      constructor.setAccessible(true);
      return constructor.newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw refusal(node, e);
    }
  }

  private static Node defaultOf(KeySpec spec, Origin origin) {
    String text = spec.key().byDefault();
    return text.startsWith("[") || text.startsWith("{")
        ? Yaml.parseOption(text, origin.toString())
        : new Node.Scalar(text, origin);
  }

  private static Object shorthand(Node.Scalar scalar, Class<?> type) {
    try {
      var parse = type.getDeclaredMethod("parse", String.class);
      parse.setAccessible(true);
      return parse.invoke(null, scalar.text());
    } catch (NoSuchMethodException e) {
      return record(scalar, type, List.of());
    } catch (ReflectiveOperationException e) {
      throw refusal(scalar, e);
    }
  }

  private static RuntimeException refusal(Node node, ReflectiveOperationException e) {
    if (e.getCause() instanceof ConfigException refused) {
      return refused;
    }
    if (e.getCause() instanceof InvalidKey invalid) {
      return new ConfigException(List.of(invalid.in(node)));
    }
    if (e.getCause() instanceof IllegalArgumentException invalid) {
      return new ConfigException(node.origin(), String.valueOf(invalid.getMessage()));
    }
    return new IllegalStateException("cannot build " + node.origin(), e);
  }

  private static Map<String, Object> map(Node node, Type valueType, Key key) {
    var faults = new Faults();
    var map = new LinkedHashMap<String, Object>();
    faults.checkEach(node, (name, value) -> map.put(name, read(value, valueType, key)));
    faults.throwIfAny();
    return Collections.unmodifiableMap(map);
  }

  private static List<Object> list(Node node, Type itemType, Key key) {
    if (node instanceof Node.Mapping) {
      throw new ConfigException(node.origin(), "expected a list, as in [a, b]");
    }
    var faults = new Faults();
    var list = new ArrayList<>();
    // One value stands for a list of one.
    List<Node> items =
        node instanceof Node.Sequence sequence
            ? sequence.items()
            : node.isBlank() ? List.of() : List.of(node);
    items.forEach(
        item -> faults.attempt(item, () -> read(item, itemType, key)).ifPresent(list::add));
    faults.throwIfAny();
    return List.copyOf(list);
  }

  private static Range range(Node node, Key key) {
    List<Object> ends = node instanceof Node.Sequence ? list(node, Double.class, key) : List.of();
    if (ends.size() != 2 || (double) ends.get(0) >= (double) ends.get(1)) {
      throw new ConfigException(
          node.origin(), "expected [low, high] with low below high, and decimal points");
    }
    return new Range((double) ends.get(0), (double) ends.get(1));
  }

  private static Node toNode(@Nullable Object value, Origin origin) {
    if (value == null) {
      return new Node.Blank(origin);
    }
    if (value instanceof Node node) {
      return node;
    }
    if (value instanceof Range range) {
      return toNode(List.of(range.low(), range.high()), origin);
    }
    if (value instanceof List<?> list) {
      var items = new ArrayList<Node>();
      list.forEach(item -> items.add(toNode(item, origin.child(String.valueOf(items.size())))));
      return new Node.Sequence(items, origin);
    }
    var entries = new LinkedHashMap<String, Node>();
    if (value instanceof Map<?, ?> map) {
      map.forEach(
          (key, item) -> entries.put(key.toString(), toNode(item, origin.child(key.toString()))));
    } else if (value instanceof Record record) {
      for (KeySpec spec : KeySpec.allOf(record.getClass())) {
        entries.put(spec.name(), toNode(spec.valueIn(record), origin.child(spec.name())));
      }
    } else if (value instanceof Duration duration) {
      return new Node.Scalar(Durations.format(duration), origin);
    } else {
      return new Node.Scalar(
          value instanceof Enum<?> constant ? Scalars.nameOf(constant) : value.toString(), origin);
    }
    return new Node.Mapping(entries, origin);
  }
}
