package rondo.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/** Decodes text files as editors and spreadsheets save them. */
public final class TextFiles {
  private TextFiles() {}

  /** Reads a whole file of at most {@code maxBytes}. */
  public static String read(Path file, int maxBytes) {

    if (!Files.isRegularFile(file)) {
      throw new ConfigException(file, Files.exists(file) ? "not a regular file" : "no such file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(maxBytes + 1);
      if (bytes.length > maxBytes) {
        throw new ConfigException(file, "larger than the limit of " + maxBytes + " bytes");
      }
      String text = new String(bytes, charsetOf(bytes));
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (AccessDeniedException e) {
      throw new ConfigException(file, "no permission to read it");
    } catch (IOException e) {
      throw new ConfigException(file, "cannot be read: " + e.getMessage());
    }
  }

  /** Someone else's text on one line, where it cannot steer a terminal. */
  public static String printable(String text) {
    return text.replaceAll("\\p{Cntrl}", " ");
  }

  /** UTF-16 or UTF-32 by their marks or zero bytes; else UTF-8 if valid; else Windows-1252. */
  public static Charset charsetOf(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (start.matches("fffe0000|..000000")) {
      return Charset.forName("UTF-32LE");
    }
    if (start.matches("0000.*")) {
      return Charset.forName("UTF-32BE");
    }
    if (start.matches("fffe.*|..00.*")) {
      return StandardCharsets.UTF_16LE;
    }
    if (start.matches("feff.*|00.*")) {
      return StandardCharsets.UTF_16BE;
    }
    try {
      UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes));
      return UTF_8;
    } catch (CharacterCodingException e) {
      return Charset.forName("windows-1252");
    }
  }
}
