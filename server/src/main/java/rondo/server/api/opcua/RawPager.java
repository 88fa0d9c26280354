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
  private int bytesLeft;

  RawPager(History history, TagSpec tag, Domain domain, boolean bounds) {
    this.history = history;
    this.tag = tag;
    this.domain = domain;
    this.bounds = bounds;
    nextMillis = domain.startMillis();
    lastMillis = nextMillis;
  }

  @Override
  public Page next(int maxBytes, TimestampsToReturn times) throws IOException {
    var page = new ArrayList<DataValue>();
    bytesLeft = maxBytes;
    full = false;
    if (bounds && sent == 0) {
      page.add(bound(nextMillis, nextMillis, !domain.span().newestFirst()));
      nextMillis += domain.step(); // a value at the very start is the bound
    }
    history.scan(tag.path(), domain.span().from(nextMillis), point -> add(page, point));
    if (bounds && !full && hasRoom(page)) {
      long endMillis = domain.endMillis();
      long ifMissing = domain.open() ? lastMillis + domain.step() * SECOND_MILLIS : endMillis;
      page.add(bound(endMillis, ifMissing, domain.span().newestFirst()));
    }
    sent += page.size();
    return Page.of(page, times, full && domain.room(sent) > 0);
  }

  private boolean hasRoom(List<DataValue> page) {
    full = page.size() >= domain.room(sent) || (bytesLeft <= 0 && !page.isEmpty());
    return !full;
  }

  private boolean add(List<DataValue> page, Point point) {
    if (!hasRoom(page)) {
      return false;
    }
    page.add(Values.dataValue(tag.type(), point));
    bytesLeft -= VALUE_BYTES + point.detailBytes();
    lastMillis = point.epochMillis();
    nextMillis = lastMillis + domain.step();
    return true;
  }

  /** The nearest value at a time, or else before or after it. */
  private DataValue bound(long atMillis, long ifMissingMillis, boolean before) throws IOException {
    Span outwards = (before ? Span.ALL.reversed() : Span.ALL).from(atMillis);
    return history.read(tag.path(), outwards, 1).stream()
        .map(point -> Values.dataValue(tag.type(), point))
        .findFirst()
        .orElseGet(() -> Values.dataValue(null, StatusCodes.Bad_BoundNotFound, ifMissingMillis));
  }
}
