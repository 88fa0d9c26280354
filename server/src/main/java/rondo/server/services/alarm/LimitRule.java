package rondo.server.services.alarm;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rondo.math.Numbers;
import rondo.server.runtime.tag.Level;
import rondo.server.runtime.tag.Limits;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Sample;
import rondo.server.runtime.tag.Tag;

/** A tag's limit alarm. Each limit has its own delay and deadband, and the worst one shows. */
final class LimitRule extends Rule {
  private final Tag tag;
  private final Limits limits;
  private final Map<Level, Double> levels;
  private final Map<Level, Long> beyondSinceNs = new EnumMap<>(Level.class);
  private final Set<Level> raised = EnumSet.noneOf(Level.class);
  private @Nullable Level shown;
  private double value;
  private @Nullable Quality quality;

  LimitRule(Tag tag, Limits limits) {
    super(tag.path(), limits.when() == null ? "Limit" : "State", tag);
    this.tag = tag;
    this.limits = limits;
    // A boolean is 0 or 1, so its alarm is a limit between them.
    Boolean when = limits.when();
    levels = when == null ? limits.levels() : Map.of(when ? Level.HI : Level.LO, 0.5);
  }

  @Override
  Map<Level, Double> limits() {
    return limits.levels();
  }

  @Override
  void resume(Alarm alarm) {
    for (Level level : levels.keySet()) {
      if (limits.when() != null || !level.worsens(alarm.level())) {
        raised.add(level);
      }
    }
  }

  @Override
  @Nullable Quality quality() {
    return quality;
  }

  @Override
  @Nullable Finding see(Sample sample, long atNs) {
    quality = sample.quality() == Quality.WAITING ? null : sample.quality();
    // A reading beyond the tag's range is still a reading, and beyond every limit on that side.
    if (!sample.isGood() && sample.quality() != Quality.OUT_OF_RANGE) {
      beyondSinceNs.clear();
      return null;
    }
    value = sample.value();
    double deadband = limits.when() == null ? limits.deadband() : 0;
    levels.forEach(
        (level, limit) -> {
          double excess = level.sign() * (value - limit);
          if (excess <= (raised.contains(level) ? -deadband : 0)) {
            raised.remove(level);
            beyondSinceNs.remove(level);
          } else if (!raised.contains(level)) {
            beyondSinceNs.putIfAbsent(level, atNs);
          }
        });
    return judge(atNs);
  }

  @Override
  boolean isTimed() {
    return !limits.delay().isZero();
  }

  @Override
  @Nullable Finding at(long nowNs) {
    return beyondSinceNs.isEmpty() ? null : judge(nowNs);
  }

  private @Nullable Finding judge(long nowNs) {
    beyondSinceNs.forEach(
        (level, sinceNs) -> {
          if (nowNs - sinceNs >= limits.delay().toNanos()) {
            raised.add(level);
          }
        });
    beyondSinceNs.keySet().removeAll(raised);
    Level worst = Level.NONE;
    for (Level level : raised) {
      worst = level.worsens(worst) ? level : worst;
    }
    if (worst == shown) {
      return null;
    }
    shown = worst;
    boolean active = worst != Level.NONE;
    if (limits.when() != null) {
      return Finding.of(active, limits.priority(), tag.name() + " is " + (value != 0));
    }
    String reading = tag.name() + " is " + amount(value);
    return new Finding(
        active,
        worst,
        Math.max(1, limits.priority() - (worst.isOuter() ? 1 : 0)),
        active
            ? "%s, %s its %s limit of %s"
                .formatted(
                    reading,
                    worst.sign() > 0 ? "above" : "below",
                    worst.label(),
                    amount(levels.getOrDefault(worst, Double.NaN)))
            : reading + ", within its limits");
  }

  private String amount(double number) {
    return (Numbers.brief(number) + " " + tag.spec().unit()).strip();
  }
}
