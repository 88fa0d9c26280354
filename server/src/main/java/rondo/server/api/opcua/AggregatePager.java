package rondo.server.api.opcua;

import static rondo.server.api.opcua.Requests.require;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadProcessedDetails;
import org.jspecify.annotations.Nullable;
import rondo.server.services.history.Point;
import rondo.server.services.history.Span;

/** Reads an aggregate of a tag, interval by interval (Part 13, 5.4.2.2). */
final class AggregatePager implements Pager {
  private static final Map<NodeId, Function<Interval, DataValue>> OF_INTERVAL =
      Map.of(
          NodeIds.AggregateFunction_Average, Interval::average,
          NodeIds.AggregateFunction_TimeAverage, Interval::timeAverage,
          NodeIds.AggregateFunction_Minimum, Interval::minimum,
          NodeIds.AggregateFunction_Maximum, Interval::maximum,
          NodeIds.AggregateFunction_Count, Interval::count);

  static final List<NodeId> AGGREGATES =
      Stream.concat(
              Stream.of(NodeIds.AggregateFunction_Interpolative), OF_INTERVAL.keySet().stream())
          .toList();

  private final Recording recording;
  private final Domain domain;
  private final NodeId function;
  private final long intervalMillis;
  private long nextMillis;

  AggregatePager(Recording recording, ReadProcessedDetails details, NodeId function)
      throws UaException {
    this.recording = recording;
    this.function = function;
    domain = Domain.of(details.getStartTime(), details.getEndTime(), 0);
    nextMillis = domain.startMillis();
    double interval = details.getProcessingInterval();
    require(
        !details.getStartTime().equals(details.getEndTime())
            && millisLeft() > 0
            && (interval == 0 || interval >= 1),
        StatusCodes.Bad_InvalidArgument);
    require(AGGREGATES.contains(function), StatusCodes.Bad_AggregateNotSupported);
    require(
        recording.tag().type().isScalar() || function.equals(NodeIds.AggregateFunction_Count),
        StatusCodes.Bad_AggregateInvalidInputs);
    intervalMillis = interval == 0 ? millisLeft() : Math.min(Math.round(interval), millisLeft());
  }

  private long millisLeft() {
    return (domain.endMillis() - nextMillis) * domain.step();
  }

  @Override
  public Page next(Room room, TimestampsToReturn times) throws IOException {
    var intervals = new ArrayList<Interval>();
    while (millisLeft() > 0 && room.take(Sizes.NUMBER_BYTES)) {
      long lengthMillis = Math.min(intervalMillis, millisLeft());
      long endMillis = nextMillis + domain.step() * lengthMillis;
      intervals.add(new Interval(recording, nextMillis, endMillis, lengthMillis < intervalMillis));
      nextMillis = endMillis;
    }
    return Page.of(intervals.isEmpty() ? List.of() : values(intervals), times, millisLeft() > 0);
  }

  private List<DataValue> values(List<Interval> intervals) throws IOException {
    Function<Interval, DataValue> aggregate = OF_INTERVAL.get(function);
    if (aggregate == null) {
      long[] starts = intervals.stream().mapToLong(one -> one.startMillis).toArray();
      return recording.at(starts, false).stream().map(Recording.Bound::value).toList();
    }
    new Sweep(intervals).run();
    return intervals.stream().map(aggregate).toList();
  }

  /** One pass over the points, which hands each interval its points and its lines. */
  private final class Sweep {
    private final List<Interval> oldestFirst;
    private int ofPoint;
    private int ofLine;
    private @Nullable Point last;
    private boolean skipped;

    Sweep(List<Interval> intervals) {
      oldestFirst = new ArrayList<>(intervals);
      oldestFirst.sort(Comparator.comparingLong(one -> one.earliestMillis));
    }

    void run() throws IOException {
      long latestMillis = oldestFirst.get(oldestFirst.size() - 1).latestMillis;
      for (Point first : recording.history().read(recording.tag().path(), Span.ALL, 1)) {
        oldestFirst.forEach(one -> one.dataStartsAt(first.epochMillis()));
      }
      recording.around(oldestFirst.get(0).earliestMillis, latestMillis, this::take);
      holdUntil(recording.nowMillis());
      skipped = true; // what lies beyond the end of the data is a guess
      holdUntil(latestMillis);
    }

    private void take(Point point) {
      // Backwards, an interval holds its later end in place of its earlier.
      long millis = point.epochMillis() - (domain.span().newestFirst() ? 1 : 0);
      while (ofPoint < oldestFirst.size() && oldestFirst.get(ofPoint).latestMillis <= millis) {
        ofPoint++;
      }
      if (ofPoint < oldestFirst.size() && oldestFirst.get(ofPoint).earliestMillis <= millis) {
        oldestFirst.get(ofPoint).add(point);
      }
      if (recording.aggregation().isUsable(point)) {
        lineTo(point);
      } else {
        skipped = true;
      }
    }

    private void holdUntil(long millis) {
      if (last != null && last.epochMillis() < millis) {
        lineTo(new Point(millis, last.value(), null, last.quality()));
      }
    }

    private void lineTo(Point point) {
      while (last != null && ofLine < oldestFirst.size()) {
        Interval interval = oldestFirst.get(ofLine);
        interval.add(last, point, skipped || !last.isGood() || !point.isGood());
        if (interval.latestMillis > point.epochMillis()) {
          break;
        }
        ofLine++;
      }
      last = point;
      skipped = false;
    }
  }
}
