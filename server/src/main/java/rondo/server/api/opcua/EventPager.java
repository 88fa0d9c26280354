package rondo.server.api.opcua;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.events.EventContentFilter;
import org.eclipse.milo.opcua.sdk.server.events.FilterContext;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.ContentFilterElementResult;
import org.eclipse.milo.opcua.stack.core.types.structured.EventFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryEvent;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryEventFieldList;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadEventDetails;
import rondo.server.services.history.Events;
import rondo.server.services.history.Span;

/** Reads stored alarm events or audit entries through a client's filter (Part 11, 6.5.2). */
final class EventPager implements Pager {
  private final Events events;
  private final boolean audit;
  private final Session session;
  private final EventFields fields;
  private final EventFilter filter;
  private final Domain domain;
  private long lastMillis;
  private long lastNumber;
  private long sent;
  private boolean full;
  private int bytesLeft;

  EventPager(
      Events events, boolean audit, Session session, EventFields fields, ReadEventDetails details)
      throws UaException {
    this.events = events;
    this.audit = audit;
    this.session = session;
    this.fields = fields;
    filter = details.getFilter();
    domain =
        Domain.of(
            details.getStartTime(),
            details.getEndTime(),
            details.getNumValuesPerNode().longValue());
    ContentFilterElementResult[] where =
        EventContentFilter.validate(UaEvent.contextOf(session), filter)
            .getWhereClauseResult()
            .getElementResults();
    if (where != null && Stream.of(where).anyMatch(one -> one.getStatusCode().isBad())) {
      throw new UaException(StatusCodes.Bad_EventFilterInvalid);
    }
    lastMillis = domain.startMillis();
    lastNumber = domain.step() > 0 ? 0 : Long.MAX_VALUE;
  }

  @Override
  public Page next(int maxBytes, TimestampsToReturn times) throws IOException {
    var page = new ArrayList<HistoryEventFieldList>();
    bytesLeft = maxBytes;
    full = false;
    Span rest = domain.span().from(lastMillis);
    if (audit) {
      events.audit(
          rest,
          entry ->
              add(page, entry.epochMillis(), entry.number(), NodeId.NULL_VALUE, fields.of(entry)));
    } else {
      events.alarms(
          rest,
          alarm ->
              add(
                  page,
                  alarm.epochMillis(),
                  alarm.event(),
                  fields.conditionId(alarm),
                  fields.of(alarm)));
    }
    sent += page.size();
    return new Page(
        new HistoryEvent(page.toArray(HistoryEventFieldList[]::new)),
        page.isEmpty(),
        full && domain.room(sent) > 0);
  }

  private boolean add(
      List<HistoryEventFieldList> page,
      long millis,
      long number,
      NodeId id,
      Map<String, Object> all) {
    boolean alreadySent = millis == lastMillis && Long.compare(number, lastNumber) != domain.step();
    var event = new UaEvent(session.getServer(), id, all);
    FilterContext context = UaEvent.contextOf(session);
    if (alreadySent || !event.passes(context, filter)) {
      return true;
    }
    full = page.size() >= domain.room(sent) || bytesLeft <= 0;
    if (!full) {
      Variant[] selected = event.select(context, filter);
      page.add(new HistoryEventFieldList(selected));
      for (Variant field : selected) {
        bytesLeft -= VALUE_BYTES + 2 * String.valueOf(field.value()).length();
      }
      lastMillis = millis;
      lastNumber = number;
    }
    return !full;
  }
}
