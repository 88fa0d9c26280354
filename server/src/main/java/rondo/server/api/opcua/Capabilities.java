package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ubyte;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.util.List;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaObjectNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;

/** Makes the Server object say what this server does, in place of Milo's defaults. */
final class Capabilities {
  private static final String PROFILE = "http://opcfoundation.org/UA-Profile/Server/";

  private Capabilities() {}

  static void declare(OpcUaServer server) {
    set(
        server,
        NodeIds.Server_ServerCapabilities_ServerProfileArray,
        new String[] {PROFILE + "MicroEmbeddedDevice2017", PROFILE + "Methods"});
    set(
        server,
        NodeIds.Server_ServerCapabilities_MaxMonitoredItemsQueueSize,
        uint(ServerLimits.DATA_QUEUE));
    for (NodeId offered :
        List.of(
            NodeIds.HistoryServerCapabilities_AccessHistoryDataCapability,
            NodeIds.HistoryServerCapabilities_AccessHistoryEventsCapability,
            NodeIds.HistoryServerCapabilities_ServerTimestampSupported,
            NodeIds.DefaultHAConfiguration_Stepped)) {
      set(server, offered, true);
    }
    for (NodeId lacking :
        List.of(
            NodeIds.HistoryServerCapabilities_InsertDataCapability,
            NodeIds.HistoryServerCapabilities_ReplaceDataCapability,
            NodeIds.HistoryServerCapabilities_UpdateDataCapability,
            NodeIds.HistoryServerCapabilities_DeleteRawCapability,
            NodeIds.HistoryServerCapabilities_DeleteAtTimeCapability,
            NodeIds.HistoryServerCapabilities_InsertEventCapability,
            NodeIds.HistoryServerCapabilities_ReplaceEventCapability,
            NodeIds.HistoryServerCapabilities_UpdateEventCapability,
            NodeIds.HistoryServerCapabilities_DeleteEventCapability,
            NodeIds.HistoryServerCapabilities_InsertAnnotationCapability)) {
      set(server, lacking, false);
    }
    Aggregation usual = Aggregation.DEFAULT;
    set(
        server,
        NodeIds.DefaultHAConfiguration_AggregateConfiguration_TreatUncertainAsBad,
        usual.uncertainIsBad());
    set(
        server,
        NodeIds.DefaultHAConfiguration_AggregateConfiguration_PercentDataBad,
        ubyte(usual.percentBad()));
    set(
        server,
        NodeIds.DefaultHAConfiguration_AggregateConfiguration_PercentDataGood,
        ubyte(usual.percentGood()));
    set(
        server,
        NodeIds.DefaultHAConfiguration_AggregateConfiguration_UseSlopedExtrapolation,
        false);
    set(server, NodeIds.HistoryServerCapabilities_MaxReturnDataValues, uint(Pager.MAX_VALUES));
    set(server, NodeIds.HistoryServerCapabilities_MaxReturnEventValues, uint(Pager.MAX_VALUES));
    for (NodeId folder :
        List.of(
            NodeIds.Server_ServerCapabilities_AggregateFunctions,
            NodeIds.HistoryServerCapabilities_AggregateFunctions)) {
      for (NodeId aggregate : AggregatePager.AGGREGATES) {
        node(server, folder)
            .addReference(new Reference(folder, NodeIds.Organizes, aggregate.expanded(), true));
      }
    }
    ((UaObjectNode) node(server, NodeIds.Server)).setEventNotifier(Nodes.EVENTS_AND_HISTORY);
  }

  private static void set(OpcUaServer server, NodeId id, Object value) {
    server
        .getAddressSpaceManager()
        .getManagedNode(id)
        .ifPresent(node -> ((UaVariableNode) node).setValue(new DataValue(new Variant(value))));
  }

  static UaNode node(OpcUaServer server, NodeId id) {
    return server.getAddressSpaceManager().getManagedNode(id).orElseThrow();
  }
}
