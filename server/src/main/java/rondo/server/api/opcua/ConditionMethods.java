package rondo.server.api.opcua;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.server.AccessContext;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.nodes.UaMethodNode;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilter;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilterContext;
import org.eclipse.milo.opcua.sdk.server.subscriptions.Subscription;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodResult;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Outcome;
import rondo.server.services.alarm.AlarmCommands;
import rondo.server.services.scada.ScadaServices;

/** The methods of Part 9. Every alarm shares the method nodes of its types. */
final class ConditionMethods {
  static final List<NodeId> OF_CONDITION =
      List.of(
          NodeIds.AcknowledgeableConditionType_Acknowledge,
          NodeIds.ConditionType_AddComment,
          NodeIds.ConditionType_Enable,
          NodeIds.ConditionType_Disable);
  static final List<NodeId> OF_SHELVING =
      List.of(
          NodeIds.ShelvedStateMachineType_TimedShelve,
          NodeIds.ShelvedStateMachineType_Unshelve,
          NodeIds.ShelvedStateMachineType_OneShotShelve);

  private static final Set<String> UNSUPPORTED = Set.of("Disable", "OneShotShelve");

  private final OpcUaServer server;
  private final ScadaServices scada;
  private final EventPublisher events;

  ConditionMethods(
      OpcUaServer server, ScadaServices scada, Identities identities, EventPublisher events) {
    this.server = server;
    this.scada = scada;
    this.events = events;
    for (NodeId id : Stream.concat(OF_CONDITION.stream(), OF_SHELVING.stream()).toList()) {
      UaMethodNode method = method(id);
      method.setExecutable(!UNSUPPORTED.contains(method.getBrowseName().name()));
      method.getFilterChain().addLast(new ForOperators(identities));
    }
    method(NodeIds.ConditionType_ConditionRefresh)
        .setInvocationHandler((access, request) -> refresh(access, request, false));
    method(NodeIds.ConditionType_ConditionRefresh2)
        .setInvocationHandler((access, request) -> refresh(access, request, true));
  }

  private UaMethodNode method(NodeId id) {
    return (UaMethodNode) Capabilities.node(server, id);
  }

  /** A call on one of our nodes. */
  CompletableFuture<CallMethodResult> call(Caller caller, CallMethodRequest request) {
    String id = ConditionNodes.alarmId(request.getObjectId().getIdentifier());
    String method =
        server
            .getAddressSpaceManager()
            .getManagedNode(request.getMethodId())
            .filter(UaMethodNode.class::isInstance)
            .map(node -> node.getBrowseName().name())
            .orElse("");
    try {
      if (scada.alarms().find(id).isEmpty()) {
        boolean known =
            server.getAddressSpaceManager().getManagedNode(request.getObjectId()).isPresent();
        throw new UaException(
            known ? StatusCodes.Bad_MethodInvalid : StatusCodes.Bad_NodeIdUnknown);
      }
      return call(caller, id, method, request).thenApply(ConditionMethods::result);
    } catch (UaException e) {
      String target = request.getObjectId().getIdentifier().toString();
      return scada
          .commands()
          .refuse(caller, ("call " + method).strip(), target, Values.name(e.getStatusCode()))
          .thenApply(audited -> result(e.getStatusCode().value()));
    }
  }

