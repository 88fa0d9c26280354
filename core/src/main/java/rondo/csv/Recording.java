package rondo.csv;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import rondo.config.ConfigException;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Suggestions;
import rondo.config.TextFiles;
import rondo.csv.CsvOptions.Decimal;
import rondo.math.Numbers;

/**
 * Some columns of a trend or a historian's export, against a time that only rises. The file is
 * streamed, and only those columns are kept.
 */
public final class Recording {
  private static final int MAX_VALUES = 20_000_000;
  private static final Pattern SUMMARY = Pattern.compile("(?i)(totals?|sum|average|mean):?");

  /**
   * One signal.
   *
   * @param values NaN where there is no number
   * @param blanks the rows whose cell is empty, as opposed to bad
   */
  @SuppressWarnings("ArrayRecordComponent") // too large to copy, and never compared
  public record Column(String name, String unit, double[] values, BitSet blanks) {}

  private final CsvHeader header;
  private final Map<String, Column> columns = new LinkedHashMap<>();
  private final List<String> notes = new ArrayList<>();
  private double[] seconds = {};

  private Recording(CsvHeader header) {
    this.header = header;
  }

  /**
   * Reads the columns named. Case, spaces, punctuation and a unit in brackets may be left out of a
   * name.
   *
   * @throws ConfigException if the file cannot be read, or can be read in more than one way
   */
  public static Recording read(
      Path file, Collection<String> required, Collection<String> optional, CsvOptions options) {
    Origin origin = Origin.of(file.toString());
    if (!Files.isRegularFile(file)) {
      throw new ConfigException(origin, Files.exists(file) ? "not a regular file" : "no such file");
    }
    try {
      Charset charset = options.encoding() != null ? options.encoding() : CsvRows.charsetOf(file);
      List<String> names = Stream.concat(required.stream(), optional.stream()).toList();
      CsvHeader header = CsvHeader.find(file, charset, names);
      var places = new LinkedHashMap<String, Integer>();
      var faults = new Faults();
      for (String name : required) {
        faults.check(new Node.Blank(origin), () -> places.put(name, header.require(name)));
      }
      faults.throwIfAny();
      optional.forEach(name -> places.put(name, header.indexOf(name)));
      places.values().removeIf(place -> place < 0);
      var recording = new Recording(header);
      recording.load(places, options);
      return recording;
    } catch (AccessDeniedException e) {
      throw new ConfigException(origin, "no permission to read it");
    } catch (IOException e) {
      throw new ConfigException(origin, "cannot be read: " + e.getMessage());
    } catch (IllegalArgumentException e) {
      throw new ConfigException(origin, String.valueOf(e.getMessage()));
    }
  }

  public Path file() {
    return header.file();
  }

  /** Every column's title, as written. */
  public List<String> titles() {
    return header.titles();
  }

  /** The time of each row. The caller must not change it. */
  public double[] seconds() {
    return seconds;
  }

  /** A column, by the name that it was asked for. Two names for one column give the same object. */
  public Optional<Column> column(String name) {
    return Optional.ofNullable(columns.get(name));
  }

  /** What was assumed or left out, for the user to check. */
  public List<String> notes() {
    return notes.stream().map(TextFiles::printable).toList();
  }

  /** The median time between rows. */
  public double usualStepSeconds() {
    double[] steps =
        IntStream.range(1, seconds.length)
            .mapToDouble(k -> seconds[k] - seconds[k - 1])
            .sorted()
            .toArray();
    return steps[steps.length / 2];
  }

  static String cell(List<String> row, int index) {
    return index >= 0 && index < row.size() ? row.get(index) : "";
  }

