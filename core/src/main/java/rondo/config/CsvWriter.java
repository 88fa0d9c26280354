package rondo.config;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes columns of numbers in full precision. */
public final class CsvWriter {
  private CsvWriter() {}

  /** The names are those of tags, which need no quotes. NaN leaves a cell empty. */
  public static void write(Path file, List<String> names, List<double[]> columns)
      throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(String.join(",", names) + "\n");
      var line = new StringBuilder();
      for (int row = 0; row < columns.get(0).length; row++) {
        line.setLength(0);
        for (double[] column : columns) {
          (Double.isFinite(column[row]) ? line.append(column[row]) : line).append(',');
        }
        line.setCharAt(line.length() - 1, '\n');
        out.append(line);
      }
    }
  }
}
