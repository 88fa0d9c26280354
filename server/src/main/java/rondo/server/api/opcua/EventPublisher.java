package rondo.server.api.opcua;

import static rondo.server.api.opcua.Requests.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.services.history.Events;
import rondo.server.services.scada.ScadaServices;

/** Sends events to the items that monitor them, from a thread of its own. */
final class EventPublisher implements AutoCloseable {
  /** Room for every alarm of the largest configuration to change at once. */
  private static final int QUEUE_CAPACITY = 1 << 18;

  private final OpcUaServer server;
  private final ScadaServices scada;
  private final Identities identities;
  private final NodeTree tree;
  private final EventFields fields;
  private final BlockingQueue<UaEvent> waiting = new LinkedBlockingQueue<>(QUEUE_CAPACITY);
  private final AtomicBoolean overflowed = new AtomicBoolean();
  private final AgentThread thread;

  EventPublisher(
      OpcUaServer server,
      ScadaServices scada,
      Identities identities,
      NodeTree tree,
      Clock realTime) {
    this.server = server;
    this.scada = scada;
    this.identities = identities;
    this.tree = tree;
    fields = tree.fields;
    thread =
        new AgentThread(
            "opcua-events",
            realTime,
            () -> {
              publish();
              return Clock.NEVER;
            });
    thread.start();
    scada.alarms().listen(alarm -> send(fields.event(alarm)));
    scada.onAudit(entry -> send(fields.event(entry)));
  }

  /** It never waits. */
  void send(UaEvent event) {
    overflowed.compareAndSet(false, !waiting.offer(event));
    thread.wake();
  }

  int alarmCount() {
    return tree.conditions.count();
  }

  UaEvent overflow() {
    return fields.notice(NodeIds.EventQueueOverflowEventType, "Events were lost", Map.of());
  }

  private synchronized void publish() {
    // Items are listed after the events are taken, so that none made before an event misses it.
    var events = new ArrayList<UaEvent>();
    waiting.drainTo(events);
    if (overflowed.getAndSet(false)) {
      events.add(marker(NodeIds.RefreshRequiredEventType, "Events were lost; refresh"));
    }
    deliver(events, EventItem.of(server));
  }

  /** Sends the retained alarms again, with their EventIds, to these items alone (Part 9, 5.5.7). */
  synchronized void refresh(List<EventItem> items) throws UaException {
    publish();
    var events = new ArrayList<UaEvent>();
    events.add(marker(NodeIds.RefreshStartEventType, "Refresh starts"));
    scada.alarms().retained().forEach(alarm -> events.add(fields.event(alarm)));
    events.add(marker(NodeIds.RefreshEndEventType, "Refresh ends"));
    require(
        items.stream().allMatch(item -> item.hasRoomFor(events.size())),
        StatusCodes.Bad_RefreshInProgress);
    deliver(events, items);
  }

  private UaEvent marker(NodeId type, String message) {
    return fields.notice(type, message, Map.of());
  }

  private void deliver(List<UaEvent> events, List<EventItem> items) {
    List<EventItem> allowed =
        items.stream()
            .filter(
                item ->
                    !item.notifier.isAudit()
                        || identities.has(item.getSession(), Events.AUDIT_READER))
            .toList();
    for (UaEvent event : events) {
      Supplier<Map<String, Object>> once = event.fieldsOnce();
      allowed.forEach(item -> item.offer(event, once));
    }
  }

  @Override
  public void close() {
    thread.close();
  }
}
