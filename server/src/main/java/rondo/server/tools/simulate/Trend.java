package rondo.server.tools.simulate;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import rondo.config.InvalidKey;
import rondo.csv.CsvWriter;
import rondo.math.Range;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Sample;
import rondo.server.runtime.tag.Tag;

/**
 * A run as a table: a row per loop sample, and a column per tag, diagnostic, mode and truth. NaN is
 * a gap.
 */
final class Trend {
  private static final long MAX_VALUES = 100_000_000;

  private final List<String> names = new ArrayList<>(List.of("time_s"));
  private final List<Tag> tags = new ArrayList<>();
  private final List<double[]> rows = new ArrayList<>();

  Trend(Plc plc, List<String> truthNames) {
    plc.table().all().stream()
        .filter(tag -> tag.path().startsWith("Tags."))
        .forEach(tag -> add(tag.name(), tag));
    for (Loop loop : plc.loops()) {
      String prefix = loop.name() + ".";
      for (Tag diagnostic : loop.tags().diagnostics) {
        // Its own name will do, unless there are other loops or that name is taken.
        boolean plain =
            plc.loops().size() == 1
                && !names.contains(diagnostic.name())
                && !truthNames.contains(diagnostic.name());
        add((plain ? "" : prefix) + diagnostic.name(), diagnostic);
      }
      loop.tags().proposed.forEach(tag -> add(prefix + "Proposed." + tag.name(), tag));
      add(prefix + "ActualMode", loop.tags().actualMode);
      add(prefix + "Overruns", loop.tags().overruns);
    }
    truthNames.forEach(name -> names.add(names.contains(name) ? "truth." + name : name));
  }

  /** With no column but the time. */
  Trend() {}

  /** The same columns and some more, with no rows. */
  Trend emptyWith(List<String> more) {
    var wider = new Trend();
    wider.names.addAll(names.subList(1, names.size()));
    wider.tags.addAll(tags);
    more.forEach(name -> wider.names.add(names.contains(name) ? "truth." + name : name));
    return wider;
  }

  private void add(String name, Tag tag) {
    if (tag.spec().type().isScalar()) {
      names.add(name);
      tags.add(tag);
    }
  }

  void record(long timeNs, double[] truth) {
    if ((long) rows.size() * names.size() > MAX_VALUES) {
      throw new RunFailure(
          "the trend passed its limit of " + MAX_VALUES + " values; shorten the scenario", null);
    }
    double[] row = new double[names.size()];
    row[0] = timeNs / 1e9;
    for (int i = 0; i < tags.size(); i++) {
      Sample sample = tags.get(i).sample();
      row[1 + i] =
          sample.isGood() || sample.quality() == Quality.OUT_OF_RANGE ? sample.value() : Double.NaN;
    }
    System.arraycopy(truth, 0, row, 1 + tags.size(), truth.length);
    rows.add(row);
  }

  List<String> names() {
    return names;
  }

  /** Each starts with its time in seconds. */
  List<double[]> rows() {
    return rows;
  }

  /** The place of a column; throws {@link InvalidKey} for {@code key} if there is none. */
  int column(String name, String key) {
    InvalidKey.requireKnown(key, "signal", name, names);
    return names.indexOf(name);
  }

  Range range(int column) {
    return column >= 1 && column <= tags.size() ? tags.get(column - 1).spec().range() : Range.ANY;
  }

  void writeCsv(Path file) throws IOException {
    CsvWriter.write(file, names, rows.size(), (row, column) -> rows.get(row)[column]);
  }
}
