package rondo.server.tools.replay;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.config.Suggestions;
import rondo.csv.CsvOptions;
import rondo.csv.Recording;
import rondo.math.Numbers;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.tag.Tag;

/** A recording as the values of the loops' tags. */
final class RecordedTrend {
  /** What {@link #rowAt} gives where nothing was recorded. */
  static final int NO_ROW = -1;

  final double[] seconds;
  final List<String> notes = new ArrayList<>();

  private final Recording recording;
  private final double stepSeconds;
  private final Map<Tag, double[]> values = new HashMap<>();

  /** {@code renamed} gives the column of each tag that is not named like it. */
  RecordedTrend(Path file, List<Loop> loops, Map<String, String> renamed, CsvOptions options) {
    var tags = new LinkedHashSet<Tag>();
    var guards = new LinkedHashSet<Tag>();
    var generated = new HashSet<Tag>();
    var required = new LinkedHashSet<String>();
    var optional = new ArrayList<String>();
    for (Loop loop : loops) {
      IoMap ioMap = loop.ioMap();
      tags.addAll(ioMap.inputs().values());
      Stream.ofNullable(ioMap.trigger()).forEach(tags::add);
      ioMap.tags().forEach(guards::add);
      generated.addAll(ioMap.generated().values());
      optional.add(modeColumn(loop));
      for (IoMap.Output drive : ioMap.outputs()) {
        tags.addAll(List.of(drive.tag(), drive.readback().tag()));
        optional.add(proposedColumn(loop, drive));
      }
    }
    guards.removeAll(tags);
    tags.addAll(guards);
    tags.removeAll(generated);
    List<String> names = tags.stream().map(Tag::name).toList();
    for (String name : renamed.keySet()) {
      if (!names.contains(name)) {
        throw new ConfigException("--column", Suggestions.unknown("tag", name, names));
      }
    }
    for (Tag tag : tags) {
      boolean needed = (!tag.isGood() && !guards.contains(tag)) || renamed.containsKey(tag.name());
      (needed ? required : optional).add(renamed.getOrDefault(tag.name(), tag.name()));
    }
    recording = Recording.read(file, required, optional, options);
    seconds = recording.seconds();
    stepSeconds = recording.usualStepSeconds();
    notes.addAll(recording.notes());
    boolean ours = recording.titles().stream().anyMatch(title -> title.endsWith(".ActualMode"));
    tags.forEach(
        tag -> values.put(tag, load(tag, renamed.getOrDefault(tag.name(), tag.name()), ours)));
  }

  static String modeColumn(Loop loop) {
    return loop.name() + ".ActualMode";
  }

  static String proposedColumn(Loop loop, IoMap.Output drive) {
    return loop.name() + ".Proposed." + drive.tag().name();
  }

  /**
   * An empty cell is a bad value in our own trend. A historian leaves one where nothing changed.
   */
  private double[] load(Tag tag, String name, boolean ours) {
    Recording.Column column = recording.column(name).orElse(null);
    if (column == null) {
      // A permit, heartbeat or trip has no say in Shadow, but a loop does not step while one is
      // bad.
      if (tag.isGood()) {
        notes.add(
            "%s has no column and stays at %s; name one with --column"
                .formatted(tag.name(), Numbers.exact(tag.value())));
      }
      double[] constant = new double[seconds.length];
      Arrays.fill(constant, tag.isGood() ? tag.value() : tag.spec().range().clamp(1));
      return constant;
    }
    double[] series = column.values().clone();
    if (!ours) {
      column.blanks().stream().filter(row -> row > 0).forEach(row -> series[row] = series[row - 1]);
    }
    return series;
  }

  /** Every tag that a loop reads or writes, but for the setpoints that controllers make. */
  Set<Tag> tags() {
    return values.keySet();
  }

  /** NaN where it is bad, and for a tag that no loop uses. */
  double value(Tag tag, int row) {
    return at(values.get(tag), row);
  }

  private static double at(double @Nullable [] column, int row) {
    return column == null || row == NO_ROW ? Double.NaN : column[row];
  }

  /** From one of the columns that only Rondo's own trend has; NaN if there is none. */
  double own(String name, int row) {
    return at(recording.column(name).map(Recording.Column::values).orElse(null), row);
  }

  /** Whether a row was taken at this time, and not before it. */
  boolean isAt(int row, double atSeconds) {
    return row != NO_ROW && atSeconds - seconds[row] < 0.05 * stepSeconds;
  }

  /**
   * The last row up to a time, unless that lies far back in a gap. A sample that is due by the
   * period also takes a row that jitter has put just after it.
   */
  int rowAt(double atSeconds, double periodSeconds, boolean periodic) {
    int found = Arrays.binarySearch(seconds, atSeconds);
    if (found < 0) {
      found =
          Arrays.binarySearch(
              seconds, atSeconds + (periodic ? 0.05 * Math.min(stepSeconds, periodSeconds) : 1e-6));
    }
    int row = found >= 0 ? found : -found - 2;
    return row >= 0 && atSeconds - seconds[row] <= 10 * Math.max(stepSeconds, periodSeconds)
        ? row
        : NO_ROW;
  }
}
