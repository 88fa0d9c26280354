package rondo.server.runtime.loop;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import rondo.config.Key;
import rondo.math.Range;

/**
 * What a loop asks of one input, beyond its being good.
 *
 * @param range the values that are believed
 * @param rate the greatest believable change per second
 * @param frozen the longest that a live signal stays exactly the same
 * @param stale the greatest age of a reading
 * @param carryOn how long the controller may do without an optional input; no limit if left out
 */
public record Check(
    @Nullable Range range,
    @Key(above = 0) @Nullable Double rate,
    @Key(above = 0) @Nullable Duration frozen,
    @Key(above = 0) @Nullable Duration stale,
    @Nullable Duration carryOn) {
  static final Check NONE = new Check(null, null, null, null, null);
}
