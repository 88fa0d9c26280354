package rondo.server.runtime.loop;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Mode;

/**
 * A loop's place in a cascade. An outer loop tracks while an inner one is out of Auto, and its trip
 * is theirs too, so that it reaches the final element whatever their modes and tuning. Neighbours
 * read each other without a lock.
 */
final class Cascade {
  private final Modes modes;
  private final boolean canFailSafe;
  private final String asInner;
  private final String asOuter;
  private final Phrase innerPhrase = new Phrase();
  private final Phrase tripPhrase = new Phrase();
  private List<Cascade> outer = List.of();
  private List<Cascade> inner = List.of();

  /** Its own trip, or an outer loop's, in words for its inner ones. */
  private volatile @Nullable String trip;

  Cascade(String name, Modes modes, boolean canFailSafe) {
    this.modes = modes;
    this.canFailSafe = canFailSafe;
    asInner = "the inner loop " + name + " is in ";
    asOuter = "in the outer loop " + name + ", ";
  }

  void link(List<Cascade> outerLoops, List<Cascade> innerLoops) {
    outer = outerLoops;
    inner = innerLoops;
  }

  /** Which inner loop is out of Auto, if one is. */
  @Nullable String innerProblem() {
    for (int i = 0; i < inner.size(); i++) {
      Mode mode = inner.get(i).modes.actual();
      if (mode != Mode.AUTO) {
        return innerPhrase.of(inner.get(i).asInner, mode.toString());
      }
    }
    return null;
  }

  /** A loop with no fail-safe values does better to follow the outer loop's. */
  @Nullable String outerTrip() {
    return canFailSafe ? anyOuterTrip() : null;
  }

  private @Nullable String anyOuterTrip() {
    String found = null;
    for (int i = 0; found == null && i < outer.size(); i++) {
      found = outer.get(i).trip;
    }
    return found;
  }

  void publishTrip() {
    String now = modes.trip != null ? tripPhrase.of(asOuter, modes.trip) : anyOuterTrip();
    if (!Objects.equals(now, trip)) {
      trip = now;
    }
  }

  boolean isTripped() {
    return trip != null;
  }
}
