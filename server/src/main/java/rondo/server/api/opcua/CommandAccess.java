package rondo.server.api.opcua;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.DefaultAccessController;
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
    var results = new HashMap<>(super.checkReadAccess(session, reads));
    results.replaceAll(
        (read, result) ->
            role.covers(roleToRead(read.getNodeId())) ? result : AccessResult.DENIED_USER_ACCESS);
    return results;
  }

  static Role roleToRead(NodeId node) {
    return node.getIdentifier().equals(EventPublisher.AUDIT) ? Events.AUDIT_READER : Role.VIEWER;
  }

  @Override
  public Map<NodeId, AccessResult> checkBrowseAccess(Session session, List<NodeId> nodes) {
    boolean viewer = identities.has(session, Role.VIEWER);
    var results = new HashMap<>(super.checkBrowseAccess(session, nodes));
    results.replaceAll((node, result) -> viewer ? result : AccessResult.DENIED_USER_ACCESS);
    return results;
  }

  /** Nobody writes the standard nodes, some of which would switch on Milo's diagnostics. */
  @Override
  public Map<WriteValue, AccessResult> checkWriteAccess(Session session, List<WriteValue> writes) {
    var results = new HashMap<WriteValue, AccessResult>();
    for (WriteValue write : writes) {
      results.put(
          write,
          isOurs(write.getNodeId()) ? AccessResult.ALLOWED : AccessResult.DENIED_USER_ACCESS);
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
