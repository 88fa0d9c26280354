package rondo.server.drivers.opcua;

import java.math.BigInteger;
import java.util.Locale;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.ULong;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.jspecify.annotations.Nullable;
import rondo.math.Range;

/** The data types that a tag can be read from and written in. */
enum NodeType {
  BOOLEAN(0, 1),
  SBYTE(Byte.MIN_VALUE, Byte.MAX_VALUE),
  BYTE(0, 0xFF),
  INT16(Short.MIN_VALUE, Short.MAX_VALUE),
  UINT16(0, 0xFFFF),
  INT32(Integer.MIN_VALUE, Integer.MAX_VALUE),
  UINT32(0, 0xFFFF_FFFFL),
  // As far as a double holds every whole number
  INT64(-0x1p53, 0x1p53),
  UINT64(0, 0x1p53),
  FLOAT(-Float.MAX_VALUE, Float.MAX_VALUE),
  DOUBLE(-Double.MAX_VALUE, Double.MAX_VALUE);

  private final double least;
  private final double greatest;

  NodeType(double least, double greatest) {
    this.least = least;
    this.greatest = greatest;
  }

  /** The type whose values are of this class, if any. */
  static @Nullable NodeType holding(@Nullable Class<?> values) {
    for (NodeType type : values()) {
      if (type.box(0).getClass() == values) {
        return type;
      }
    }
    return null;
  }

  Range range() {
    return new Range(least, greatest);
  }

  /** The gap between its numbers, near {@code raw}. */
  double gap(double raw) {
    return this == FLOAT ? Math.ulp((float) raw) : this == DOUBLE ? Math.ulp(raw) : 1;
  }

  /** The nearest of its numbers, whether or not that is within its range. */
  double round(double raw) {
    return this == DOUBLE ? raw : this == FLOAT ? unbox((float) raw) : (double) Math.round(raw);
  }

  /** A number that is rounded and within range. */
  Object box(double raw) {
    return switch (this) {
      case BOOLEAN -> Boolean.valueOf(raw != 0);
      case SBYTE -> Byte.valueOf((byte) raw);
      case BYTE -> UByte.valueOf((int) raw);
      case INT16 -> Short.valueOf((short) raw);
      case UINT16 -> UShort.valueOf((int) raw);
      case INT32 -> Integer.valueOf((int) raw);
      case UINT32 -> UInteger.valueOf((long) raw);
      case INT64 -> Long.valueOf((long) raw);
      case UINT64 -> ULong.valueOf(BigInteger.valueOf((long) raw));
      case FLOAT -> Float.valueOf((float) raw);
      case DOUBLE -> Double.valueOf(raw);
    };
  }

  /** A Float goes by its shortest decimal, so that 0.85 reads back as 0.85 and not 0.85000002. */
  static double unbox(Object value) {
    if (value instanceof Boolean truth) {
      return truth ? 1 : 0;
    }
    return value instanceof Float
        ? Double.parseDouble(value.toString())
        : ((Number) value).doubleValue();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
