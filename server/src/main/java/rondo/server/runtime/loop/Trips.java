package rondo.server.runtime.loop;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;

/** Watches a loop's trip limits, whatever its controller is doing. Used under its loop's lock. */
final class Trips {
  private static final class Watch {
    final Tag tag;
    final Trip limits;

    /** Only a good reading within the limits ends this, so a sensor may come and go meanwhile. */
    long beyondSinceNs = Clock.NEVER;

    /** The last reading beyond a limit; NaN if it is only blind. */
    double reading = Double.NaN;

    Watch(Tag tag, Trip limits) {
      this.tag = tag;
      this.limits = limits;
    }

    long dueNs() {
      return beyondSinceNs == Clock.NEVER ? Clock.NEVER : beyondSinceNs + limits.delay().toNanos();
    }

    void update(long nowNs, boolean engaged) {
      Quality quality = tag.quality();
      // A runaway that leaves the sensor's range is a runaway still.
      boolean read = quality == Quality.GOOD || quality == Quality.OUT_OF_RANGE;
      boolean yetToBeRead =
          quality == Quality.WAITING || (quality == Quality.NO_CONNECTION && !engaged);
      if (read && limits.isPassedBy(tag.value())) {
        beyondSinceNs = Math.min(beyondSinceNs, nowNs);
        reading = tag.value();
      } else if (quality == Quality.GOOD) {
        beyondSinceNs = Clock.NEVER;
        reading = Double.NaN;
      } else if (limits.onBad() == Trip.OnBad.TRIP && !yetToBeRead) {
        beyondSinceNs = Math.min(beyondSinceNs, nowNs);
      }
    }

    String cause() {
      return tag.name()
          + " "
          + (Double.isNaN(reading) ? tag.sample().problem() : limits.describe(reading));
    }
  }

  private final Watch[] watches;

  Trips(Map<Tag, Trip> trips) {
    watches =
        trips.entrySet().stream()
            .map(trip -> new Watch(trip.getKey(), trip.getValue()))
            .toArray(Watch[]::new);
  }

  /**
   * Looks at every tag. Gives when the first trip is or was due, if nothing changes.
   *
   * @param engaged false for a loop that has yet to take up its outputs, and may be up before its
   *     PLC
   */
  long update(long nowNs, boolean engaged) {
    long dueNs = Clock.NEVER;
    for (Watch watch : watches) {
      watch.update(nowNs, engaged);
      dueNs = Math.min(dueNs, watch.dueNs());
    }
    return dueNs;
  }

  /** Words for the limit that trips first, as of the last update. */
  Optional<String> cause() {
    return Arrays.stream(watches)
        .filter(watch -> watch.dueNs() != Clock.NEVER)
        .min(Comparator.comparingLong(Watch::dueNs))
        .map(Watch::cause);
  }

  /**
   * Why a trip with this cause may not be reset. A sensor that is bad cannot say that all is well.
   */
  Optional<String> whyNoReset(String latched) {
    for (Watch watch : watches) {
      String name = watch.tag.name();
      String problem = watch.tag.problem();
      if (problem != null
          && (watch.limits.onBad() != Trip.OnBad.IGNORE || latched.startsWith(name + " "))) {
        return Optional.of("its sensor must be good first: " + name + " " + problem);
      }
    }
    return cause().map(cause -> "it would trip again: " + cause);
  }

  /** A reload does not start a delay again. */
  void continueFrom(Trips old) {
    for (Watch watch : watches) {
      for (Watch before : old.watches) {
        boolean holds =
            Double.isNaN(before.reading)
                ? watch.limits.onBad() == Trip.OnBad.TRIP
                : watch.limits.isPassedBy(before.reading);
        if (holds && before.tag.name().equals(watch.tag.name())) {
          watch.beyondSinceNs = before.beyondSinceNs;
          watch.reading = before.reading;
        }
      }
    }
  }
}
