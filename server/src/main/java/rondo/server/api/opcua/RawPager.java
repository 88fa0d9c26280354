package rondo.server.api.opcua;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.history.History;
import rondo.server.services.history.Point;
import rondo.server.services.history.Span;

/** Reads a tag's recorded values, with their bounds if asked (Part 11, 4.4 and 6.5.3.2). */
final class RawPager implements Pager {
  private static final long SECOND_MILLIS = 1000;

  private final History history;
  private final TagSpec tag;
  private final Domain domain;
  private final boolean bounds;
  private long nextMillis;
  private long lastMillis;
  private long sent;
  private boolean full;

  RawPager(History history, TagSpec tag, Domain domain, boolean bounds) {
    this.history = history;
    this.tag = tag;
    this.domain = domain;
    this.bounds = bounds;
    nextMillis = domain.startMillis();
    lastMillis = nextMillis;
  }

  @Override
  public Page next(Room room, TimestampsToReturn times) throws IOException {
    var page = new ArrayList<DataValue>();
    full = false;
    if (bounds
        && sent == 0
        && addBound(page, room, nextMillis, nextMillis, !domain.span().newestFirst())) {
      nextMillis += domain.step(); // a value at the very start is the bound
    }
    if (!full) {
      history.scan(
          tag.path(), domain.span().from(nextMillis), point -> addPoint(page, room, point));
    }
    if (bounds && !full) {
      long endMillis = domain.endMillis();
      long ifMissing = domain.open() ? lastMillis + domain.step() * SECOND_MILLIS : endMillis;
      addBound(page, room, endMillis, ifMissing, domain.span().newestFirst());
    }
    sent += page.size();
    return Page.of(page, times, full && domain.room(sent) > 0);
  }

  private boolean addPoint(List<DataValue> page, Room room, Point point) {
    if (add(page, room, Values.dataValue(tag.type(), point), point.detailBytes())) {
      lastMillis = point.epochMillis();
      nextMillis = lastMillis + domain.step();
    }
    return !full;
  }

  /** The nearest value at a time, or else before or after it. */
  private boolean addBound(
      List<DataValue> page, Room room, long atMillis, long ifMissingMillis, boolean before)
      throws IOException {
    Span outwards = (before ? Span.ALL.reversed() : Span.ALL).from(atMillis);
    List<Point> found = history.read(tag.path(), outwards, 1);
    return found.isEmpty()
        ? add(page, room, Values.dataValue(null, StatusCodes.Bad_BoundNotFound, ifMissingMillis), 0)
        : add(page, room, Values.dataValue(tag.type(), found.get(0)), found.get(0).detailBytes());
  }

  private boolean add(List<DataValue> page, Room room, DataValue value, int detailBytes) {
    full = page.size() >= domain.room(sent) || !Pager.add(page, room, value, detailBytes);
    return !full;
  }
}
