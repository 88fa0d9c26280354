package rondo.wire;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;

/**
 * One value in a Modbus device: value = raw × scale + offset.
 *
 * @param start the zero-based address on the wire
 * @param bit the one bit of its register that it has, where 0 is the least significant
 */
public record Register(
    Table table,
    int start,
    DataType type,
    ByteOrder order,
    double scale,
    double offset,
    @Nullable Integer bit) {
  private static final int TABLE_SIZE = 65536;
  private static final int WHOLE = 0xFFFF;

  /**
   * The keys that describe a register.
   *
   * @param address table and wire offset, as in {@code holding:0}
   * @param reference the same in a manual's notation, as in {@code 40001}
   */
  private record Keys(
      @Nullable String address,
      @Nullable String reference,
      @Nullable DataType type,
      @Key(min = 0, max = 15) @Nullable Integer bit,
      @Nullable ByteOrder byteOrder,
      @Key(byDefault = "1") double scale,
      @Key(byDefault = "0") double offset) {}

  /** The keys that {@link #read} takes. */
  public static final List<String> KEYS =
      List.of("address", "reference", "type", "bit", "byte_order", "scale", "offset");

  public Register {
    InvalidKey.require(
        !table.holdsBits() || type == DataType.BOOL,
        "type",
        "a " + table + " is one bit; write type: bool");
    InvalidKey.require(
        bit == null || (type == DataType.BOOL && !table.holdsBits()),
        "bit",
        "is for type: bool in a holding or input register");
    new Scaling(scale, offset).requireFits(type);
    InvalidKey.require(
        start + type.words() <= TABLE_SIZE, "address", "runs past the last address, 65535");
  }

  /**
   * Reads a register's keys; {@code order} is the device's, used unless the keys give their own.
   */
  public static Register read(Node node, ByteOrder order) {
    Keys keys = Records.read(node, Keys.class);
    return Faults.placed(
        node,
        () -> {
          InvalidKey.require(
              (keys.address() == null) != (keys.reference() == null),
              "address",
              "give either address (as in \"holding:0\") or reference (as in 40001)");
          String address =
              keys.address() != null ? keys.address() : addressOf(requireNonNull(keys.reference()));
          Matcher parts =
              Pattern.compile("(coil|discrete|input|holding):(\\d{1,5})").matcher(address);
          InvalidKey.require(
              parts.matches(),
              "address",
              "expected coil, discrete, input or holding and the offset on the wire, as in \"holding:0\";"
                  + " for a number such as 40001, use the key reference");
          Table table = Table.valueOf(parts.group(1).toUpperCase(Locale.ROOT));
          InvalidKey.require(
              keys.type() != null || table.holdsBits() || keys.bit() != null,
              "type",
              "missing; choose from " + Arrays.toString(DataType.values()));
          return new Register(
              table,
              Integer.parseInt(parts.group(2)),
              Objects.requireNonNullElse(keys.type(), DataType.BOOL),
              Objects.requireNonNullElse(keys.byteOrder(), order),
              keys.scale(),
              keys.offset(),
              keys.bit());
        });
  }

  private static String addressOf(String reference) {
    for (Table table : Table.values()) {
      if (reference.matches(table.referenceDigit + "\\d{4,5}")
          && Integer.parseInt(reference.substring(1)) > 0) {
        return table + ":" + (Integer.parseInt(reference.substring(1)) - 1);
      }
    }
    throw new InvalidKey(
        "reference",
        "expected five or six digits, counted from 00001 (coil), 10001 (discrete), 30001 (input) or 40001 (holding)");
  }

  /** The first address after this value. */
  public int end() {
    return start + type.words();
  }

  public boolean overlaps(Register other) {
    return table == other.table
        && start < other.end()
        && other.start < end()
        && (mask() & other.mask()) != 0;
  }

  /** The bits that it has of each of its registers. */
  public int mask() {
    if (bit != null) {
      return 1 << bit;
    }
    return type != DataType.BOOL && type.bytes() == 1 ? order.arrange(0xFF) : WHOLE;
  }

  /** Whether it leaves room in its register for others. */
  public boolean isPartial() {
    return mask() != WHOLE;
  }

  public Coding coding() {
    return new Coding(type, new Scaling(scale, offset));
  }

  /**
   * The value in {@code words}, which hold the table from address {@code first}; a bit is 0 or 1.
   */
  public double decode(int[] words, int first) {
    long bits = 0;
    for (int rank = 0; rank < type.words(); rank++) {
      bits =
          bits << 16 | arrange(words[start - first + order.position(rank, type.words())] & mask());
    }
    return coding().fromBits(bits);
  }

  /**
   * Puts the nearest value that fits into {@code words}: too large a one saturates, and never
   * wraps.
   */
  public void encode(double value, int[] words, int first) {
    long bits = coding().toBits(value) << (bit == null ? 0 : bit);
    for (int rank = type.words() - 1; rank >= 0; rank--, bits >>= 16) {
      int at = start - first + order.position(rank, type.words());
      words[at] = (words[at] & ~mask()) | (arrange((int) bits) & mask());
    }
  }

  /** The value as it will read back. */
  public double quantise(double value) {
    int[] words = new int[type.words()];
    encode(value, words, start);
    return decode(words, start);
  }

  private int arrange(int word) {
    return type == DataType.BOOL ? word : order.arrange(word);
  }

  @Override
  public String toString() {
    return table + ":" + start + (bit == null ? "" : "." + bit);
  }
}
