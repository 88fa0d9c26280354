package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText.english;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ushort;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.eclipse.milo.opcua.stack.core.util.NonceUtil;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.AuditEntry;
import rondo.server.runtime.tag.Level;
import rondo.server.services.alarm.Alarm;
import rondo.server.services.alarm.AlarmCommands;

/** Alarms and audit entries as the fields of OPC UA events (Parts 5 and 9), parents first. */
final class EventFields {
  /** A field that is an object, and so has no value. */
  record Part(NodeId type) {}

  private final UShort namespace;
  private final String serverUri;
  private final Clock clock;

  EventFields(UShort namespace, String serverUri, Clock clock) {
    this.namespace = namespace;
    this.serverUri = serverUri;
    this.clock = clock;
  }

  static String conditionPath(Alarm alarm) {
    return Notifier.ALARMS + "." + alarm.id();
  }

  UaEvent event(Alarm alarm) {
    return new UaEvent(type(alarm), alarm.source(), conditionPath(alarm), () -> of(alarm));
  }

  UaEvent event(AuditEntry entry) {
    NodeId type =
        switch (entry.action()) {
          case "login" -> NodeIds.AuditActivateSessionEventType;
          case "write" -> NodeIds.AuditWriteUpdateEventType;
          default -> NodeIds.AuditUpdateMethodEventType;
        };
    return new UaEvent(type, Notifier.AUDIT, "", () -> of(entry, type));
  }

  /** An event of the server itself, which is not stored. */
  UaEvent notice(NodeId type, String message, Map<String, Object> more) {
    Map<String, Object> fields =
        base(type, NonceUtil.generateNonce(16), clock.epochMillis(), 1, message);
    fields.putAll(more);
    return new UaEvent(type, "", "", () -> fields);
  }

  static NodeId type(Alarm alarm) {
    return alarm.limits().isEmpty() ? NodeIds.OffNormalAlarmType : NodeIds.ExclusiveLevelAlarmType;
  }

  /** The event's number, then a hash of whose it is. */
  private static ByteString eventId(long number, String owner) {
    return ByteString.of(ByteBuffer.allocate(12).putLong(number).putInt(owner.hashCode()).array());
  }

  /** The number of an alarm's event; 0 if the EventId is not one of that alarm's. */
  static long eventNumber(ByteString eventId, String alarmId) {
    long number = eventId.length() == 12 ? ByteBuffer.wrap(eventId.bytesOrEmpty()).getLong() : 0;
    return eventId.equals(eventId(number, alarmId)) ? number : 0;
  }

  private static Map<String, Object> base(
      NodeId type, ByteString id, long epochMillis, int severity, String message) {
    var fields = new LinkedHashMap<String, Object>();
    fields.put("EventId", id);
    fields.put("EventType", type);
    fields.put("SourceNode", NodeIds.Server);
    fields.put("SourceName", "Server");
    fields.put("Time", time(epochMillis));
    fields.put("ReceiveTime", time(epochMillis));
    fields.put("Message", english(message));
    fields.put("Severity", ushort(severity));
    return fields;
  }

  private Map<String, Object> of(AuditEntry entry, NodeId type) {
    ByteString id = eventId(entry.number(), "audit " + entry.epochMillis());
    Map<String, Object> fields =
        base(type, id, entry.epochMillis(), entry.accepted() ? 100 : 300, entry.describe());
    fields.put("SourceName", entry.target().isEmpty() ? "Server" : entry.target());
    fields.put("ActionTimeStamp", time(entry.epochMillis()));
    fields.put("Status", entry.accepted());
    fields.put("ServerId", serverUri);
    fields.put("ClientAuditEntryId", "");
    fields.put("ClientUserId", entry.user());
    fields.put("OldValue", entry.before());
    fields.put("NewValue", entry.after());
    return fields;
  }

