package rondo.server.opcua;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.eclipse.milo.opcua.sdk.server.ManagedNamespaceWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.jspecify.annotations.Nullable;
import rondo.server.command.Commands;
import rondo.server.plc.Plc;
import rondo.server.security.Caller;
import rondo.server.tag.Tag;
import rondo.server.time.AgentThread;
import rondo.server.time.Clock;

/** The namespace {@code urn:rondo}. No write reaches a node: each becomes a command. */
final class RondoNamespace extends ManagedNamespaceWithLifecycle {
  static final String NAMESPACE_URI = "urn:rondo";

  private final Commands commands;
  private final Function<Session, Caller> callers;
  private final Map<NodeId, Tag> tags = new HashMap<>();
  private final Publisher publisher;

  RondoNamespace(OpcUaServer server, Plc plc, Function<Session, Caller> callers, Clock realTime) {
    super(server, NAMESPACE_URI);
    this.commands = plc.commands();
    this.callers = callers;
    publisher = new Publisher(plc.table(), realTime, this::read);
    var thread = new AgentThread("opcua-publisher", realTime, publisher);
    getLifecycleManager()
        .addStartupTask(
            () -> {
              var nodes = new TagNodes(getNodeContext(), getNamespaceIndex(), commands, callers);
              plc.table().all().forEach(tag -> tags.put(nodes.add(tag), tag));
              thread.start();
            });
    getLifecycleManager()
        .addShutdownTask(
            () -> {
              thread.close();
              publisher.close();
            });
  }

  @Override
  public List<StatusCode> write(WriteContext context, List<WriteValue> writes) {
    Caller caller = callers.apply(context.getSession().orElseThrow());
    // Send them all before waiting for any, so that a device can take them in one request.
    List<CompletableFuture<StatusCode>> results =
        writes.stream().map(write -> write(caller, write)).toList();
    return results.stream().map(CompletableFuture::join).toList();
  }

  private CompletableFuture<StatusCode> write(Caller caller, WriteValue write) {
    try {
      Tag tag = tags.get(write.getNodeId());
      if (tag == null || !AttributeId.Value.isEqual(write.getAttributeId())) {
        throw new UaException(
            getNodeManager().containsNode(write.getNodeId())
                ? StatusCodes.Bad_NotWritable
                : StatusCodes.Bad_NodeIdUnknown);
      }
      if (hasText(write.getIndexRange())) {
        throw new UaException(StatusCodes.Bad_IndexRangeNoData);
      }
      return commands
          .write(caller, tag, Values.written(write.getValue(), tag.spec().type()))
          .thenApply(Values::status);
    } catch (UaException e) {
      return CompletableFuture.completedFuture(e.getStatusCode());
    }
  }

  private DataValue read(DataItem item) {
    return read(
            new ReadContext(getServer(), item.getSession()),
            0.0,
            TimestampsToReturn.Both,
            List.of(item.getReadValueId()))
        .get(0);
  }

  private @Nullable Tag followed(DataItem item) {
    ReadValueId what = item.getReadValueId();
    return AttributeId.Value.isEqual(what.getAttributeId()) && !hasText(what.getIndexRange())
        ? tags.get(what.getNodeId())
        : null;
  }

  private static boolean hasText(@Nullable String text) {
    return text != null && !text.isEmpty();
  }

  @Override
  public void onDataItemsCreated(List<DataItem> items) {
    items.forEach(item -> publisher.add(item, followed(item)));
  }

  @Override
  public void onDataItemsModified(List<DataItem> items) {}

  @Override
  public void onDataItemsDeleted(List<DataItem> items) {
    items.forEach(item -> publisher.remove(item, followed(item)));
  }

  @Override
  public void onMonitoringModeChanged(List<MonitoredItem> items) {
    onDataItemsCreated(
        items.stream().filter(DataItem.class::isInstance).map(DataItem.class::cast).toList());
  }
}
