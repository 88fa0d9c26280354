package rondo.csv;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes a table of numbers in full precision. */
public final class CsvWriter {
  private CsvWriter() {}

  /** The number at a place in a table. NaN leaves the cell empty. */
  public interface Cells {
    double at(int row, int column);
  }

  public static void write(Path file, List<String> names, List<double[]> columns)
      throws IOException {
    write(file, names, columns.get(0).length, (row, column) -> columns.get(column)[row]);
  }

  /** The names are those of tags, which need no quotes. */
  public static void write(Path file, List<String> names, int rows, Cells cells)
      throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(String.join(",", names) + "\n");
      var line = new StringBuilder();
      for (int row = 0; row < rows; row++) {
        line.setLength(0);
        for (int column = 0; column < names.size(); column++) {
          double value = cells.at(row, column);
          if (value == Math.rint(value) && Math.abs(value) < 1e15) {
            line.append((long) value);
          } else if (Double.isFinite(value)) {
            line.append(value);
          }
          line.append(',');
        }
        line.setCharAt(line.length() - 1, '\n');
        out.append(line);
      }
    }
  }
}
