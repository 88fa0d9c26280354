package rondo.csv;

import java.nio.charset.Charset;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Settles what a CSV file leaves open. Whatever is null is taken from the file.
 *
 * @param time the name of the time column
 * @param timeUnit of a time that is a plain number
 * @param sampleTime between rows, in place of a time column
 */
public record CsvOptions(
    @Nullable String time,
    @Nullable Duration timeUnit,
    @Nullable Duration sampleTime,
    @Nullable DateOrder dateOrder,
    @Nullable Decimal decimal,
    @Nullable Charset encoding) {
  public static final CsvOptions NONE = new CsvOptions(null, null, null, null, null, null);

  /** Whether 01/02/2024 starts with the day or the month. */
  public enum DateOrder {
    DMY,
    MDY
  }

  /** The mark before a number's fraction. */
  public enum Decimal {
    POINT,
    COMMA
  }
}
