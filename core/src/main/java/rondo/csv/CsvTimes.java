package rondo.csv;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.config.Durations;
import rondo.csv.CsvOptions.DateOrder;

/** Finds a file's time column, and turns its cells into seconds. */
final class CsvTimes {
  private static final Pattern TITLE =
      Pattern.compile(
          "(elapsed|local|utc)?(t|time|timestamp|datetime|elapsed|zeit|zeitstempel|uhrzeit|temps|tiempo|seconds|minutes|hours)(utc)?([mun]?s|secs?|seconds|mins?|minutes|h|hours)?");
  private static final Pattern HOURS_OR_MINUTES = Pattern.compile("\\d+:\\d\\d");
  private static final Map<String, Double> UNITS =
      Map.of(
          "ns",
          1e-9,
          "[uµμ]s",
          1e-6,
          "ms(ec)?|milliseconds?",
          1e-3,
          "s|secs?|seconds?",
          1.0,
          "m|mins?|minutes?",
          60.0,
          "h|hrs?|hours?",
          3600.0,
          "d|days?",
          Timestamp.DAY_SECONDS);

  /** Its place; -1 where rows are counted instead. */
  final int column;

  private final CsvHeader header;
  private final CsvOptions options;
  private final int dateColumn;
  private final DoubleStream.Builder dayFirst = DoubleStream.builder();
  private final DoubleStream.Builder monthFirst = DoubleStream.builder();
  private @Nullable Timestamp first;
  private String firstText = "";
  private int count;

  /** {@code sample} is the first few rows below the header. */
  CsvTimes(CsvHeader header, CsvOptions options, List<List<String>> sample) {
    this.header = header;
    this.options = options;
    column =
        options.sampleTime() != null
            ? -1
            : options.time() != null ? header.require(options.time()) : find(sample);
    int date = Math.max(header.indexOf("date"), header.indexOf("datum"));
    dateColumn = date == column ? -1 : date;
  }

  private int find(List<List<String>> sample) {
    List<String> titles = header.titles();
    IntStream byTitle =
        IntStream.range(0, titles.size())
            .filter(i -> TITLE.matcher(CsvHeader.bare(CsvHeader.nameOf(titles.get(i)))).matches())
            .filter(i -> titles.get(i).equals("t") || isTimeUnit(titles.get(i)));
    IntStream byContent =
        IntStream.range(0, titles.size())
            .filter(
                i ->
                    sample.stream()
                        .anyMatch(row -> Timestamp.parse(Recording.cell(row, i)) != null));
    return IntStream.concat(byTitle, byContent)
        .findFirst()
        .orElseThrow(
            () ->
                new ConfigException(
                    header.origin(),
                    "no column looks like the time; name it with --time, or give --sample-time"));
  }

  /** T alone is more often a temperature. */
  private static boolean isTimeUnit(String title) {
    return !CsvHeader.nameOf(title).matches("(?i)t[a-z]{0,2}")
        || !Double.isNaN(secondsPer(CsvHeader.unitOf(title)));
  }

  private static double secondsPer(String unit) {
    return UNITS.entrySet().stream()
        .filter(known -> CsvHeader.bare(unit).matches(known.getKey()))
        .mapToDouble(Map.Entry::getValue)
        .findFirst()
        .orElse(Double.NaN);
  }

  /** Takes a row's time. False if it has none. */
  boolean add(List<String> row, CsvNumbers numbers) {
    String text = Recording.cell(row, column);
    boolean stamped = text.indexOf(':') > 0 || first != null || count == 0;
    Timestamp stamp = stamped ? Timestamp.parse(text) : null;
    if (stamp != null && !stamp.dated() && dateColumn >= 0) {
      text = Recording.cell(row, dateColumn) + " " + text;
      stamp = Timestamp.parse(text);
    }
    if (stamp == null) {
      double number = column < 0 ? count : first == null ? numbers.parse(text) : Double.NaN;
      if (Double.isNaN(number)) {
        return false;
      }
      dayFirst.add(number);
    } else if (count > 0 && (first == null || first.dated() != stamp.dated())) {
      return false;
    } else {
      first = first == null ? stamp : first;
      dayFirst.add(stamp.dayFirst());
      monthFirst.add(stamp.monthFirst());
    }
    firstText = count++ == 0 ? text : firstText;
    return true;
  }

