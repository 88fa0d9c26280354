package rondo.server.drivers.opcua;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.ULong;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.jspecify.annotations.Nullable;
import rondo.wire.DataType;

/** Between Milo's values and the data types that a tag can be read from and written in. */
final class NodeType {
  private static final Map<Class<?>, DataType> BY_CLASS =
      Arrays.stream(DataType.values())
          .collect(Collectors.toMap(type -> box(type, 0).getClass(), type -> type));

  private NodeType() {}

  /** The type whose values are of this class, if any. */
  static @Nullable DataType holding(@Nullable Class<?> values) {
    return BY_CLASS.get(values);
  }

  /** A number that is rounded and within range. */
  static Object box(DataType type, double raw) {
    return switch (type) {
      case BOOL -> Boolean.valueOf(raw != 0);
      case INT8 -> Byte.valueOf((byte) raw);
      case UINT8 -> UByte.valueOf((int) raw);
      case INT16 -> Short.valueOf((short) raw);
      case UINT16 -> UShort.valueOf((int) raw);
      case INT32 -> Integer.valueOf((int) raw);
      case UINT32 -> UInteger.valueOf((long) raw);
      case INT64 -> Long.valueOf((long) raw);
      case UINT64 -> ULong.valueOf(BigInteger.valueOf((long) raw));
      case FLOAT32 -> Float.valueOf((float) raw);
      case FLOAT64 -> Double.valueOf(raw);
    };
  }

  static double unbox(Object value) {
    if (value instanceof Boolean truth) {
      return truth ? 1 : 0;
    }
    double number = ((Number) value).doubleValue();
    return value instanceof Float ? DataType.FLOAT32.round(number) : number;
  }
}
