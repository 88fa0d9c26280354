package rondo.control;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import rondo.config.InvalidKey;
import rondo.model.Signal;

/** Settings that are keyed by the names of a model's signals. */
public final class BySignal {
  private BySignal() {}

  /** The values of the map under {@code key}, in the order of the signals. Each must have one. */
  public static <T> List<T> inOrder(Map<String, T> byName, String key, List<Signal> signals) {
    byName.keySet().forEach(name -> indexOf(name, key + "." + name, signals));
    var values = new ArrayList<T>();
    for (Signal signal : signals) {
      String name = signal.name();
      InvalidKey.require(
          byName.containsKey(name), key + "." + name, "missing; the model has this signal");
      values.add(byName.get(name));
    }
    return values;
  }

  /** The place of the signal that the setting {@code key} names. */
  public static int indexOf(String name, String key, List<Signal> signals) {
    List<String> names = signals.stream().map(Signal::name).toList();
    InvalidKey.requireKnown(key, "signal", name, names);
    return names.indexOf(name);
  }
}
