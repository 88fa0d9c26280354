package rondo.wire;

import java.util.Locale;
import rondo.math.Range;

/** How a device stores a number. */
public enum DataType {
  BOOL(1, 0, 1),
  INT8(1, Byte.MIN_VALUE, Byte.MAX_VALUE),
  UINT8(1, 0, 0xFF),
  INT16(2, Short.MIN_VALUE, Short.MAX_VALUE),
  UINT16(2, 0, 0xFFFF),
  INT32(4, Integer.MIN_VALUE, Integer.MAX_VALUE),
  UINT32(4, 0, 0xFFFF_FFFFL),
  // Any is read, but one is written only as far as a double holds every whole number.
  INT64(8, -0x1p53, 0x1p53),
  UINT64(8, 0, 0x1p53),
  FLOAT32(4, -Float.MAX_VALUE, Float.MAX_VALUE),
  FLOAT64(8, -Double.MAX_VALUE, Double.MAX_VALUE);

  private final int bytes;
  private final double least;
  private final double greatest;

  DataType(int bytes, double least, double greatest) {
    this.bytes = bytes;
    this.least = least;
    this.greatest = greatest;
  }

  public int bytes() {
    return bytes;
  }

  /** How many 16-bit registers it takes. */
  public int words() {
    return (bytes + 1) / 2;
  }

  public boolean isFloat() {
    return this == FLOAT32 || this == FLOAT64;
  }

  public Range rawRange() {
    return new Range(least, greatest);
  }

  /** The nearest number of this kind, whether or not that is within its range. */
  public double round(double raw) {
    return isFloat() ? fromBits(toBits(raw)) : Math.floor(raw + 0.5);
  }

  public long toBits(double raw) {
    return switch (this) {
      case FLOAT32 -> Float.floatToIntBits((float) raw);
      case FLOAT64 -> Double.doubleToLongBits(raw);
      default -> Math.round(raw);
    };
  }

  public double fromBits(long bits) {
    return switch (this) {
      case BOOL -> bits == 0 ? 0 : 1;
      case INT8 -> (byte) bits;
      case INT16 -> (short) bits;
      case INT32 -> (int) bits;
      case UINT8, UINT16, UINT32, INT64 -> (double) bits;
      case UINT64 -> Double.parseDouble(Long.toUnsignedString(bits));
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
