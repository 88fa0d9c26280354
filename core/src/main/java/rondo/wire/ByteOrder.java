package rondo.wire;

/** The order on the wire of a value's bytes, where A is the most significant. */
public enum ByteOrder {
  ABCD,
  CDAB,
  BADC,
  DCBA;

  /**
   * The register, of {@code words}, that holds the value's {@code rank}-th most significant word.
   */
  int position(int rank, int words) {
    return this == CDAB || this == DCBA ? words - 1 - rank : rank;
  }

  /** Swaps a register's two bytes if this order does. */
  int arrange(int word) {
    return this == BADC || this == DCBA ? (word >> 8 & 0xFF) | (word & 0xFF) << 8 : word & 0xFFFF;
  }
}
