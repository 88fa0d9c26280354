package rondo.server.drivers.s7;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import rondo.config.InvalidKey;

/**
 * Some bytes of a PLC's memory, or one bit.
 *
 * @param block the number of a data block, or else 0
 * @param bit from 0 to 7, or {@link #NO_BIT}
 */
record S7Address(Area area, int block, int start, int bytes, int bit) {
  static final int NO_BIT = -1;

  /** An address has 24 bits on the wire, of which 3 are for the bit. */
  private static final int MAX_BYTES = 1 << 21;

  private static final Pattern FORM =
      Pattern.compile("%?(?:DB(\\d{1,5})\\.DB|([MIEQA]))([XBWD]?)(\\d{1,7})(?:\\.([0-7]))?");

  enum Area {
    I(0x81),
    Q(0x82),
    M(0x83),
    DB(0x84);

    final int code;

    Area(int code) {
      this.code = code;
    }
  }

  /** As STEP 7 writes it, in English or German. Throws {@link InvalidKey}. */
  static S7Address parse(String text) {
    Matcher parts = FORM.matcher(text.toUpperCase(Locale.ROOT));
    InvalidKey.require(
        parts.matches() && parts.group(3).matches("X?") == (parts.group(5) != null),
        "address",
        "expected an absolute address, as in DB1.DBD4, DB1.DBW8, DB1.DBB3, DB1.DBX0.3, MW10, I0.1 or QW4");
    int block = parts.group(1) == null ? 0 : Integer.parseInt(parts.group(1));
    InvalidKey.require(
        parts.group(1) == null || (block >= 1 && block <= 0xFFFF),
        "address",
        "a data block's number is from 1 to 65535");
    Area area =
        block > 0 ? Area.DB : Area.valueOf(parts.group(2).replace('E', 'I').replace('A', 'Q'));
    int start = Integer.parseInt(parts.group(4));
    InvalidKey.require(
        start + Long.BYTES <= MAX_BYTES, "address", "lies beyond what the protocol can reach");
    int bytes = parts.group(3).equals("D") ? 4 : parts.group(3).equals("W") ? 2 : 1;
    return new S7Address(
        area,
        block,
        start,
        bytes,
        parts.group(5) == null ? NO_BIT : Integer.parseInt(parts.group(5)));
  }

  int end() {
    return start + bytes;
  }

  boolean isBit() {
    return bit != NO_BIT;
  }

  boolean isBeside(S7Address other) {
    return area == other.area && block == other.block;
  }

  /** The whole bytes from here up to {@code newEnd}. */
  S7Address upTo(int newEnd) {
    return new S7Address(area, block, start, newEnd - start, NO_BIT);
  }

  @Override
  public String toString() {
    String first = area == Area.DB ? "DB" + block + ".DB" : area.name();
    if (isBit()) {
      return first + (area == Area.DB ? "X" : "") + start + "." + bit;
    }
    return switch (bytes) {
      case 1 -> first + "B" + start;
      case 2 -> first + "W" + start;
      case 4 -> first + "D" + start;
      default -> first + "B" + start + " to " + (end() - 1);
    };
  }
}
