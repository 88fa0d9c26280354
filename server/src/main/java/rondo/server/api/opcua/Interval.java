package rondo.server.api.opcua;

import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.jspecify.annotations.Nullable;
import rondo.server.services.history.Point;

/** One processing interval, and the aggregates of what was recorded in it (Part 13, 5.4.3). */
final class Interval {
  private static final long SUBNORMAL = StatusCodes.Uncertain_DataSubNormal;

  /** The least of some values; for the greatest, of their negatives. */
  private final class Extreme {
    private final int sign;
    private @Nullable Point best;
    private boolean several;
    private double leastUncertain = Double.POSITIVE_INFINITY;

    Extreme(int sign) {
      this.sign = sign;
    }

    void take(Point point) {
      if (!point.isGood()) {
        leastUncertain = Math.min(leastUncertain, sign * point.value());
      } else if (best == null || sign * point.value() < sign * best.value()) {
        best = point;
        several = false;
      } else if (point.value() == best.value()) {
        several = true;
      }
    }

    DataValue result() {
      if (best == null) {
        return noData();
      }
      boolean doubted = bad > 0 || leastUncertain < sign * best.value();
      return value(
          Values.payload(recording.tag().type(), best),
          (doubted ? SUBNORMAL : 0)
              | (doubted || best.epochMillis() != startMillis ? Pager.CALCULATED : 0)
              | (several ? Pager.MULTIPLE_VALUES : 0)
              | partial());
    }
  }

  /**
   * Its start is its later end if time runs backwards. The start is in it, and the other is not.
   */
  final long startMillis;

  final long earliestMillis;
  final long latestMillis;
  private final Recording recording;
  private final boolean cutShort;
  private final Extreme least = new Extreme(1);
  private final Extreme greatest = new Extreme(-1);
  private long firstPointMillis = Long.MAX_VALUE;
  private int good;
  private int uncertain;
  private int bad;
  private double mean;
  private double area;
  private long coveredMillis;
  private boolean doubtfulLine;

  Interval(Recording recording, long startMillis, long endMillis, boolean cutShort) {
    this.recording = recording;
    this.startMillis = startMillis;
    this.cutShort = cutShort;
    earliestMillis = Math.min(startMillis, endMillis);
    latestMillis = Math.max(startMillis, endMillis);
  }

  /** Takes a point that lies in it. */
  void add(Point point) {
    if (point.isGood()) {
      mean += (point.value() - mean) / ++good;
    } else if (Aggregation.isUncertain(point)) {
      uncertain++;
    } else {
      bad++;
      return;
    }
    least.take(point);
    greatest.take(point);
  }

  /** Takes its part of the straight line between two points. */
  void add(Point from, Point to, boolean doubtful) {
    long begin = Math.max(from.epochMillis(), earliestMillis);
    long end = Math.min(to.epochMillis(), latestMillis);
    if (begin < end) {
      double share =
          ((begin - from.epochMillis()) + (end - begin) / 2.0)
              / (double) (to.epochMillis() - from.epochMillis());
      area += (from.value() + share * (to.value() - from.value())) * (double) (end - begin);
      coveredMillis += end - begin;
      doubtfulLine |= doubtful;
    }
  }

  void dataStartsAt(long millis) {
    firstPointMillis = millis;
  }

  DataValue average() {
    return good == 0
        ? noData()
        : value(mean, Pager.CALCULATED | recording.aggregation().status(good, uncertain, bad));
  }

  DataValue minimum() {
    return least.result();
  }

  DataValue maximum() {
    return greatest.result();
  }

  DataValue count() {
    boolean outside =
        good + uncertain + bad == 0 && (latestMillis <= firstPointMillis || isAfterData());
    long status = recording.aggregation().status(good, uncertain, bad);
    return outside ? noData() : value(good, Pager.CALCULATED | partial() | status);
  }

  DataValue timeAverage() {
    if (coveredMillis == 0 || isAfterData()) {
      return noData();
    }
    boolean doubted = doubtfulLine || coveredMillis < latestMillis - earliestMillis;
    return value(
        area / (double) coveredMillis, Pager.CALCULATED | partial() | (doubted ? SUBNORMAL : 0));
  }

  private boolean isAfterData() {
    return earliestMillis > recording.nowMillis();
  }

  /** 5.3.3.2 */
  private long partial() {
    return cutShort || earliestMillis < firstPointMillis || latestMillis > recording.nowMillis()
        ? Pager.PARTIAL
        : 0;
  }

  private DataValue noData() {
    return value(null, StatusCodes.Bad_NoData);
  }

  private DataValue value(@Nullable Object value, long status) {
    return Values.dataValue(value, status, startMillis);
  }
}
