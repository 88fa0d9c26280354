package rondo.server.services.alarm;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Level;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Sample;
import rondo.server.runtime.tag.Tag;

/**
 * Decides, from the changes of some tags, whether one alarm is active. {@link Rules} makes them.
 */
public abstract class Rule {
  final String source;
  final String name;
  final List<Tag> watched;

  Rule(String source, String name, Tag... watched) {
    this.source = source;
    this.name = name;
    this.watched = List.of(watched);
  }

  Map<Level, Double> limits() {
    return Map.of();
  }

  /** Takes over an alarm that an earlier run or configuration left active. */
  void resume(Alarm alarm) {}

  /** Takes a change of a watched tag. Null if it cannot tell, and the alarm stays as it is. */
  abstract @Nullable Finding see(Sample sample, long atNs);

  /** The quality of what it last saw; null while it has seen nothing. */
  @Nullable Quality quality() {
    return Quality.GOOD;
  }

  /** Whether time alone may change the finding. */
  boolean isTimed() {
    return false;
  }

  /** What time alone has brought about; null if nothing. */
  @Nullable Finding at(long nowNs) {
    return null;
  }
}