  private CompletableFuture<Long> call(
      Caller caller, String id, String method, CallMethodRequest request) throws UaException {
    AlarmCommands commands = scada.alarmCommands();
    switch (method) {
      case "Acknowledge", "AddComment" -> {
        List<Object> given = arguments(request, ByteString.class, LocalizedText.class);
        long event = EventFields.eventNumber((ByteString) given.get(0), id);
        String comment = Objects.requireNonNullElse(((LocalizedText) given.get(1)).text(), "");
        return status(
            method.equals("Acknowledge")
                ? commands.acknowledge(caller, id, event, comment)
                : commands.comment(caller, id, event, comment),
            comment.length() > AlarmCommands.MAX_COMMENT_CHARS
                ? StatusCodes.Bad_InvalidArgument
                : StatusCodes.Bad_EventIdUnknown,
            StatusCodes.Bad_ConditionBranchAlreadyAcked);
      }
      case "TimedShelve" -> {
        double millis = (Double) arguments(request, Double.class).get(0);
        return status(
            commands.shelve(caller, id, Duration.ofMillis((long) millis), ""),
            StatusCodes.Bad_ShelvingTimeOutOfRange,
            StatusCodes.Bad_ConditionAlreadyShelved);
      }
      case "Unshelve" -> {
        arguments(request);
        return status(
            commands.unshelve(caller, id),
            StatusCodes.Bad_NodeIdUnknown,
            StatusCodes.Bad_ConditionNotShelved);
      }
      case "Enable" -> throw new UaException(StatusCodes.Bad_ConditionAlreadyEnabled);
      default ->
          throw new UaException(
              UNSUPPORTED.contains(method)
                  ? StatusCodes.Bad_NotExecutable
                  : StatusCodes.Bad_MethodInvalid);
    }
  }

  private static CompletableFuture<Long> status(
      CompletableFuture<Outcome> answer, long badValue, long wrongState) {
    return answer.thenApply(
        outcome ->
            switch (outcome.verdict()) {
              case BAD_VALUE -> badValue;
              case WRONG_MODE -> wrongState;
              default -> Values.status(outcome).value();
            });
  }

  private CallMethodResult refresh(AccessContext access, CallMethodRequest request, boolean one) {
    try {
      List<Object> given =
          one
              ? arguments(request, UInteger.class, UInteger.class)
              : arguments(request, UInteger.class);
      Subscription subscription = server.getSubscriptions().get((UInteger) given.get(0));
      if (subscription == null) {
        return result(StatusCodes.Bad_SubscriptionIdInvalid);
      }
      if (!subscription.getSession().equals(access.getSession().orElseThrow())) {
        return result(StatusCodes.Bad_UserAccessDenied);
      }
      List<EventItem> items =
          EventItem.of(subscription).stream()
              .filter(item -> !one || item.getId().equals(given.get(1)))
              .toList();
      if (one && items.isEmpty()) {
        return result(StatusCodes.Bad_MonitoredItemIdInvalid);
      }
      events.refresh(items);
      return result(StatusCode.GOOD.value());
    } catch (UaException e) {
      return result(e.getStatusCode().value());
    }
  }

  private static List<Object> arguments(CallMethodRequest request, Class<?>... types)
      throws UaException {
    Variant[] given = Objects.requireNonNullElse(request.getInputArguments(), new Variant[0]);
    if (given.length != types.length) {
      throw new UaException(
          given.length < types.length
              ? StatusCodes.Bad_ArgumentsMissing
              : StatusCodes.Bad_TooManyArguments);
    }
    var values = new ArrayList<Object>();
    for (int i = 0; i < types.length; i++) {
      Object value = given[i].value();
      if (value == null && types[i] == LocalizedText.class) {
        value = LocalizedText.NULL_VALUE;
      }
      if (value == null || !types[i].isInstance(value)) {
        throw new UaException(StatusCodes.Bad_InvalidArgument);
      }
      values.add(value);
    }
    return values;
  }

  private static CallMethodResult result(long status) {
    return new CallMethodResult(new StatusCode(status), null, null, null);
  }

  /** Lets a client grey out what its user may not call. */
  private record ForOperators(Identities identities) implements AttributeFilter {
    @Override
    public @Nullable Object getAttribute(AttributeFilterContext filter, AttributeId attribute) {
      if (attribute != AttributeId.UserExecutable) {
        return filter.getAttribute(attribute);
      }
      return ((UaMethodNode) filter.getNode()).isExecutable()
          && filter.getSession().map(user -> identities.has(user, AlarmCommands.ROLE)).orElse(true);
    }
  }
}