  Map<String, Object> of(Alarm alarm) {
    int severity = 1100 - 200 * alarm.priority();
    Map<String, Object> fields =
        base(
            type(alarm),
            eventId(alarm.event(), alarm.id()),
            alarm.epochMillis(),
            severity,
            alarm.message());
    var source = new NodeId(namespace, alarm.source());
    fields.put("SourceNode", source);
    fields.put("SourceName", alarm.source());
    boolean ofProcess = alarm.source().startsWith("Tags.");
    fields.put(
        "ConditionClassId",
        ofProcess ? NodeIds.ProcessConditionClassType : NodeIds.SystemConditionClassType);
    fields.put("ConditionClassName", english(ofProcess ? "Process" : "System"));
    fields.put("ConditionName", alarm.name());
    fields.put("BranchId", NodeId.NULL_VALUE);
    fields.put("Retain", alarm.retained());
    fields.put("ClientUserId", alarm.user());
    fields.put("Quality", new StatusCode(Values.status(alarm.quality())));
    fields.put("LastSeverity", ushort(1100 - 200 * alarm.lastPriority()));
    fields.put("Comment", english(alarm.comment()));
    for (String dated : List.of("Quality", "LastSeverity", "Comment")) {
      fields.put(dated + "/SourceTimestamp", time(alarm.epochMillis()));
    }
    twoState(fields, "EnabledState", true, "Enabled", "Disabled");
    twoState(fields, "AckedState", alarm.acknowledged(), "Acknowledged", "Unacknowledged");
    twoState(fields, "ActiveState", alarm.active(), "Active", "Inactive");
    fields.put("ActiveState/TransitionTime", time(alarm.activeMillis()));
    fields.put("InputNode", ofProcess ? source : NodeId.NULL_VALUE);
    addShelving(fields, alarm);
    if (alarm.limits().isEmpty()) {
      fields.put("NormalState", NodeId.NULL_VALUE);
    } else {
      addLimits(fields, alarm);
    }
    return fields;
  }

  private void addShelving(Map<String, Object> fields, Alarm alarm) {
    fields.put("SuppressedOrShelved", alarm.shelved());
    fields.put("MaxTimeShelved", (double) AlarmCommands.MAX_SHELVE.toMillis());
    fields.put("ShelvingState", new Part(NodeIds.ShelvedStateMachineType));
    fields.put(
        "ShelvingState/CurrentState", english(alarm.shelved() ? "TimedShelved" : "Unshelved"));
    fields.put(
        "ShelvingState/CurrentState/Id",
        alarm.shelved()
            ? NodeIds.ShelvedStateMachineType_TimedShelved
            : NodeIds.ShelvedStateMachineType_Unshelved);
    fields.put(
        "ShelvingState/UnshelveTime",
        (double) Math.max(0, alarm.shelvedUntilMillis() - clock.epochMillis()));
  }

  private static void addLimits(Map<String, Object> fields, Alarm alarm) {
    alarm.limits().forEach((level, limit) -> fields.put(name(level) + "Limit", limit));
    fields.put("LimitState", new Part(NodeIds.ExclusiveLimitStateMachineType));
    fields.put(
        "LimitState/CurrentState",
        alarm.level() == Level.NONE ? LocalizedText.NULL_VALUE : english(name(alarm.level())));
    fields.put(
        "LimitState/CurrentState/Id",
        switch (alarm.level()) {
          case NONE -> NodeId.NULL_VALUE;
          case LOLO -> NodeIds.ExclusiveLimitStateMachineType_LowLow;
          case LO -> NodeIds.ExclusiveLimitStateMachineType_Low;
          case HI -> NodeIds.ExclusiveLimitStateMachineType_High;
          case HIHI -> NodeIds.ExclusiveLimitStateMachineType_HighHigh;
        });
  }

  private static String name(Level level) {
    return level.key().replace("lo", "Low").replace("hi", "High");
  }

  private static void twoState(
      Map<String, Object> fields, String name, boolean state, String ifTrue, String ifFalse) {
    fields.put(name, english(state ? ifTrue : ifFalse));
    fields.put(name + "/Id", state);
  }

  private static DateTime time(long epochMillis) {
    return epochMillis == 0 ? DateTime.NULL_VALUE : Values.time(epochMillis);
  }
}
