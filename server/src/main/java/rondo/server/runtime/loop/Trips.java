package rondo.server.runtime.loop;

import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rondo.math.Numbers;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;

/** Watches a loop's trip limits, whatever its controller is doing. Used under its loop's lock. */
final class Trips {
  private final Tag[] tags;
  private final Trip[] limits;
  private final long[] beyondSinceNs;

  Trips(Map<Tag, Trip> trips) {
    tags = trips.keySet().toArray(Tag[]::new);
    limits = trips.values().toArray(Trip[]::new);
    beyondSinceNs = new long[tags.length];
    Arrays.fill(beyondSinceNs, Clock.NEVER);
  }

  /** Looks at every tag. Gives when the first trip is or was due, if nothing changes. */
  long update(long nowNs) {
    long dueNs = Clock.NEVER;
    for (int i = 0; i < tags.length; i++) {
      beyondSinceNs[i] = isBeyond(i) ? Math.min(beyondSinceNs[i], nowNs) : Clock.NEVER;
      dueNs = Math.min(dueNs, dueNs(i));
    }
    return dueNs;
  }

  private long dueNs(int i) {
    return beyondSinceNs[i] == Clock.NEVER
        ? Clock.NEVER
        : beyondSinceNs[i] + limits[i].delay().toNanos();
  }

  private boolean isBeyond(int i) {
    Quality quality = tags[i].quality();
    Double above = limits[i].above();
    Double below = limits[i].below();
    double value = tags[i].value();
    // A runaway that leaves the sensor's range is a runaway still.
    boolean read = quality == Quality.GOOD || quality == Quality.OUT_OF_RANGE;
    if (read && ((above != null && value > above) || (below != null && value < below))) {
      return true;
    }
    return limits[i].onBad() == Trip.OnBad.TRIP
        && quality != Quality.GOOD
        && quality != Quality.WAITING;
  }

  /** Words for the limit that trips first, as of the last update; null if none is passed. */
  @Nullable String cause() {
    int first = 0;
    for (int i = 1; i < tags.length; i++) {
      first = dueNs(i) < dueNs(first) ? i : first;
    }
    if (tags.length == 0 || dueNs(first) == Clock.NEVER) {
      return null;
    }
    Tag tag = tags[first];
    double value = tag.value();
    Double above = limits[first].above();
    Double below = limits[first].below();
    String reading = tag.name() + " read " + Numbers.brief(value);
    if (above != null && value > above) {
      return reading + ", above " + Numbers.exact(above);
    }
    return below != null && value < below
        ? reading + ", below " + Numbers.exact(below)
        : tag.name() + " " + tag.sample().problem();
  }
}
