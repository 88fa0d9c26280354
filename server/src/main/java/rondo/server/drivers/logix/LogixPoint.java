package rondo.server.drivers.logix;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.server.drivers.common.NamedPoint;
import rondo.server.runtime.device.Driver;
import rondo.wire.DataType;

/** A tag in a Logix controller. Each reply to a read says its type. */
final class LogixPoint extends NamedPoint {
  static final List<String> KEYS = List.of("address", "type", "scale", "offset");

  /** CIP's codes for the types that hold one number. */
  private static final Map<Integer, DataType> TYPES =
      Map.ofEntries(
          Map.entry(0xC1, DataType.BOOL),
          Map.entry(0xC2, DataType.INT8),
          Map.entry(0xC3, DataType.INT16),
          Map.entry(0xC4, DataType.INT32),
          Map.entry(0xC5, DataType.INT64),
          Map.entry(0xC6, DataType.UINT8),
          Map.entry(0xC7, DataType.UINT16),
          Map.entry(0xC8, DataType.UINT32),
          Map.entry(0xC9, DataType.UINT64),
          Map.entry(0xCA, DataType.FLOAT32),
          Map.entry(0xCB, DataType.FLOAT64));

  /** An array of BOOL is sent in these, and its index then counts 32 at a time. */
  private static final int PACKED_BOOLS = 0xD3;

  private record Keys(
      String address,
      @Nullable DataType type,
      @Key(byDefault = "1") double scale,
      @Key(byDefault = "0") double offset) {}

  final TagPath path;

  /** The file's, if it gives one. */
  final @Nullable DataType declared;

  private LogixPoint(Keys keys, TagPath path) {
    super(
        Objects.requireNonNullElse(
            keys.type(), path.bit() == TagPath.NONE ? DataType.FLOAT64 : DataType.BOOL),
        keys.scale(),
        keys.offset());
    this.path = path;
    declared = keys.type();
  }

  /** Throws {@link InvalidKey}. */
  static LogixPoint read(Node node) {
    Keys keys = Records.read(node, Keys.class);
    return new LogixPoint(keys, TagPath.parse(keys.address()));
  }

  /** The widest come first, as a simulator may take a narrower type than its tag has. */
  List<DataType> possibleTypes() {
    Comparator<DataType> widest =
        Comparator.comparing(DataType::isFloat)
            .thenComparing(type -> type != DataType.BOOL)
            .thenComparingInt(DataType::bytes)
            .reversed();
    return Stream.concat(
            Stream.ofNullable(declared), Arrays.stream(DataType.values()).sorted(widest))
        .distinct()
        .toList();
  }

  /** A BOOL's code may also say which bit of its byte it is. */
  static @Nullable DataType typeOf(int code) {
    return TYPES.get((code & 0xF8FF) == 0xC1 ? 0xC1 : code);
  }

  /** {@code elements} holds values of the type with this code, from the one at {@code first}. */
  Driver.Reading decode(int code, ByteBuffer elements, int first) {
    DataType type = typeOf(code);
    learn(type);
    if (type == null) {
      return Driver.Reading.bad(
          path
              + (code == PACKED_BOOLS
                  ? " is in an array of BOOL, which is not supported; use a BOOL of its own, or a bit of a DINT"
                  : " does not hold one number; name a member or an element of it"));
    }
    long bits = 0;
    for (int i = type.bytes() - 1; i >= 0; i--) {
      bits =
          bits << 8 | Byte.toUnsignedInt(elements.get((path.index() - first) * type.bytes() + i));
    }
    if (path.bit() == TagPath.NONE) {
      return reading(type.fromBits(bits), 0);
    }
    return type.isFloat() || type == DataType.BOOL || path.bit() >= 8 * type.bytes()
        ? Driver.Reading.bad(path.element() + " is a " + type + ", which has no bit " + path.bit())
        : reading((double) (bits >> path.bit() & 1), 0);
  }

  /** What follows the path in a Write Tag request: the type, a count of 1, and the value. */
  byte[] encode(double value) throws Driver.Refused {

    double raw = raw(value);
    DataType type = coding().type();
    int code =
        TYPES.entrySet().stream()
            .filter(entry -> entry.getValue() == type)
            .findFirst()
            .orElseThrow()
            .getKey();
    long bits = type == DataType.BOOL ? -type.toBits(raw) : type.toBits(raw);
    return Arrays.copyOf(
        CipLink.buffer(12).putChar((char) code).putChar((char) 1).putLong(bits).array(),
        4 + type.bytes());
  }

  @Override
  public Optional<String> readOnly() {
    return path.bit() == TagPath.NONE ? Optional.empty() : Optional.of("use a BOOL of its own");
  }

  @Override
  public boolean overlaps(Driver.Point other) {
    return path.element().equalsIgnoreCase(((LogixPoint) other).path.element());
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
