package rondo.server.runtime.loop;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;

/**
 * The limits on one tag beyond which a loop goes to its fail-safe values and stays there.
 *
 * @param delay how long a limit must be passed without a break
 */
public record Trip(
    @Nullable Double above,
    @Nullable Double below,
    @Key(byDefault = "0s") Duration delay,
    @Key(byDefault = "shed") OnBad onBad) {

  /** What it means that the tag cannot be read, so that the trip is blind. */
  public enum OnBad {
    /** The same as any bad input: Auto holds and then sheds, and Manual stays. */
    SHED,
    TRIP,
    IGNORE
  }

  public Trip {
    InvalidKey.require(
        above != null || below != null, "", "give a limit, as in {above: 300} or {below: 20}");
    InvalidKey.require(
        above == null || below == null || below < above,
        "below",
        "must be less than above, or every value would trip");
  }
}
