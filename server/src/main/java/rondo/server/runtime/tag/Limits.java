package rondo.server.runtime.tag;

import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;

/**
 * A tag's {@code alarms} key.
 *
 * @param when the value of a boolean tag that is an alarm
 * @param deadband how far back inside a limit the value must come for the alarm to clear
 * @param delay how long the value must stay beyond a limit for the alarm to be raised
 * @param priority from 1, the most urgent; {@code hihi} and {@code lolo} are one step more urgent
 */
public record Limits(
    @Nullable Double lolo,
    @Nullable Double lo,
    @Nullable Double hi,
    @Nullable Double hihi,
    @Nullable Boolean when,
    @Key(byDefault = "0", min = 0) double deadband,
    @Key(byDefault = "0s") Duration delay,
    @Key(byDefault = "3", min = 1, max = 4) int priority) {

  /** Reads the key, and checks it against its tag. */
  public static Limits read(Node node, TagSpec tag) {
    InvalidKey.require(
        node instanceof Node.Mapping,
        "",
        "expected the limits of " + tag.name() + ", as in {hi: 250}");
    Limits limits = Records.read(node, Limits.class);
    return Faults.placed(node, () -> limits.checked(tag));
  }

  /** The limits that are set, from the lowest up. */
  public Map<Level, Double> levels() {
    var levels = new EnumMap<Level, Double>(Level.class);
    levels.put(Level.LOLO, lolo);
    levels.put(Level.LO, lo);
    levels.put(Level.HI, hi);
    levels.put(Level.HIHI, hihi);
    levels.values().removeIf(limit -> limit == null);
    return levels;
  }

  private Limits checked(TagSpec tag) {
    Map<Level, Double> levels = levels();
    if (tag.type() == TagSpec.Type.BOOLEAN) {
      InvalidKey.require(
          when != null && levels.isEmpty(), "", "a bool has no limits; write {when: true}");
      return this;
    }
    InvalidKey.require(when == null, "when", "only a bool takes it; give hi or lo");
    InvalidKey.require(!levels.isEmpty(), "", "give at least one of lolo, lo, hi and hihi");
    Level previous = Level.NONE;
    for (var entry : levels.entrySet()) {
      Level level = entry.getKey();
      double limit = entry.getValue();
      double below = levels.getOrDefault(previous, Double.NEGATIVE_INFINITY);
      InvalidKey.require(
          tag.range().contains(limit),
          level.key(),
          "must be within the tag's range, " + tag.range());
      InvalidKey.require(limit > below, level.key(), "must be above " + previous.key());
      InvalidKey.require(
          tag.range().contains(limit - level.sign() * deadband)
              && (level.sign() == previous.sign() || limit - below > deadband),
          "deadband",
          "is so wide that " + level.key() + " could not return to normal");
      previous = level;
    }
    return this;
  }
}
