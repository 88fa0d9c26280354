package rondo.config;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.math.Range;

/**
 * What the manual must say of one key. A null is a cell that the code leaves to the writer, such as
 * a default that follows from other keys.
 *
 * @param path dotted, with NAME for the entries of a map and N for the items of a list
 */
record KeyRow(String path, @Nullable String type, @Nullable String byDefault, boolean online) {
  /** A key that its reader takes by hand, outside any record. */
  static KeyRow byHand(String path) {
    return new KeyRow(path, null, null, false);
  }

  /**
   * The keys of a record at every depth, but for those of the records in {@code apart}. An enum's
   * constants count as keys.
   */
  static List<KeyRow> allOf(Class<?> type, String prefix, Set<Class<?>> apart, Set<Class<?>> seen) {
    seen.add(type);
    if (type.isEnum()) {
      return Arrays.stream(type.getEnumConstants())
          .map(constant -> byHand(prefix + ((Enum<?>) constant).name().toLowerCase(Locale.ROOT)))
          .toList();
    }
    var rows = new ArrayList<KeyRow>();
    for (KeySpec spec : KeySpec.allOf(type)) {
      String path = prefix + spec.name();
      Type value = spec.component().getGenericType();
      while (value instanceof ParameterizedType map && map.getRawType() == Map.class) {
        path += ".NAME";
        value = map.getActualTypeArguments()[1];
      }
      boolean list = value instanceof ParameterizedType;
      Class<?> item =
          (Class<?>) (list ? ((ParameterizedType) value).getActualTypeArguments()[0] : value);
      if (isMapping(item) && !apart.contains(item)) {
        rows.addAll(allOf(item, path + (list ? ".N." : "."), apart, seen));
      } else {
        rows.add(
            new KeyRow(path, typeOf(item, list, spec.key()), defaultOf(spec), spec.key().online()));
      }
    }
    return rows;
  }

  /** A record that only parses one value is written as that value. */
  private static boolean isMapping(Class<?> type) {
    return type.isRecord()
        && type != Range.class
        && (type.getRecordComponents().length > 1
            || Arrays.stream(type.getDeclaredMethods())
                .noneMatch(m -> m.getName().equals("parse")));
  }

  private static @Nullable String defaultOf(KeySpec spec) {
    String given = spec.key().byDefault();
    Class<?> type = spec.component().getType();
    boolean mayBeLeftOut =
        spec.optional()
            || !given.isEmpty()
            || List.of(Node.class, Map.class, List.class).contains(type)
            || isMapping(type);
    return !given.isBlank() ? "`" + given + "`" : mayBeLeftOut ? null : "required";
  }

  private static @Nullable String typeOf(Class<?> type, boolean list, Key key) {
    String words;
    if (type == Range.class) {
      words = "range";
    } else if (type == Node.class || type.isRecord()) {
      return null;
    } else if (type.isEnum()) {
      words = choices(type);
    } else if (type == double.class || type == Double.class) {
      words = key.unit().equals("s") ? "seconds" : key.unit().isEmpty() ? "number" : key.unit();
    } else if (type == boolean.class || type == Boolean.class) {
      words = "bool";
    } else {
      words = type == String.class ? "text" : type == Duration.class ? "duration" : "integer";
    }
    return (list ? "list: " : "") + words + bounds(key, type == Duration.class ? "s" : "");
  }

  private static String choices(Class<?> type) {
    return String.join(
        ", ",
        Stream.of(type.getEnumConstants())
            .map(constant -> "`" + Scalars.nameOf((Enum<?>) constant) + "`")
            .toList());
  }

  private static String bounds(Key key, String unit) {
    if (Double.isFinite(key.min()) && Double.isFinite(key.max())) {
      return ", " + number(key.min()) + unit + " to " + number(key.max()) + unit;
    }
    return (Double.isFinite(key.min()) ? ", ≥ " + number(key.min()) + unit : "")
        + (Double.isFinite(key.above()) ? ", > " + number(key.above()) + unit : "")
        + (Double.isFinite(key.max()) ? ", ≤ " + number(key.max()) + unit : "");
  }

  private static String number(double value) {
    BigDecimal exact = BigDecimal.valueOf(value).stripTrailingZeros();
    return Math.abs(exact.scale()) < 5
        ? exact.toPlainString()
        : exact.unscaledValue() + "e" + -exact.scale();
  }
}
