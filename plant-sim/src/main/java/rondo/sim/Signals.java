package rondo.sim;

import java.util.List;
import java.util.Locale;
import rondo.config.InvalidKey;
import rondo.model.Signal;

/** Lists of signals, in which each is known by its place. */
final class Signals {
  private Signals() {}

  static List<String> names(List<Signal> signals, Signal.Role role) {
    return signals.stream().filter(signal -> signal.role() == role).map(Signal::name).toList();
  }

  /** The place of a signal, or -1. */
  static int indexOf(List<Signal> signals, String name) {
    return signals.stream().map(Signal::name).toList().indexOf(name);
  }

  /** The place of a signal; throws {@link InvalidKey} for {@code key} if none has this role. */
  static int find(List<Signal> signals, Signal.Role role, String name, String key) {
    List<String> names = names(signals, role);
    String kind = role.name().toLowerCase(Locale.ROOT) + " signal";
    InvalidKey.requireKnown(key, kind, name, names);
    return indexOf(signals, name);
  }

  /** Gives the new signal's place; throws {@link InvalidKey} for {@code key} if its name is bad. */
  static int add(List<Signal> signals, Signal signal, String key) {
    InvalidKey.require(
        signal.name().matches("[\\w-]{1,64}"), key, "a name has up to 64 letters, digits, _ and -");
    InvalidKey.require(
        indexOf(signals, signal.name()) < 0, key, "there is already a signal " + signal.name());
    signals.add(signal);
    return signals.size() - 1;
  }
}
