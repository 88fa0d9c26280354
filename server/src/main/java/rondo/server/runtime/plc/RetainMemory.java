package rondo.server.runtime.plc;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import rondo.config.Tunable;
import rondo.control.SavedState;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.ModeState;
import rondo.server.runtime.plc.FieldBuilder.Declared;
import rondo.server.runtime.tag.Tag;

/**
 * Setpoints, modes, trips, tuning and controller states by name: what {@link RetainRestore} gives
 * to the parts that a reload or a restart builds anew. Any thread may use it.
 */
final class RetainMemory {
  private final Map<String, Retained> known = new HashMap<>();
  private final Map<String, Retained> changed = new HashMap<>();

  static String stateName(Loop loop) {
    return "Loops." + loop.name() + ".State";
  }

  static String typeOf(Loop loop) {
    return loop.configured().algorithm().type();
  }

  synchronized void load(Collection<Retained> stored) {
    stored.forEach(entry -> known.put(entry.name(), entry));
  }

  synchronized Optional<Retained> find(String name) {
    return Optional.ofNullable(known.get(name));
  }

  synchronized void put(Retained entry) {
    if (!entry.equals(known.put(entry.name(), entry))) {
      changed.put(entry.name(), entry);
    }
  }

  /** What has changed since the last call, or else everything. */
  synchronized List<Retained> take(boolean everything) {
    List<Retained> taken = List.copyOf((everything ? known : changed).values());
    changed.clear();
    return taken;
  }

  /** Takes note of how everything stands now. */
  void capture(Configuration configuration, long epochMillis) {
    for (Declared declared : configuration.field.tags()) {
      TagConfig.Level start = declared.config().start();
      if (declared.channel() == null && start != null && !configuration.isDriven(declared)) {
        Tag tag = declared.tag();
        put(Retained.value(tag.path(), tag.value(), start.value(), tag.spec().unit()));
      }
    }
    for (Loop loop : configuration.loops) {
      ModeState modeState = loop.modeState();
      putReason(loop.tags().mode, modeState.requested().number(), modeState.shed());
      putReason(loop.tags().tripped, modeState.trip() == null ? 0 : 1, modeState.trip());
      put(Retained.value(loop.tags().failSafeOwed.path(), modeState.owing() ? 1 : 0, 0, ""));
      for (Tunable inFile : configuration.tuningOf(loop)) {
        Tag tag = requireNonNull(loop.tags().tuning.get(inFile.path()));
        put(Retained.value(tag.path(), tag.value(), inFile.value(), typeOf(loop)));
      }
      Optional<SavedState> noted = find(stateName(loop)).map(Retained::state);
      loop.savedState()
          .filter(state -> !noted.equals(Optional.of(state))) // arrays are equal by identity
          .ifPresent(
              state -> put(Retained.state(stateName(loop), typeOf(loop), state, epochMillis)));
    }
  }

  private void putReason(Tag tag, double value, @Nullable String reason) {
    put(Retained.value(tag.path(), value, 0, Objects.requireNonNullElse(reason, "")));
  }
}
