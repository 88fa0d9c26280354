package rondo.wire;

import rondo.config.InvalidKey;
import rondo.math.Range;

/** How a device's number becomes a value in its unit: value = raw × scale + offset. */
public record Scaling(double scale, double offset) {
  public Scaling {
    InvalidKey.require(scale != 0, "scale", "must not be 0");
  }

  /** Throws {@link InvalidKey} unless a value of this type may be scaled so. */
  public void requireFits(DataType type) {
    InvalidKey.require(
        type != DataType.BOOL || (scale == 1 && offset == 0),
        "scale",
        "a bool has no scale or offset");
  }

  public double toRaw(double value) {
    return (value - offset) / scale;
  }

  public double toValue(double raw) {
    // 3 / 10 is 0.3, where 3 × 0.1 is not.
    double divisor = 1 / scale;
    return (divisor == Math.rint(divisor) ? raw / divisor : raw * scale) + offset;
  }

  /** The values that raw numbers of this range stand for. */
  Range toValues(Range raw) {
    double one = raw.low() * scale + offset;
    double other = raw.high() * scale + offset;
    return new Range(Math.min(one, other), Math.max(one, other));
  }
}
