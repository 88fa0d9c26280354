package rondo.server.api.opcua;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilter;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilterContext;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.structured.ServerDiagnosticsSummaryDataType;
import org.eclipse.milo.opcua.stack.core.types.structured.SessionDiagnosticsDataType;
import org.eclipse.milo.opcua.stack.core.types.structured.SessionSecurityDiagnosticsDataType;
import org.eclipse.milo.opcua.stack.core.types.structured.SubscriptionDiagnosticsDataType;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.command.Role;

/**
 * Fills in {@code Server/ServerDiagnostics} when it is read (Part 5, 6.3.3). Milo counts all the
 * time, but its own switch would also build a hundred nodes for each session.
 */
final class Diagnostics {
  /** They name users and their programs. */
  private static final Role READER = Role.ENGINEER;

  private static final Map<NodeId, Function<OpcUaServer, Object>> VALUES = new HashMap<>();

  static {
    summary(NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary, all -> all);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_ServerViewCount,
        ServerDiagnosticsSummaryDataType::getServerViewCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSessionCount,
        ServerDiagnosticsSummaryDataType::getCurrentSessionCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_CumulatedSessionCount,
        ServerDiagnosticsSummaryDataType::getCumulatedSessionCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_SecurityRejectedSessionCount,
        ServerDiagnosticsSummaryDataType::getSecurityRejectedSessionCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_RejectedSessionCount,
        ServerDiagnosticsSummaryDataType::getRejectedSessionCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_SessionTimeoutCount,
        ServerDiagnosticsSummaryDataType::getSessionTimeoutCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_SessionAbortCount,
        ServerDiagnosticsSummaryDataType::getSessionAbortCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_PublishingIntervalCount,
        ServerDiagnosticsSummaryDataType::getPublishingIntervalCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSubscriptionCount,
        ServerDiagnosticsSummaryDataType::getCurrentSubscriptionCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_CumulatedSubscriptionCount,
        ServerDiagnosticsSummaryDataType::getCumulatedSubscriptionCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_SecurityRejectedRequestsCount,
        ServerDiagnosticsSummaryDataType::getSecurityRejectedRequestsCount);
    summary(
        NodeIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_RejectedRequestsCount,
        ServerDiagnosticsSummaryDataType::getRejectedRequestsCount);
    VALUES.put(
        NodeIds.Server_ServerDiagnostics_SubscriptionDiagnosticsArray,
        server ->
            server.getSubscriptions().values().stream()
                .map(one -> one.getSubscriptionDiagnostics().getSubscriptionDiagnosticsDataType())
                .toArray(SubscriptionDiagnosticsDataType[]::new));
    VALUES.put(
        NodeIds.Server_ServerDiagnostics_SessionsDiagnosticsSummary_SessionDiagnosticsArray,
        server ->
            server.getSessionManager().getAllSessions().stream()
                .map(one -> one.getSessionDiagnostics().getSessionDiagnosticsDataType())
                .toArray(SessionDiagnosticsDataType[]::new));
    VALUES.put(
        NodeIds.Server_ServerDiagnostics_SessionsDiagnosticsSummary_SessionSecurityDiagnosticsArray,
        server ->
            server.getSessionManager().getAllSessions().stream()
                .map(
                    one ->
                        one.getSessionSecurityDiagnostics().getSessionSecurityDiagnosticsDataType())
                .toArray(SessionSecurityDiagnosticsDataType[]::new));
  }

  private Diagnostics() {}

  private static void summary(NodeId id, Function<ServerDiagnosticsSummaryDataType, Object> part) {
    VALUES.put(
        id,
        server -> part.apply(server.getDiagnosticsSummary().getServerDiagnosticsSummaryDataType()));
  }

  static void offer(OpcUaServer server, Identities identities) {
    VALUES.forEach(
        (id, value) ->
            fill(server, id, () -> value.apply(server), user -> identities.has(user, READER)));
    fill(server, NodeIds.Server_ServerDiagnostics_EnabledFlag, () -> true, user -> true);
  }

  private static void fill(
      OpcUaServer server, NodeId id, Supplier<Object> value, Predicate<Session> mayRead) {
    Capabilities.node(server, id)
        .getFilterChain()
        .addFirst(
            new AttributeFilter() {
              @Override
              public @Nullable Object getAttribute(
                  AttributeFilterContext filter, AttributeId attribute) {
                boolean readable = filter.getSession().map(mayRead::test).orElse(true);
                return switch (attribute) {
                  case Value ->
                      readable
                          ? new DataValue(new Variant(value.get()))
                          : new DataValue(StatusCodes.Bad_UserAccessDenied);
                  case AccessLevel -> AccessLevel.toValue(AccessLevel.READ_ONLY);
                  case UserAccessLevel ->
                      AccessLevel.toValue(readable ? AccessLevel.READ_ONLY : AccessLevel.NONE);
                  default -> filter.getAttribute(attribute);
                };
              }
            });
  }
}
