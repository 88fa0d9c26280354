package rondo.server.opcua;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.eclipse.milo.opcua.sdk.server.ManagedNamespaceWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodResult;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.ViewDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import rondo.server.plc.Plc;
import rondo.server.scada.Scada;
import rondo.server.security.Caller;
import rondo.server.tag.Tag;
import rondo.server.time.AgentThread;
import rondo.server.time.Clock;

/** The namespace {@code urn:rondo}. No write or call reaches a node: each becomes a command. */
final class RondoNamespace extends ManagedNamespaceWithLifecycle {
  static final String NAMESPACE_URI = "urn:rondo";

  private final Scada scada;
  private final Identities identities;
  private final TagNodes tags;
  private final ConditionNodes conditions;
  private final ConditionMethods methods;
  private final Publisher publisher;

  RondoNamespace(OpcUaServer server, Scada scada, Identities identities, Clock realTime) {
    super(server, NAMESPACE_URI);
    this.scada = scada;
    this.identities = identities;
    Plc plc = scada.plc();
    var fields = new EventFields(getNamespaceIndex(), plc.clock());
    tags = new TagNodes(getNodeContext(), getNamespaceIndex(), plc.commands(), identities);
    conditions = new ConditionNodes(getNodeContext(), getNamespaceIndex(), scada.alarms(), fields);
    publisher = new Publisher(plc.table(), tags, realTime, this::read);
    var events = new EventPublisher(server, scada, identities, fields, realTime);
    methods = new ConditionMethods(server, scada, identities, events);
    var thread = new AgentThread("opcua-publisher", realTime, publisher);
    getLifecycleManager()
        .addStartupTask(
            () -> {
              scada.keepUp(
                  () -> {
                    tags.follow(plc.table().all());
                    conditions.follow();
                    publisher.refreshSoon();
                  });
              thread.start();
            });
    getLifecycleManager()
        .addShutdownTask(
            () -> {
              events.close();
              thread.close();
              publisher.close();
            });
  }

  @Override
  public List<StatusCode> write(WriteContext context, List<WriteValue> writes) {
    Caller caller = identities.caller(context.getSession().orElseThrow());
    // Send them all before waiting for any, so that a device can take them in one request.
    List<CompletableFuture<StatusCode>> sent =
        writes.stream().map(write -> write(caller, write)).toList();
    List<StatusCode> results = sent.stream().map(CompletableFuture::join).toList();
    scada.awaitAudit();
    return results;
  }

  private CompletableFuture<StatusCode> write(Caller caller, WriteValue write) {
    Object path = write.getNodeId().getIdentifier();
    try {
      Tag tag = tags.find(path);
      if (tag == null || !AttributeId.Value.isEqual(write.getAttributeId())) {
        conditions.unfold(write.getNodeId());
        throw new UaException(
            getNodeManager().containsNode(write.getNodeId())
                ? StatusCodes.Bad_NotWritable
                : StatusCodes.Bad_NodeIdUnknown);
      }
      if (Values.hasText(write.getIndexRange())) {
        throw new UaException(StatusCodes.Bad_IndexRangeNoData);
      }
      return scada
          .plc()
          .commands()
          .write(caller, tag, Values.written(write.getValue(), tag.spec().type()))
          .thenApply(Values::status);
    } catch (UaException e) {
      scada.refuse(caller, "write", path.toString(), Values.name(e.getStatusCode()));
      return CompletableFuture.completedFuture(e.getStatusCode());
    }
  }

  @Override
  public List<CallMethodResult> call(CallContext context, List<CallMethodRequest> requests) {
    Caller caller = identities.caller(context.getSession().orElseThrow());
    List<CallMethodResult> results =
        requests.stream().map(request -> methods.call(caller, request)).toList();
    scada.awaitAudit();
    return results;
  }

  @Override
  public List<ReferenceResult> browse(
      BrowseContext context, ViewDescription view, List<NodeId> ids) {
    ids.forEach(conditions::unfold);
    return super.browse(context, view, ids);
  }

  @Override
  public List<DataValue> read(
      ReadContext context, Double maxAge, TimestampsToReturn times, List<ReadValueId> reads) {
    for (ReadValueId read : reads) {
      if (!getNodeManager().containsNode(read.getNodeId())) {
        conditions.unfold(read.getNodeId());
      }
    }
    return super.read(context, maxAge, times, reads);
  }

  private DataValue read(DataItem item) {
    return read(
            new ReadContext(getServer(), item.getSession()),
            0.0,
            TimestampsToReturn.Both,
            List.of(item.getReadValueId()))
        .get(0);
  }

  @Override
  public void onDataItemsCreated(List<DataItem> items) {
    publisher.add(items);
  }

  @Override
  public void onDataItemsModified(List<DataItem> items) {}

  @Override
  public void onDataItemsDeleted(List<DataItem> items) {
    items.forEach(publisher::remove);
  }

  @Override
  public void onMonitoringModeChanged(List<MonitoredItem> items) {
    publisher.add(
        items.stream().filter(DataItem.class::isInstance).map(DataItem.class::cast).toList());
  }
}
