package rondo.server.history;

/** A stretch of calendar time with both ends included, and the order in which to read it. */
public record Span(long earliestMillis, long latestMillis, boolean newestFirst) {
  public static final Span ALL = between(Long.MIN_VALUE, Long.MAX_VALUE);

  public static Span between(long earliestMillis, long latestMillis) {
    return new Span(earliestMillis, latestMillis, false);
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

  String order() {
    return newestFirst ? " DESC" : " ASC";
  }
}
