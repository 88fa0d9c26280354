package rondo.server.runtime.loop;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.math.Numbers;

/**
 * The limits on one tag beyond which a loop goes to its fail-safe values and stays there.
 *
 * @param delay how long a limit must be passed, with no good reading within it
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

  boolean isPassedBy(double value) {
    return (above != null && value > above) || (below != null && value < below);
  }

  /** Words for a reading that has passed a limit. */
  String describe(double value) {
    String limit =
        above != null && value > above
            ? "above " + Numbers.exact(above)
            : "below " + Numbers.exact(requireNonNull(below));
    return "read " + Numbers.brief(value) + ", " + limit;
  }
}
