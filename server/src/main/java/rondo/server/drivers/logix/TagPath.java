package rondo.server.drivers.logix;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;

/**
 * A Logix tag's name, with its members and array elements.
 *
 * @param name the whole, less a last index of one dimension
 * @param index that index, or {@link #NONE}
 * @param bit of an integer, or {@link #NONE}
 */
record TagPath(String name, int index, int bit) {
  static final int NONE = -1;

  private static final int MAX_LENGTH = 200;
  private static final Pattern PART =
      Pattern.compile("([A-Za-z_][\\w:]*)(?:\\[(\\d{1,9}(?:,\\d{1,9}){0,2})])?");
  private static final Pattern END =
      Pattern.compile("(.+?)(?:\\[(\\d{1,9})])?(?:\\.([0-5]?\\d|6[0-3]))?");

  /** Throws {@link InvalidKey}. */
  static TagPath parse(String text) {
    InvalidKey.require(
        text.length() <= MAX_LENGTH, "address", "is longer than " + MAX_LENGTH + " letters");
    Matcher end = END.matcher(text.replace(", ", ","));
    boolean matches = end.matches();
    TagPath path =
        matches ? new TagPath(end.group(1), number(end.group(2)), number(end.group(3))) : null;
    if (path == null
        || !Arrays.stream(path.element().split("\\.", -1)).allMatch(PART.asMatchPredicate())) {
      throw new InvalidKey(
          "address",
          "expected a tag's name, as in Tank.Level, \"Temps[3]\", Program:Main.Flow or Status.3");
    }
    return path;
  }

  private static int number(@Nullable String digits) {
    return digits == null ? NONE : Integer.parseInt(digits);
  }

  /** The value that holds it, whatever the bit. */
  String element() {
    return index == NONE ? name : name + "[" + index + "]";
  }

  /** As a CIP path: a symbolic segment for each name, and a logical one for each index. */
  byte[] segments() {
    var bytes = new ByteArrayOutputStream();
    for (String part : element().split("\\.", -1)) {
      String[] words = part.split("[\\[,\\]]+", 0);
      bytes.writeBytes(new byte[] {(byte) 0x91, (byte) words[0].length()});
      bytes.writeBytes(words[0].getBytes(US_ASCII));
      bytes.writeBytes(new byte[words[0].length() % 2]);
      for (int i = 1; i < words.length; i++) {
        int at = Integer.parseInt(words[i]);
        int size = at <= 0xFF ? 1 : at <= 0xFFFF ? 2 : 4;
        bytes.write(0x28 + size / 2);
        bytes.writeBytes(new byte[size == 1 ? 0 : 1]);
        bytes.write(CipLink.buffer(4).putInt(at).array(), 0, size);
      }
    }
    return bytes.toByteArray();
  }

  @Override
  public String toString() {
    return bit == NONE ? element() : element() + "." + bit;
  }
}
