package rondo.config;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rondo.math.Numbers;
import rondo.math.Range;

/**
 * A setting that may change online, as one number: a duration in seconds, a boolean as 0 or 1.
 *
 * @param path its dotted key within the settings; the items of a list are numbered from 0
 */
public record Tunable(String path, String unit, Kind kind, Range range, double value) {
  /** How the setting is written. */
  public enum Kind {
    NUMBER,
    DURATION,
    BOOLEAN
  }

  /** Every value in {@code settings}, at any depth, whose {@link Key} is marked online. */
  public static List<Tunable> allOf(Record settings) {
    var found = new ArrayList<Tunable>();
    collect(settings, "", KeySpec.PLAIN, found);
    return found;
  }

  /**
   * A copy of {@code settings} with this one changed, checked as if it were read from a file.
   *
   * @throws ConfigException if the record does not allow it
   */
  public <S extends Record> S change(S settings, Class<S> type, double newValue) {
    return change(settings, type, Map.of(this, newValue));
  }

  /** The same with several changed, which are checked only together. */
  public static <S extends Record> S change(
      S settings, Class<S> type, Map<Tunable, Double> values) {
    Origin origin = Origin.of("tuning");
    Node keys = Records.write(settings, origin);
    for (Map.Entry<Tunable, Double> change : values.entrySet()) {
      Tunable one = change.getKey();
      String text = Numbers.exact(change.getValue()) + (one.kind == Kind.DURATION ? "s" : "");
      keys = keys.with(one.path, new Node.Scalar(text, origin.child(one.path)));
    }
    return Records.read(keys, type);
  }

  private static void collect(@Nullable Object value, String path, Key key, List<Tunable> found) {
    String prefix = path.isEmpty() ? "" : path + ".";
    Range range = new Range(Math.max(key.min(), key.above()), key.max());
    if (value instanceof Node) {
      return;
    }
    if (value instanceof Range ends) {
      collect(List.of(ends.low(), ends.high()), path, key, found);
    } else if (value instanceof Record record) {
      for (KeySpec spec : KeySpec.allOf(record.getClass())) {
        collect(spec.valueIn(record), prefix + spec.name(), spec.key(), found);
      }
    } else if (value instanceof Map<?, ?> map) {
      map.forEach((name, item) -> collect(item, prefix + name, key, found));
    } else if (value instanceof List<?> list) {
      for (int i = 0; i < list.size(); i++) {
        collect(list.get(i), prefix + i, key, found);
      }
    } else if (key.online() && value instanceof Number number) {
      found.add(new Tunable(path, key.unit(), Kind.NUMBER, range, number.doubleValue()));
    } else if (key.online() && value instanceof Duration duration) {
      found.add(new Tunable(path, "s", Kind.DURATION, range, Durations.seconds(duration)));
    } else if (key.online() && value instanceof Boolean flag) {
      found.add(new Tunable(path, "", Kind.BOOLEAN, new Range(0, 1), flag ? 1 : 0));
    }
  }
}
