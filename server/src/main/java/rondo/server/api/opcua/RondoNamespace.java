package rondo.server.api.opcua;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.eclipse.milo.opcua.sdk.server.AddressSpaceFilter;
import org.eclipse.milo.opcua.sdk.server.ManagedAddressSpaceFragmentWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.SimpleAddressSpaceFilter;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodResult;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Caller;
import rondo.server.services.scada.ScadaServices;

/** The namespace {@code urn:rondo}. No write or call reaches a node: each becomes a command. */
final class RondoNamespace extends ManagedAddressSpaceFragmentWithLifecycle {
  /** Milo polls the standard nodes. */
  private static final double STANDARD_SAMPLING_MS = 100;

  private final AddressSpaceFilter filter;
  private final ScadaServices scada;
  private final Identities identities;
  private final ConditionMethods methods;
  private final Publisher publisher;
  private Map<String, ModelChanges.Shape> shapes;

  final NodeTree tree;
  final EventTypes eventTypes;
  final EventPublisher events;

  RondoNamespace(
      OpcUaServer server,
      NodeTree tree,
      ScadaServices scada,
      Identities identities,
      Clock realTime) {
    super(server, tree);
    this.scada = scada;
    this.identities = identities;
    filter = SimpleAddressSpaceFilter.create(tree::owns);
    this.tree = tree;
    publisher = new Publisher(scada.plc().table(), tree.tags, realTime, this::read);
    eventTypes = new EventTypes(server, tree.namespace);
    events = new EventPublisher(server, scada, identities, tree, realTime);
    methods = new ConditionMethods(server, scada, identities, events);
    shapes = tree.follow(scada.plc().table().all());
    getLifecycleManager()
        .addShutdownTask(
            () -> {
              events.close();
              publisher.close();
            });
  }

  synchronized void follow() {
    Map<String, ModelChanges.Shape> before = shapes;
    shapes = tree.follow(scada.plc().table().all());
    publisher.refresh();
    ModelChanges.between(before, shapes, tree).ifPresent(events::send);
  }

  double fastestSamplingMs(ReadValueId what) {
    if (!tree.owns(what.getNodeId())) {
      return STANDARD_SAMPLING_MS;
    }
    return publisher.pushedTag(what) == null ? Publisher.REFRESH_NS / 1e6 : 0;
  }

  @Override
  public AddressSpaceFilter getFilter() {
    return filter;
  }

  @Override
  public List<StatusCode> write(WriteContext context, List<WriteValue> writes) {
    Caller caller = identities.caller(context.getSession().orElseThrow());
    return new Writes(scada.commands(), tree, caller).send(writes);
  }

  /** Sends them all before waiting for any, so that they can share a commit. */
  @Override
  public List<CallMethodResult> call(CallContext context, List<CallMethodRequest> requests) {
    Caller caller = identities.caller(context.getSession().orElseThrow());
    return requests.stream().map(request -> methods.call(caller, request)).toList().stream()
        .map(CompletableFuture::join)
        .toList();
  }

  private DataValue read(ValueItem item) {
    return read(
            new ReadContext(getServer(), item.getSession()),
            0.0,
            TimestampsToReturn.Both,
            List.of(item.getReadValueId()))
        .get(0);
  }

  @Override
  public void onDataItemsCreated(List<DataItem> items) {
    publisher.add(forValues(items));
  }

  @Override
  public void onDataItemsModified(List<DataItem> items) {}

  @Override
  public void onDataItemsDeleted(List<DataItem> items) {
    publisher.remove(forValues(items));
  }

  @Override
  public void onMonitoringModeChanged(List<MonitoredItem> items) {
    publisher.add(forValues(items));
  }

  private static List<ValueItem> forValues(List<? extends MonitoredItem> items) {
    return items.stream().filter(ValueItem.class::isInstance).map(ValueItem.class::cast).toList();
  }
}
