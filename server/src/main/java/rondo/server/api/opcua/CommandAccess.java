package rondo.server.api.opcua;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.AccessController.AccessResult;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.DefaultAccessController;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import rondo.server.runtime.command.Role;
import rondo.server.services.history.Events;

/**
 * What a session may reach. Writes and calls in our namespace are left for the command path to
 * authorise, so that it also sees those it refuses.
 */
final class CommandAccess extends DefaultAccessController {
  private final OpcUaServer server;
  private final Identities identities;

  CommandAccess(OpcUaServer server, Identities identities) {
    super(server);
    this.server = server;
    this.identities = identities;
  }

  @Override
  public Map<ReadValueId, AccessResult> checkReadAccess(Session session, List<ReadValueId> reads) {
    Role role = identities.caller(session).role();
    // Ours need no more than the role, and Milo would make each node to ask it.
    var results =
        new HashMap<>(
            super.checkReadAccess(
                session, reads.stream().filter(read -> !isOurs(read.getNodeId())).toList()));
    for (ReadValueId read : reads) {
      if (role.covers(roleToRead(read.getNodeId()))) {
        results.putIfAbsent(read, AccessResult.ALLOWED);
      } else {
        results.put(read, AccessResult.DENIED_USER_ACCESS);
      }
    }
    return results;
  }

  static Role roleToRead(NodeId node) {
    return Notifier.of(node).isAudit() ? Events.AUDIT_READER : Role.VIEWER;
  }

  /** Nobody writes the standard nodes. */
  @Override
  public Map<WriteValue, AccessResult> checkWriteAccess(Session session, List<WriteValue> writes) {
    var results = new HashMap<WriteValue, AccessResult>();
    for (WriteValue write : writes) {
      NodeId id = write.getNodeId();
      results.put(
          write,
          isOurs(id)
              ? AccessResult.ALLOWED
              : server.getAddressSpaceManager().getManagedNode(id).isPresent()
                  ? AccessResult.DENIED_USER_ACCESS
                  : new AccessResult.Denied(StatusCodes.Bad_NodeIdUnknown));
    }
    return results;
  }

  @Override
  public Map<CallMethodRequest, AccessResult> checkCallAccess(
      Session session, List<CallMethodRequest> calls) {
    boolean viewer = identities.has(session, Role.VIEWER);
    var results = new HashMap<>(super.checkCallAccess(session, calls));
    results.replaceAll(
        (call, result) ->
            isOurs(call.getObjectId())
                ? AccessResult.ALLOWED
                : viewer ? result : AccessResult.DENIED_USER_ACCESS);
    return results;
  }

  private boolean isOurs(NodeId node) {
    return node.getNamespaceIndex()
        .equals(server.getNamespaceTable().getIndex(NodeTree.NAMESPACE_URI));
  }
}
