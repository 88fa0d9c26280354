package rondo.server.api.opcua;

import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import rondo.server.services.history.Span;

/**
 * The time domain of a HistoryRead (Part 11, 6.5). It includes its start and leaves out its end,
 * whichever is the earlier.
 *
 * @param open whether only one time was given, so that the count of values ends it
 * @param count the most values to return; to a page, unless it is open. 0 is any number.
 */
record Domain(Span span, boolean open, long count) {
  // OPC UA counts time in ticks from 1601.
  static final long TICKS_PER_MILLI = 10_000;
  static final long EPOCH_MILLIS = 11_644_473_600_000L;
  private static final long FAR_MILLIS = 1L << 60;

  static Domain of(DateTime start, DateTime end, long count) throws UaException {
    long from = start.getUtcTime();
    long to = end.getUtcTime();
    if (from <= 0 || to <= 0) {
      if (count == 0 || (from <= 0 && to <= 0)) {
        throw new UaException(StatusCodes.Bad_InvalidTimestampArgument);
      }
      return new Domain(
          from > 0 ? Span.between(up(from), FAR_MILLIS) : new Span(-FAR_MILLIS, down(to), true),
          true,
          count);
    }
    Span span =
        from == to
            ? Span.between(up(from), down(to))
            : from < to
                ? Span.between(up(from), up(to) - 1)
                : new Span(down(to) + 1, down(from), true);
    return new Domain(span, false, count);
  }

  static long down(long ticks) {
    return ticks / TICKS_PER_MILLI - EPOCH_MILLIS;
  }

  private static long up(long ticks) {
    return down(ticks - 1) + 1;
  }

  /** 1 forwards, −1 backwards. */
  int step() {
    return span.newestFirst() ? -1 : 1;
  }

  long startMillis() {
    return span.newestFirst() ? span.latestMillis() : span.earliestMillis();
  }

  /** The first time beyond it. */
  long endMillis() {
    return (span.newestFirst() ? span.earliestMillis() : span.latestMillis()) + step();
  }

  /** How many values the next page may have, after {@code sent}. */
  long room(long sent) {
    return count == 0 ? Long.MAX_VALUE : open ? count - sent : count;
  }
}
