package rondo.wire;

import java.util.Locale;

/** The four tables of a Modbus device. */
public enum Table {
  COIL('0'),
  DISCRETE('1'),
  INPUT('3'),
  HOLDING('4');

  /** The first digit of a reference such as 40001. */
  final char referenceDigit;

  Table(char referenceDigit) {
    this.referenceDigit = referenceDigit;
  }

  /** An offset on the wire as a manual numbers it, such as 40001. */
  public String reference(int offset) {
    return referenceDigit + String.format(Locale.ROOT, "%04d", offset + 1);
  }

  public boolean holdsBits() {
    return this == COIL || this == DISCRETE;
  }

  public boolean isWritable() {
    return this == COIL || this == HOLDING;
  }

  /** The most that the protocol lets one request read. */
  public int maxRead() {
    return holdsBits() ? 2000 : 125;
  }

  /** The most that the protocol lets one request write. */
  public int maxWrite() {
    return holdsBits() ? 1968 : 123;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
