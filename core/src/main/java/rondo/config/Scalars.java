package rondo.config;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Locale;
import rondo.math.Numbers;

/** Turns one piece of text into the type that a key asks for. */
final class Scalars {
  static final String NUMBER = "[-+]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?";

  private Scalars() {}

  /** Throws {@link IllegalArgumentException}, with the mend, if the text will not do. */
  static Object parse(String text, Class<?> type, Key key) {
    if (type == String.class) {
      return text;
    }
    if (type == double.class || type == Double.class) {
      boolean hasUnit = key.unit().equals("s") && !text.strip().matches(NUMBER);
      return bounded(hasUnit ? Durations.seconds(Durations.parse(text)) : number(text), key, "");
    }
    if (type == int.class || type == Integer.class) {
      return (int) whole(text, key, Integer.MAX_VALUE);
    }
    if (type == long.class || type == Long.class) {
      return whole(text, key, (1L << 53) - 1);
    }
    if (type == boolean.class || type == Boolean.class) {
      return truth(text);
    }
    if (type == Duration.class) {
      Duration duration = Durations.parse(text);
      bounded(Durations.seconds(duration), key, "s");
      return duration;
    }
    if (type.isEnum()) {
      return choice(text, type);
    }
    throw new IllegalStateException("a key cannot be of " + type);
  }

  /** The name of an enum constant in a file: FAIL_SAFE is {@code fail-safe}. */
  static String nameOf(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private static double number(String text) {
    if (text.strip().matches(NUMBER) && Double.isFinite(Double.parseDouble(text))) {
      return Double.parseDouble(text);
    }
    String mend =
        text.matches("[-+]?[\\d.]+,[\\d,.]+") ? "; write a decimal point, and no separators" : "";
    throw new IllegalArgumentException(
        "expected a finite number, not '" + Suggestions.shorten(text) + "'" + mend);
  }

  private static long whole(String text, Key key, long largest) {
    double value = bounded(number(text), key, "");
    if (value != Math.rint(value) || Math.abs(value) > (double) largest) {
      throw new IllegalArgumentException(
          "expected a whole number up to " + largest + ", not " + text);
    }
    return (long) value;
  }

  private static boolean truth(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "1" -> true;
      case "false", "0" -> false;
      default ->
          throw new IllegalArgumentException(
              "expected true or false, not '" + Suggestions.shorten(text) + "'");
    };
  }

  private static Object choice(String text, Class<?> type) {
    var names = new ArrayList<String>();
    for (Object constant : type.getEnumConstants()) {
      names.add(nameOf((Enum<?>) constant));
      if (nameOf((Enum<?>) constant).equalsIgnoreCase(text)) {
        return constant;
      }
    }
    throw new IllegalArgumentException(Suggestions.unknown("value", text, names));
  }

  private static double bounded(double value, Key key, String unit) {
    String rule;
    if (value < key.min()) {
      rule = "at least " + Numbers.exact(key.min());
    } else if (value <= key.above()) {
      rule = "above " + Numbers.exact(key.above());
    } else if (value > key.max()) {
      rule = "at most " + Numbers.exact(key.max());
    } else {
      return value;
    }
    throw new IllegalArgumentException(
        "must be " + rule + unit + ", not " + Numbers.exact(value) + unit);
  }
}
