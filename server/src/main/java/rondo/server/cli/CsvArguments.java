package rondo.server.cli;

import java.nio.charset.Charset;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import rondo.config.ConfigException;
import rondo.config.Durations;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Records;
import rondo.csv.CsvOptions;

/** The options that settle what a CSV file leaves open. */
final class CsvArguments {
  @Option(
      names = "--time",
      paramLabel = "COLUMN",
      description = "The time column, if its name does not say so.")
  private @Nullable String time;

  @Option(
      names = "--time-unit",
      paramLabel = "UNIT",
      description = "Of a time that is a number: us, ms, s, min, h or d.")
  private @Nullable String timeUnit;

  @Option(
      names = "--sample-time",
      paramLabel = "TIME",
      description = "Between rows, as in 5s, in place of a time column.")
  private @Nullable String sampleTime;

  @Option(
      names = "--date-order",
      paramLabel = "ORDER",
      description = "For dates like 01/02/2024: dmy or mdy.")
  private @Nullable String dateOrder;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "For numbers like 1,234: point or comma.")
  private @Nullable String decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "A code page, such as windows-1251.")
  private @Nullable String encoding;

  CsvOptions options() {
    if (timeUnit != null && !timeUnit.matches("us|ms|s|min|h|d")) {
      throw new ConfigException("--time-unit", "choose from us, ms, s, min, h, d");
    }
    Duration between = read("--sample-time", sampleTime, Duration.class);
    if (between != null && between.isZero()) {
      throw new ConfigException("--sample-time", "must be above 0s");
    }
    return new CsvOptions(
        time,
        timeUnit == null ? null : Durations.parse("1" + timeUnit),
        between,
        read("--date-order", dateOrder, CsvOptions.DateOrder.class),
        read("--decimal", decimal, CsvOptions.Decimal.class),
        charset());
  }

  private @Nullable Charset charset() {
    try {
      return encoding == null ? null : Charset.forName(encoding);
    } catch (IllegalArgumentException e) {
      throw new ConfigException("--encoding", "unknown; try UTF-8, windows-1251, GBK or Shift_JIS");
    }
  }

  private static <T> @Nullable T read(String option, @Nullable String text, Class<T> type) {
    return text == null ? null : Records.read(new Node.Scalar(text, Origin.of(option)), type);
  }
}
