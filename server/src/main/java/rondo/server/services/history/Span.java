package rondo.server.services.history;

import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A stretch of calendar time with both ends included, and the order in which to read it. */
public record Span(long earliestMillis, long latestMillis, boolean newestFirst) {
  public static final Span ALL = between(Long.MIN_VALUE, Long.MAX_VALUE);

  public static Span between(long earliestMillis, long latestMillis) {
    return new Span(earliestMillis, latestMillis, false);
  }

  /**
   * The span between two times as users give them, either of which may be left out.
   *
   * @throws IllegalArgumentException with words for the user
   */
  public static Span parse(@Nullable String from, @Nullable String to) {
    Span span =
        between(
            from == null ? Long.MIN_VALUE : millis(from), to == null ? Long.MAX_VALUE : millis(to));
    if (span.earliestMillis > span.latestMillis) {
      throw new IllegalArgumentException("'from' is later than 'to'");
    }
    return span;
  }

  private static long millis(String time) {
    if (time.matches("\\d{11,15}")) {
      return Long.parseLong(time); // fewer digits would be seconds, or a date
    }
    try {
      // In a URL, the + of a zone arrives as a space.
      String full = time.length() == 10 ? time + "T00:00Z" : time.replace(' ', '+');
      return OffsetDateTime.parse(full).toInstant().toEpochMilli();
    } catch (DateTimeParseException | ArithmeticException e) {
      throw new IllegalArgumentException(
          "expected a date, a time with its zone as in 2027-03-01T06:00Z, or milliseconds since 1970",
          e);
    }
  }

  public Span reversed() {
    return new Span(earliestMillis, latestMillis, !newestFirst);
  }

  /** What is left of it from a time on, in its own direction. */
  public Span from(long millis) {
    return newestFirst
        ? new Span(earliestMillis, millis, true)
        : new Span(millis, latestMillis, false);
  }

  /** Those of some points, oldest first, that fall in it, in its own direction. */
  List<Point> of(List<Point> points) {
    var within = new ArrayList<>(points);
    within.removeIf(one -> one.epochMillis() < earliestMillis || one.epochMillis() > latestMillis);
    if (newestFirst) {
      Collections.reverse(within);
    }
    return within;
  }

  boolean precedes(Point one, Point other) {
    return newestFirst
        ? one.epochMillis() > other.epochMillis()
        : one.epochMillis() < other.epochMillis();
  }

  String order() {
    return newestFirst ? " DESC" : " ASC";
  }
}
