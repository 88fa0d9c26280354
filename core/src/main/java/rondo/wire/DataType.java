package rondo.wire;

import java.util.Locale;
import rondo.math.Range;

/** How a value is stored in 16-bit registers. */
public enum DataType {
  BOOL(1, 0, 1),
  INT16(1, Short.MIN_VALUE, Short.MAX_VALUE),
  UINT16(1, 0, 0xFFFF),
  INT32(2, Integer.MIN_VALUE, Integer.MAX_VALUE),
  UINT32(2, 0, 0xFFFF_FFFFL),
  FLOAT32(2, -Float.MAX_VALUE, Float.MAX_VALUE),
  FLOAT64(4, -Double.MAX_VALUE, Double.MAX_VALUE);

  private final int words;
  private final double least;
  private final double greatest;

  DataType(int words, double least, double greatest) {
    this.words = words;
    this.least = least;
    this.greatest = greatest;
  }

  public int words() {
    return words;
  }

  public boolean isFloat() {
    return this == FLOAT32 || this == FLOAT64;
  }

  Range rawRange() {
    return new Range(least, greatest);
  }

  long toBits(double raw) {
    return switch (this) {
      case FLOAT32 -> Float.floatToIntBits((float) raw);
      case FLOAT64 -> Double.doubleToLongBits(raw);
      default -> Math.round(raw);
    };
  }

  double fromBits(long bits) {
    return switch (this) {
      case BOOL -> bits == 0 ? 0 : 1;
      case INT16 -> (short) bits;
      case INT32 -> (int) bits;
      case UINT16, UINT32 -> (double) bits;
      // By its shortest decimal, so that 0.85 reads back as 0.85 and not 0.85000002.
      case FLOAT32 -> Double.parseDouble(Float.toString(Float.intBitsToFloat((int) bits)));
      case FLOAT64 -> Double.longBitsToDouble(bits);
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