  /** The times taken, in seconds. Those of the calendar count from the earlier end of the file. */
  double[] seconds(String typedUnit, List<String> notes) {
    double[] times = dayFirst.build().toArray();
    if (first == null) {
      double unit = unit(times, typedUnit, notes);
      boolean calendar = Math.abs(times[0] * unit) > 1e8;
      double[] counted = calendar ? fromStart(times) : times;
      // A serial date or an epoch carries rounding errors of microseconds.
      return Arrays.stream(counted)
          .map(t -> calendar ? Math.rint(t * unit * 1e4) / 1e4 : t * unit)
          .toArray();
    }
    return Arrays.stream(fromStart(first.dated() ? inDateOrder(times) : acrossMidnight(times)))
        .map(t -> Math.rint(t * 1e6) / 1e6)
        .toArray();
  }

  private double unit(double[] times, String typedUnit, List<String> notes) {
    Duration given = options.sampleTime() != null ? options.sampleTime() : options.timeUnit();
    if (given != null) {
      return Durations.seconds(given);
    }
    String title = header.titles().get(column);
    String lastWord = title.replaceAll("(?i)^(elapsed|time(stamp)?)|.*[ _/]", "");
    for (String unit : List.of(CsvHeader.unitOf(title), lastWord, typedUnit)) {
      if (!Double.isNaN(secondsPer(unit))) {
        return secondsPer(unit);
      }
    }
    double start = times[0];
    if (start > 20_000
        && start < 80_000
        && Math.abs(times[times.length - 1] - start) < 0.05 * times.length) {
      throw refusal(
          "could be seconds or a spreadsheet's date; give --time-unit s or --time-unit d");
    }
    String unit = start > 1e17 ? "ns" : start > 1e14 ? "us" : start > 1e11 ? "ms" : "s";
    notes.add(
        "'%s' has no unit and is taken as %s; --time-unit changes that".formatted(title, unit));
    return secondsPer(unit);
  }

  /** Only differences matter, so the order is open only if the two readings differ in those. */
  private double[] inDateOrder(double[] dmy) {
    double[] mdy = monthFirst.build().toArray();
    boolean dmyFits =
        options.dateOrder() != DateOrder.MDY && Arrays.stream(dmy).noneMatch(Double::isNaN);
    boolean mdyFits =
        options.dateOrder() != DateOrder.DMY && Arrays.stream(mdy).noneMatch(Double::isNaN);
    if (!dmyFits && !mdyFits) {
      throw refusal(
          "and the dates below it do not all keep one order of day and month, or not that of --date-order");
    }
    if (dmyFits
        && mdyFits
        && IntStream.range(0, count)
            .anyMatch(k -> Math.abs(dmy[k] - dmy[0] - (mdy[k] - mdy[0])) > 1)) {
      throw refusal(
          "could start with the day or the month; give --date-order dmy or --date-order mdy");
    }
    return dmyFits ? dmy : mdy;
  }

  private double[] acrossMidnight(double[] times) {
    if (HOURS_OR_MINUTES.matcher(firstText).matches()) {
      if (options.timeUnit() == null) {
        throw refusal("could end in minutes or seconds; give --time-unit min or --time-unit s");
      }
      double scale = Durations.seconds(options.timeUnit()) / 60;
      Arrays.setAll(times, k -> times[k] * scale);
    }
    for (int k = 1; k < times.length; k++) {
      times[k] +=
          Timestamp.DAY_SECONDS
              * Math.max(0, Math.rint((times[k - 1] - times[k]) / Timestamp.DAY_SECONDS));
    }
    return times;
  }

  private static double[] fromStart(double[] times) {
    double start = Math.min(times[0], times[times.length - 1]);
    return Arrays.stream(times).map(t -> t - start).toArray();
  }

  private ConfigException refusal(String problem) {
    return new ConfigException(header.file().toString(), "the time '" + firstText + "' " + problem);
  }
}