  private void load(Map<String, Integer> places, CsvOptions options) throws IOException {
    var times = new CsvTimes(header, options, firstRows());
    int[] numeric =
        IntStream.concat(places.values().stream().mapToInt(i -> i), IntStream.of(times.column))
            .filter(i -> i >= 0)
            .toArray();
    Decimal decimal =
        options.decimal() != null ? options.decimal() : CsvNumbers.decimalOf(header, numeric);
    var timeNumbers = new CsvNumbers(decimal);
    var collectors = new LinkedHashMap<Integer, CsvColumn>();
    places.values().forEach(place -> collectors.put(place, new CsvColumn(header, place, decimal)));

    IntStream.Builder lines = IntStream.builder();
    List<String> unitsRow = List.of();
    int kept = 0;
    int skipped = 0;
    String firstSkipped = "";
    try (CsvRows rows = header.open()) {
      for (List<String> row = rows.next(); row != null; row = rows.next()) {
        try {
          if (!SUMMARY.matcher(row.get(0)).matches() && times.add(row, timeNumbers)) {
            requireRoom(row, ++kept, numeric.length);
            lines.add(rows.line());
            for (CsvColumn collector : collectors.values()) {
              collector.add(row, rows.line());
            }
          } else if (skipped++ == 0) {
            unitsRow =
                kept == 0 && cell(row, times.column).chars().noneMatch(Character::isDigit)
                    ? row
                    : unitsRow;
            firstSkipped =
                "'%s' on line %d"
                    .formatted(Suggestions.shorten(cell(row, times.column)), rows.line());
          }
        } catch (IllegalArgumentException e) {
          throw new ConfigException(rows.origin(), String.valueOf(e.getMessage()));
        }
      }
    }
    if (skipped > Math.max(kept, 2)) {
      throw new IllegalArgumentException(
          "most rows have no time that can be read, first "
              + firstSkipped
              + "; write it as a number or as 2024-01-31 13:45:00, or give --time or --sample-time");
    }
    if (kept < 2) {
      throw new ConfigException(header.origin(), "fewer than two rows of data follow this header");
    }
    if (skipped > 0) {
      notes.add("rows with no time are left out: %d, first %s".formatted(skipped, firstSkipped));
    }
    String timeUnit = timeNumbers.unit() + cell(unitsRow, times.column);
    int[] order = order(times.seconds(timeUnit, notes), lines.build().toArray());
    var finished = new LinkedHashMap<Integer, Column>();
    for (var collector : collectors.entrySet()) {
      finished.put(
          collector.getKey(), collector.getValue().finish(order, seconds.length, unitsRow, notes));
    }
    places.forEach((name, place) -> columns.put(name, Objects.requireNonNull(finished.get(place))));
  }

  private List<List<String>> firstRows() throws IOException {
    var first = new ArrayList<List<String>>();
    try (CsvRows rows = header.open()) {
      for (List<String> row = rows.next(); row != null && first.size() < 5; row = rows.next()) {
        first.add(row);
      }
    }
    return first;
  }

  private void requireRoom(List<String> row, int rowCount, int columnCount) {
    if (row.size() > titles().size()) {
      throw new IllegalArgumentException(
          "the row has %d cells and the header %d; quote any cell that holds the separator, or name the extra column"
              .formatted(row.size(), titles().size()));
    }
    if ((long) rowCount * columnCount > MAX_VALUES) {
      throw new IllegalArgumentException(
          "more than the limit of " + MAX_VALUES + " values in the columns used; export less");
    }
  }

  /** Sets the times, and gives each row's place among them. The newest row may come first. */
  private int[] order(double[] times, int[] lines) {
    int n = times.length;
    int falls = (int) IntStream.range(1, n).filter(k -> times[k] < times[k - 1]).count();
    boolean newestFirst =
        falls > IntStream.range(1, n).filter(k -> times[k] > times[k - 1]).count();
    int[] places = new int[n];
    double[] rising = new double[n];
    int size = 0;
    for (int i = 0; i < n; i++) {
      int k = newestFirst ? n - 1 - i : i;
      if (size > 0 && times[k] < rising[size - 1]) {
        throw new ConfigException(
            new Origin(file().toString(), lines[k], 0, ""),
            "the time goes back by "
                + Numbers.brief(rising[size - 1] - times[k])
                + " s; sort the rows, export in UTC if the clocks changed, or give --sample-time");
      }
      if (size == 0 || times[k] > rising[size - 1]) {
        rising[size++] = times[k];
      }
      places[k] = size - 1;
    }
    if (size < 2) {
      throw new IllegalArgumentException(
          "every row has the same time; give --time or --sample-time");
    }
    if (size < n) {
      notes.add("rows that repeat a time are merged: " + (n - size));
    }
    seconds = Arrays.copyOf(rising, size);
    return places;
  }
}
