package rondo.server.opcua;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.eclipse.milo.opcua.sdk.server.AddressSpaceFilter;
import org.eclipse.milo.opcua.sdk.server.ManagedAddressSpaceFragmentWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.SimpleAddressSpaceFilter;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodResult;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import rondo.server.scada.Scada;
import rondo.server.security.Caller;
import rondo.server.tag.Tag;
import rondo.server.tag.TagTable;
import rondo.server.time.Clock;

/** The namespace {@code urn:rondo}. No write or call reaches a node: each becomes a command. */
final class RondoNamespace extends ManagedAddressSpaceFragmentWithLifecycle {
  private final AddressSpaceFilter filter;

  private final Scada scada;
  private final Identities identities;
  private final TagNodes tags;

  private final ConditionMethods methods;
  private final Publisher publisher;

  RondoNamespace(
      OpcUaServer server, NodeTree tree, Scada scada, Identities identities, Clock realTime) {
    super(server, tree);
    this.scada = scada;
    this.identities = identities;
    filter = SimpleAddressSpaceFilter.create(id -> id.getNamespaceIndex().equals(tree.namespace));
    tags = tree.tags;
    TagTable table = scada.plc().table();
    publisher = new Publisher(table, tags, realTime, this::read);
    var events = new EventPublisher(server, scada, identities, tree.fields, realTime);
    methods = new ConditionMethods(server, scada, identities, events);
    scada.keepUp(
        () -> {
          tags.follow(table.all());
          tree.conditions.follow();
          publisher.refresh();
        });
    getLifecycleManager()
        .addShutdownTask(
            () -> {
              events.close();
              publisher.close();
            });
  }

  @Override
  public AddressSpaceFilter getFilter() {
    return filter;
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
    publisher.remove(items);
  }

  @Override
  public void onMonitoringModeChanged(List<MonitoredItem> items) {
    publisher.add(
        items.stream().filter(DataItem.class::isInstance).map(DataItem.class::cast).toList());
  }
}
