package rondo.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.config.Origin;
import rondo.config.TextFiles;

/** Splits a file into rows of trimmed cells, one row at a time. Empty rows are passed over. */
final class CsvRows implements AutoCloseable {
  private static final int MAX_ROW_CHARS = 1 << 20;
  private static final int END = -1;

  private final Path file;
  private final Reader in;
  private final char separator;
  private final char[] buffer = new char[1 << 16];
  private final StringBuilder cell = new StringBuilder();
  private int position;
  private int filled;
  private int line;
  private int nextLine = 1;

  CsvRows(Path file, Charset charset, char separator) throws IOException {
    this.file = file;
    this.separator = separator;
    in = new InputStreamReader(Files.newInputStream(file), charset);
  }

  /** As for any text file, except that a few stray bytes do not make UTF-8 a code page. */
  static Charset charsetOf(Path file) throws IOException {
    byte[] start;
    try (InputStream in = Files.newInputStream(file)) {
      start = in.readNBytes(1 << 16);
    }
    String text = new String(start, UTF_8);
    if (text.startsWith("PK\3\4")) {
      throw new ConfigException(file, "a workbook or archive; save the table as CSV");
    }
    Charset charset = TextFiles.charsetOf(start);
    long stray = text.chars().filter(c -> c == 0xFFFD).count();
    long accented = text.chars().filter(c -> c > 0x7F).count() - stray;
    return !charset.name().startsWith("UTF") && stray <= accented ? UTF_8 : charset;
  }

  /** Where the last row began. */
  Origin origin() {
    return new Origin(file.toString(), line, 0, "");
  }

  int line() {
    return line;
  }

  /** The next row, less any empty cells at its end; null at the end of the file. */
  @Nullable List<String> next() throws IOException {
    var cells = new ArrayList<String>();
    while (cells.isEmpty() && peek() != END) {
      line = nextLine;
      readRow(cells);
      while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
        cells.remove(cells.size() - 1);
      }
    }
    return cells.isEmpty() ? null : cells;
  }

  private void readRow(List<String> cells) throws IOException {
    boolean quoted = false;
    for (int length = 0; length < MAX_ROW_CHARS; length++) {
      int c = read();
      if (quoted) {
        if (c == END) {
          throw new ConfigException(origin(), "a quote opens in this row and never closes");
        }
        quoted = c != '"' || peek() == '"';
        if (quoted) {
          cell.append((char) (c == '"' ? read() : c));
        }
      } else if (c == separator || c == '\n' || c == END) {
        cells.add(cell.toString().strip());
        cell.setLength(0);
        if (c != separator) {
          return;
        }
      } else if (c == '"' && cell.isEmpty()) {
        quoted = true;
      } else if (c != 0 && c != 0xFEFF && (c != ' ' || !cell.isEmpty())) {
        cell.append((char) c);
      }
    }
    throw new ConfigException(
        origin(), "the row is longer than the limit of " + MAX_ROW_CHARS + " characters");
  }

  /** The next character, with every kind of line end as a line feed, and of space as a space. */
  private int read() throws IOException {
    int c = peek();
    position++;
    if (c == '\r' && peek() == '\n') {
      position++;
    }
    if (c == '\r' || c == '\n') {
      nextLine++;
      return '\n';
    }
    return c > 0x7F && Character.isSpaceChar(c) ? ' ' : c;
  }

  private int peek() throws IOException {
    if (position >= filled) {
      position = 0;
      filled = in.read(buffer);
    }
    return filled > 0 ? buffer[position] : END;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
