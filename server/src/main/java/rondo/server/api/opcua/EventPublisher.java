package rondo.server.api.opcua;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredEventItem;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.AuditEntry;
import rondo.server.services.alarm.Alarm;
import rondo.server.services.history.Events;
import rondo.server.services.scada.ScadaServices;

/** Sends alarm and audit events to the items that monitor them, from a thread of its own. */
final class EventPublisher implements AutoCloseable {
  static final String AUDIT = "Audit";

  private final OpcUaServer server;
  private final ScadaServices scada;
  private final Identities identities;
  private final EventFields fields;
  private final BlockingQueue<Alarm> alarms = new LinkedBlockingQueue<>(ServerLimits.EVENT_QUEUE);
  private final BlockingQueue<AuditEntry> audit =
      new LinkedBlockingQueue<>(ServerLimits.EVENT_QUEUE);
  private final AtomicBoolean overflowed = new AtomicBoolean();
  private final AgentThread thread;

  EventPublisher(
      OpcUaServer server,
      ScadaServices scada,
      Identities identities,
      EventFields fields,
      Clock realTime) {
    this.server = server;
    this.scada = scada;
    this.identities = identities;
    this.fields = fields;
    thread =
        new AgentThread(
            "opcua-events",
            realTime,
            () -> {
              publish();
              return Clock.NEVER;
            });
    thread.start();
    scada
        .alarms()
        .listen(
            alarm -> {
              overflowed.compareAndSet(false, !alarms.offer(alarm));
              thread.wake();
            });
    scada.onAudit(
        entry -> {
          audit.offer(entry); // the stored trail has any that do not fit
          thread.wake();
        });
  }

  private static boolean isForAudit(MonitoredEventItem item) {
    return item.getReadValueId().getNodeId().getIdentifier().equals(AUDIT);
  }

  private synchronized void publish() {
    // Items are listed after the events are taken, so that none made before an event misses it.
    var newAlarms = new ArrayList<Alarm>();
    var newEntries = new ArrayList<AuditEntry>();
    alarms.drainTo(newAlarms);
    audit.drainTo(newEntries);
    List<MonitoredEventItem> items = EventItems.of(server);
    List<MonitoredEventItem> forAlarms = items.stream().filter(item -> !isForAudit(item)).toList();
    List<MonitoredEventItem> forAudit =
        items.stream()
            .filter(
                item -> isForAudit(item) && identities.has(item.getSession(), Events.AUDIT_READER))
            .toList();
    newAlarms.forEach(alarm -> send(forAlarms, alarm));
    for (AuditEntry entry : newEntries) {
      EventItems.deliver(forAudit, new UaEvent(server, NodeId.NULL_VALUE, fields.of(entry)));
    }
    if (overflowed.getAndSet(false)) {
      mark(forAlarms, NodeIds.RefreshRequiredEventType, "Events were lost; refresh");
    }
  }

  /** Sends the retained alarms again, with their EventIds, to these items alone (Part 9, 5.5.7). */
  synchronized void refresh(List<MonitoredEventItem> items) {
    publish();
    List<MonitoredEventItem> forAlarms = items.stream().filter(item -> !isForAudit(item)).toList();
    mark(items, NodeIds.RefreshStartEventType, "Refresh starts");
    scada.alarms().retained().forEach(alarm -> send(forAlarms, alarm));
    mark(items, NodeIds.RefreshEndEventType, "Refresh ends");
  }

  private void send(List<MonitoredEventItem> items, Alarm alarm) {
    if (!items.isEmpty()) {
      EventItems.deliver(items, new UaEvent(server, fields.conditionId(alarm), fields.of(alarm)));
    }
  }

  private void mark(List<MonitoredEventItem> items, NodeId type, String message) {
    EventItems.deliver(items, new UaEvent(server, NodeId.NULL_VALUE, fields.marker(type, message)));
  }

  @Override
  public void close() {
    thread.close();
  }
}
