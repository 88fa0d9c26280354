package rondo.wire;

/** Packs registers, or bits held as 0 and 1, into the data field of a Modbus message. */
public final class Words {
  private Words() {}

  public static int byteCount(Table table, int count) {
    return table.holdsBits() ? (count + 7) / 8 : 2 * count;
  }

  public static byte[] pack(Table table, int[] words) {
    byte[] bytes = new byte[byteCount(table, words.length)];
    for (int i = 0; i < words.length; i++) {
      if (table.holdsBits()) {
        bytes[i / 8] = (byte) (bytes[i / 8] | (words[i] & 1) << (i % 8));
      } else {
        bytes[2 * i] = (byte) (words[i] >> 8);
        bytes[2 * i + 1] = (byte) words[i];
      }
    }
    return bytes;
  }

  public static int[] unpack(Table table, byte[] bytes, int count) {
    int[] words = new int[count];
    for (int i = 0; i < count; i++) {
      words[i] =
          table.holdsBits()
              ? bytes[i / 8] >> (i % 8) & 1
              : (bytes[2 * i] & 0xFF) << 8 | (bytes[2 * i + 1] & 0xFF);
    }
    return words;
  }
}
