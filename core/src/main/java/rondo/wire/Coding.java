package rondo.wire;

import rondo.math.Range;

/** How a value in its unit is stored in a device. */
public record Coding(DataType type, Scaling scaling) {
  /** The values that fit. */
  public Range range() {
    return scaling.toValues(type.rawRange());
  }

  /** The gap between the values that it can hold, near {@code value}. */
  public double resolution(double value) {
    double raw = scaling.toRaw(value);
    double gap =
        type == DataType.FLOAT32
            ? Math.ulp((float) raw)
            : type == DataType.FLOAT64 ? Math.ulp(raw) : 1;
    return Math.abs(scaling.scale()) * gap;
  }

  /** The nearest number of the type, whether or not that is within its range. */
  public double toRaw(double value) {
    return type.round(scaling.toRaw(value));
  }

  /** The value as it will read back, if it fits. */
  public double quantise(double value) {
    return scaling.toValue(toRaw(value));
  }

  /** Too large a value saturates, and never wraps. */
  public long toBits(double value) {
    return type.toBits(type.rawRange().clamp(scaling.toRaw(value)));
  }

  public double fromBits(long bits) {
    return scaling.toValue(type.fromBits(bits));
  }
}
