package rondo.server.opcua;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.DefaultAccessController;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;

/**
 * Leaves writes to our namespace for the command path to authorise, so that it also sees those it
 * refuses.
 */
final class CommandAccess extends DefaultAccessController {
  private final OpcUaServer server;

  CommandAccess(OpcUaServer server) {
    super(server);
    this.server = server;
  }

  @Override
  public Map<WriteValue, AccessResult> checkWriteAccess(Session session, List<WriteValue> writes) {
    UShort ours = server.getNamespaceTable().getIndex(RondoNamespace.NAMESPACE_URI);
    var results = new HashMap<>(super.checkWriteAccess(session, writes));
    results.replaceAll(
        (write, result) ->
            write.getNodeId().getNamespaceIndex().equals(ours) ? AccessResult.ALLOWED : result);
    return results;
  }
}
