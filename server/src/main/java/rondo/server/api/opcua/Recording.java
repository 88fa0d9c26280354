package rondo.server.api.opcua;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.history.History;
import rondo.server.services.history.Point;
import rondo.server.services.history.Span;

/**
 * A tag's recorded points, and what lies between them. A point is recorded only when the tag
 * changes, so the last one holds until {@code nowMillis}, which is the end of the data.
 */
record Recording(History history, TagSpec tag, Aggregation aggregation, long nowMillis) {
  /** A value at a time, with the most that its text or array takes up. */
  record Bound(DataValue value, int detailBytes) {}

  /** Visits the points between two times, and on each side as far as the first usable one. */
  void around(long earliestMillis, long latestMillis, Consumer<Point> visitor) throws IOException {
    long[] startMillis = {earliestMillis};
    history.scan(
        tag.path(),
        Span.ALL.reversed().from(earliestMillis),
        point -> {
          startMillis[0] = point.epochMillis();
          return !aggregation.isUsable(point);
        });
    history.scan(
        tag.path(),
        Span.ALL.from(startMillis[0]),
        point -> {
          visitor.accept(point);
          return point.epochMillis() <= latestMillis || !aggregation.isUsable(point);
        });
  }

  /**
   * The bounding value at each time, in any order, by stepped interpolation (Part 13, 3.1.8 and
   * 3.1.9). A simple bound does not look back beyond a bad point.
   */
  List<Bound> at(long[] millis, boolean simple) throws IOException {
    var sweep = new Sweep(millis, simple);
    if (millis.length > 0) {
      around(sweep.waiting.getFirst(), sweep.waiting.getLast(), sweep::take);
    }
    sweep.answerBefore(Long.MAX_VALUE);
    return LongStream.of(millis).mapToObj(time -> requireNonNull(sweep.bounds.get(time))).toList();
  }

  /** One pass over the points, which answers each time as it goes by. */
  private final class Sweep {
    final Deque<Long> waiting = new ArrayDeque<>();
    final Map<Long, Bound> bounds = new HashMap<>();
    private final boolean simple;
    private @Nullable Point source;
    private boolean skipped;

    Sweep(long[] millis, boolean simple) {
      LongStream.of(millis).sorted().distinct().forEach(waiting::add);
      this.simple = simple;
    }

    void take(Point point) {
      answerBefore(point.epochMillis());
      skipped =
          simple
              ? !point.isGood() && !Aggregation.isUncertain(point)
              : !aggregation.isUsable(point);
      source = !skipped ? point : simple ? null : source;
    }

    void answerBefore(long endMillis) {
      while (!waiting.isEmpty() && waiting.element() < endMillis) {
        long time = waiting.remove();
        bounds.put(time, bound(time));
      }
    }

    private Bound bound(long time) {
      if (source == null) {
        return new Bound(Values.dataValue(null, StatusCodes.Bad_NoData, time), 0);
      }
      if (source.epochMillis() == time) {
        return new Bound(Values.dataValue(tag.type(), source), source.detailBytes());
      }
      boolean sure = source.isGood() && !skipped && time <= nowMillis;
      long status = Pager.INTERPOLATED | (sure ? 0 : StatusCodes.Uncertain_DataSubNormal);
      return new Bound(
          Values.dataValue(Values.payload(tag.type(), source), status, time), source.detailBytes());
    }
  }
}
