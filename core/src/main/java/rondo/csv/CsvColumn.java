package rondo.csv;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import rondo.config.Suggestions;
import rondo.csv.CsvOptions.Decimal;

/** Collects one column of a file, and keeps count of the cells that hold no number. */
final class CsvColumn {
  private final String title;
  private final int index;
  private final CsvNumbers numbers;
  private final DoubleStream.Builder values = DoubleStream.builder();
  private final BitSet blanks = new BitSet();
  private int count;
  private int bad;
  private String firstBad = "";

  CsvColumn(CsvHeader header, int index, Decimal decimal) {
    this.title = header.titles().get(index);
    this.index = index;
    numbers = new CsvNumbers(decimal);
  }

  void add(List<String> row, int line) {
    String cell = Recording.cell(row, index);
    double value = cell.isEmpty() ? Double.NaN : numbers.parse(cell);
    if (cell.isEmpty()) {
      blanks.set(count);
    } else if (Double.isNaN(value) && bad++ == 0) {
      firstBad = "'%s' on line %d".formatted(Suggestions.shorten(cell), line);
    }
    values.add(value);
    count++;
  }

  /**
   * The column with row k moved to {@code places[k]}. Of rows that share a place, the last with a
   * number counts.
   */
  Recording.Column finish(int[] places, int size, List<String> unitsRow, List<String> notes) {
    double[] read = values.build().toArray();
    double[] placed = new double[size];
    Arrays.fill(placed, Double.NaN);
    var empty = new BitSet();
    empty.set(0, size);
    int overwritten = 0;
    for (int k = 0; k < count; k++) {
      int place = places[k];
      if (!blanks.get(k)) {
        empty.clear(place);
      }
      if (!Double.isNaN(read[k])) {
        overwritten += Double.isNaN(placed[place]) || placed[place] == read[k] ? 0 : 1;
        placed[place] = read[k];
      }
    }
    if (overwritten > count / 10) {
      throw new IllegalArgumentException(
          "'%s' has several values for one time, %d times over; export finer times, or give --sample-time"
              .formatted(title, overwritten));
    }
    if (bad > 0) {
      notes.add(
          "'%s' has no number in %d of %d rows, first %s".formatted(title, bad, count, firstBad));
    }
    String unit = CsvHeader.unitOf(title);
    unit = unit.isEmpty() ? numbers.unit() : unit;
    unit =
        unit.isEmpty() ? Recording.cell(unitsRow, index).replaceAll("^[-(\\[]|[)\\]]$", "") : unit;
    return new Recording.Column(CsvHeader.nameOf(title), unit, placed, empty);
  }
}
