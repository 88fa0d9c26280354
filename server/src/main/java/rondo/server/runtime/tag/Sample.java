package rondo.server.runtime.tag;

import org.jspecify.annotations.Nullable;

/**
 * A tag's value, quality and time, taken together. A bad sample keeps the last value that there
 * was.
 *
 * @param value a boolean is 0 or 1; NaN for text and arrays
 * @param detail the {@code String} or {@code double[]} of a text or array tag; never changed once
 *     set
 * @param problem why the quality is not good, or empty
 */
public record Sample(
    Tag tag,
    double value,
    @Nullable Object detail,
    Quality quality,
    String problem,
    long epochMillis) {
  public boolean isGood() {
    return quality == Quality.GOOD;
  }
}
