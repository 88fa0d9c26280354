package rondo.server.api.opcua;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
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
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.tag.Tag;
import rondo.server.services.scada.ScadaServices;

/** The namespace {@code urn:rondo}. No write or call reaches a node: each becomes a command. */
final class RondoNamespace extends ManagedAddressSpaceFragmentWithLifecycle {
  private final AddressSpaceFilter filter;

  private final ScadaServices scada;
  private final Identities identities;
  private final NodeTree tree;

  private final ConditionMethods methods;
  private final Publisher publisher;

  RondoNamespace(
      OpcUaServer server,
      NodeTree tree,
      ScadaServices scada,
      Identities identities,
      Clock realTime) {
    super(server, tree);
    this.scada = scada;
    this.identities = identities;
    filter = SimpleAddressSpaceFilter.create(id -> id.getNamespaceIndex().equals(tree.namespace));
    this.tree = tree;
    publisher = new Publisher(scada.plc().table(), tree.tags, realTime, this::read);
    var events = new EventPublisher(server, scada, identities, tree.fields, realTime);
    methods = new ConditionMethods(server, scada, identities, events);
    follow();
    getLifecycleManager()
        .addShutdownTask(
            () -> {
              events.close();
              publisher.close();
            });
  }

  synchronized void follow() {
    tree.tags.follow(scada.plc().table().all());
    tree.conditions.follow();
    publisher.refresh();
  }

  @Override
  public AddressSpaceFilter getFilter() {
    return filter;
  }

  @Override
  public List<StatusCode> write(WriteContext context, List<WriteValue> writes) {
    Caller caller = identities.caller(context.getSession().orElseThrow());
    return answers(writes, write -> write(caller, write));
  }

  /** Sends them all before waiting for any, so that they can share a request and a commit. */
  private static <R, A> List<A> answers(List<R> requests, Function<R, CompletableFuture<A>> send) {
    return requests.stream().map(send).toList().stream().map(CompletableFuture::join).toList();
  }

  private CompletableFuture<StatusCode> write(Caller caller, WriteValue write) {
    Object path = write.getNodeId().getIdentifier();
    try {
      Tag tag = tree.tags.find(path);
      if (tag == null || !AttributeId.Value.isEqual(write.getAttributeId())) {

        throw new UaException(
            getNodeManager().containsNode(write.getNodeId())
                ? StatusCodes.Bad_NotWritable
                : StatusCodes.Bad_NodeIdUnknown);
      }
      if (Values.hasText(write.getIndexRange())) {
        throw new UaException(StatusCodes.Bad_IndexRangeNoData);
      }
      double value = Values.written(write.getValue(), tag.spec().type());
      return scada.commands().write(caller, Map.of(tag, value)).thenApply(Values::status);
    } catch (UaException e) {
      return scada
          .commands()
          .refuse(caller, "write", path.toString(), Values.name(e.getStatusCode()))
          .thenApply(audited -> e.getStatusCode());
    }
  }

  @Override
  public List<CallMethodResult> call(CallContext context, List<CallMethodRequest> requests) {
    Caller caller = identities.caller(context.getSession().orElseThrow());
    return answers(requests, request -> methods.call(caller, request));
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
