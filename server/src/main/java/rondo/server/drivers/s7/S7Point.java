package rondo.server.drivers.s7;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Suggestions;
import rondo.server.runtime.device.Driver;
import rondo.wire.Coding;
import rondo.wire.DataType;
import rondo.wire.Scaling;

/** A tag's place in a PLC. Its most significant byte comes first. */
record S7Point(S7Address address, Coding coding) implements Driver.Point {
  static final List<String> KEYS = List.of("address", "type", "scale", "offset");

  /** STEP 7's names for the types. Those that other drivers use will do as well. */
  static final Map<String, DataType> TYPES = new LinkedHashMap<>();

  static {
    TYPES.put("byte", DataType.UINT8);
    TYPES.put("int", DataType.INT16);
    TYPES.put("word", DataType.UINT16);
    TYPES.put("dint", DataType.INT32);
    TYPES.put("dword", DataType.UINT32);
    TYPES.put("real", DataType.FLOAT32);
    TYPES.put("lreal", DataType.FLOAT64);
  }

  private record Keys(
      String address,
      @Nullable String type,
      @Key(byDefault = "1") double scale,
      @Key(byDefault = "0") double offset) {}

  /** Throws {@link InvalidKey}. */
  static S7Point read(Node node) {
    Keys keys = Records.read(node, Keys.class);
    S7Address address = S7Address.parse(keys.address());
    String name = keys.type();
    InvalidKey.require(
        name != null || address.bytes() == 1,
        "type",
        "missing; choose from "
            + (address.bytes() == 2 ? "int, word" : "real, dint, dword, lreal"));
    DataType type = name != null ? type(name) : address.isBit() ? DataType.BOOL : DataType.UINT8;
    // Eight bytes have no letter of their own, and STEP 7 shows where they start as a bit.
    boolean wide = type.bytes() == Long.BYTES && address.bit() <= 0 && address.bytes() != 2;
    InvalidKey.require(
        wide || (type.bytes() == address.bytes() && (type == DataType.BOOL) == address.isBit()),
        "type",
        "does not fit "
            + address
            + "; a bool takes a bit, a byte B, an int or word W, and any other D");
    var scaling = new Scaling(keys.scale(), keys.offset());
    scaling.requireFits(type);
    return new S7Point(
        wide ? address.upTo(address.start() + Long.BYTES) : address, new Coding(type, scaling));
  }

  private static DataType type(String name) {
    var known = new LinkedHashMap<>(TYPES);
    Arrays.stream(DataType.values()).forEach(type -> known.put(type.toString(), type));
    DataType type = known.get(name.toLowerCase(Locale.ROOT));
    if (type == null) {
      throw new InvalidKey("type", Suggestions.unknown("type", name, known.keySet()));
    }
    return type;
  }

  /** {@code data} holds the bytes from {@code first} on. */
  double decode(ByteBuffer data, int first) {
    long bits = 0;
    for (int at = address.start(); at < address.end(); at++) {
      bits = bits << 8 | Byte.toUnsignedInt(data.get(at - first));
    }
    return coding.fromBits(address.isBit() ? bits >> address.bit() & 1 : bits);
  }

  ByteBuffer encode(double value) {
    return ByteBuffer.allocate(Long.BYTES)
        .putLong(coding.toBits(value))
        .slice(Long.BYTES - address.bytes(), address.bytes());
  }

  @Override
  public Optional<String> readOnly() {
    return address.area() != S7Address.Area.I
        ? Optional.empty()
        : Optional.of("use a data block, a marker or an output");
  }

  @Override
  public boolean overlaps(Driver.Point other) {
    S7Address there = ((S7Point) other).address();
    return address.isBeside(there)
        && address.start() < there.end()
        && there.start() < address.end()
        && (!address.isBit() || !there.isBit() || address.bit() == there.bit());
  }
}
