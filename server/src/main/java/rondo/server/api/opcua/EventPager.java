package rondo.server.api.opcua;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryEvent;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryEventFieldList;
import rondo.server.services.history.Events;
import rondo.server.services.history.Span;

/** Reads a notifier's stored events through a client's filter (Part 11, 6.5.2). */
final class EventPager implements Pager {
  private static final int LIST_BYTES = 4;

  private final Events events;
  private final Notifier notifier;
  private final EventFields fields;
  private final Selection selection;
  private final Domain domain;
  private long lastMillis;
  private long lastNumber;
  private long sent;
  private boolean full;

  EventPager(
      Events events, Notifier notifier, EventFields fields, Selection selection, Domain domain) {
    this.events = events;
    this.notifier = notifier;
    this.fields = fields;
    this.selection = selection;
    this.domain = domain;
    lastMillis = domain.startMillis();
    lastNumber = domain.step() > 0 ? 0 : Long.MAX_VALUE;
  }

  @Override
  public Page next(Room room, TimestampsToReturn times) throws IOException {
    var page = new ArrayList<HistoryEventFieldList>();
    full = false;
    Span rest = domain.span().from(lastMillis);
    if (notifier.isAudit()) {
      events.audit(
          rest, entry -> add(page, room, entry.epochMillis(), entry.number(), fields.event(entry)));
    } else {
      events.alarms(
          rest, alarm -> add(page, room, alarm.epochMillis(), alarm.event(), fields.event(alarm)));
    }
    sent += page.size();
    return new Page(
        new HistoryEvent(page.toArray(HistoryEventFieldList[]::new)),
        page.isEmpty(),
        full && domain.room(sent) > 0);
  }

  private boolean add(
      List<HistoryEventFieldList> page, Room room, long millis, long number, UaEvent event) {
    boolean alreadySent = millis == lastMillis && Long.compare(number, lastNumber) != domain.step();
    if (alreadySent || !notifier.gives(event) || !selection.passes(event, event.fieldsOnce())) {
      return true;
    }
    Variant[] selected =
        page.size() < domain.room(sent) ? selection.select(event, room, LIST_BYTES) : null;
    full = selected == null;
    if (selected != null) {
      page.add(new HistoryEventFieldList(selected));
      lastMillis = millis;
      lastNumber = number;
    }
    return !full;
  }
}
