package rondo.server.api.opcua;

import static java.util.Objects.requireNonNull;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.items.BaseMonitoredItem;
import org.eclipse.milo.opcua.sdk.server.subscriptions.Subscription;
import org.eclipse.milo.opcua.stack.core.types.UaStructuredType;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MonitoringMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.EventFieldList;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoringFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoringParameters;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.jspecify.annotations.Nullable;

/** A monitored item for the events of a notifier (Part 4, 5.13.1). */
final class EventItem extends BaseMonitoredItem<UaEvent> {
  private static final int LIST_BYTES = 8;

  final Outbox outbox;
  final Notifier notifier;
  private final EventPublisher publisher;

  /** Only references to events that all items share, so even a long queue takes little. */
  private final Deque<UaEvent> waiting = new ArrayDeque<>();

  private @Nullable Selection selection;

  EventItem(
      Subscription subscription,
      Outbox outbox,
      ReadValueId what,
      MonitoringMode mode,
      EventPublisher publisher) {
    super(
        subscription.getSession().getServer(),
        subscription.getSession(),
        uint(subscription.nextItemId()),
        subscription.getId(),
        what,
        mode,
        TimestampsToReturn.Neither,
        UInteger.MIN,
        0,
        UInteger.MIN,
        true);
    this.outbox = outbox;
    this.publisher = publisher;
    notifier = Notifier.of(what.getNodeId());
    triggeredItems = new ConcurrentHashMap<>(); // a client may change its links while they are read
  }

  static List<EventItem> of(OpcUaServer server) {
    return server.getSubscriptions().values().stream().flatMap(one -> of(one).stream()).toList();
  }

  static List<EventItem> of(Subscription subscription) {
    return subscription.getMonitoredItems().values().stream()
        .filter(EventItem.class::isInstance)
        .map(EventItem.class::cast)
        .toList();
  }

  synchronized void configure(Selection newSelection, MonitoringParameters asked) {
    selection = newSelection;
    clientHandle = asked.getClientHandle().longValue();
    discardOldest = asked.getDiscardOldest();
  }

  /** Whatever was asked for, there is room for a refresh. */
  @Override
  public int getQueueSize() {
    return ServerLimits.EVENT_QUEUE + publisher.alarmCount();
  }

  synchronized boolean hasRoomFor(int events) {
    return waiting.size() + events <= getQueueSize();
  }

  synchronized void offer(UaEvent event, Supplier<Map<String, Object>> fields) {
    if (isSamplingEnabled()
        && (event.isMarker()
            || (notifier.gives(event) && requireNonNull(selection).passes(event, fields)))) {
      enqueue(event);
      getTriggeredItems().values().forEach(EventItem::trigger);
    }
  }

  private static void trigger(BaseMonitoredItem<?> linked) {
    if (linked instanceof EventItem item) {
      item.triggered = true;
    } else {
      ((ValueItem) linked).trigger();
    }
  }

  /** One overflow event takes the place of all that were lost (5.13.1.5). */
  @Override
  protected synchronized void enqueue(UaEvent event) {
    if (waiting.size() < getQueueSize()) {
      waiting.add(event);
      return;
    }
    outbox.diagnostics.getEventQueueOverflowCount().increment();
    boolean marked = (discardOldest ? waiting.getFirst() : waiting.getLast()).isOverflow();
    if (discardOldest) {
      UaEvent marker = marked ? waiting.remove() : publisher.overflow();
      waiting.remove();
      waiting.addFirst(marker);
      waiting.add(event);
    } else if (!marked) {
      waiting.add(publisher.overflow());
    }
  }

  @Override
  public synchronized boolean getNotifications(List<UaStructuredType> message, int max) {
    Room room = outbox.roomIn(message, session);
    for (int count = 0; count < max && !waiting.isEmpty(); count++) {
      Variant[] fields = requireNonNull(selection).select(waiting.element(), room, LIST_BYTES);
      if (fields == null) {
        break;
      }
      message.add(new EventFieldList(uint(clientHandle), fields));
      waiting.remove();
    }
    triggered = triggered && !waiting.isEmpty();
    return waiting.isEmpty();
  }

  @Override
  public synchronized boolean hasNotifications() {
    return !waiting.isEmpty() && monitoringMode == MonitoringMode.Reporting;
  }

  @Override
  public synchronized void setMonitoringMode(MonitoringMode mode) {
    super.setMonitoringMode(mode);
    if (mode == MonitoringMode.Disabled) {
      waiting.clear();
    }
  }

  @Override
  public boolean isSamplingEnabled() {
    return monitoringMode != MonitoringMode.Disabled;
  }

  @Override
  public synchronized ExtensionObject getFilterResult() {
    return requireNonNull(selection).result();
  }

  @Override
  public void installFilter(MonitoringFilter filter) {
    throw new UnsupportedOperationException("it is given a Selection");
  }

  @Override
  protected UaStructuredType wrapQueueValue(UaEvent event) {
    throw new UnsupportedOperationException("it has a queue of its own");
  }
}
