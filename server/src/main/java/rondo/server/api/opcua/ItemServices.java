package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.sdk.server.servicesets.AbstractServiceSet.createResponseHeader;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;
import static rondo.server.api.opcua.Requests.require;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.sdk.core.NumericRange;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.diagnostics.SessionDiagnostics;
import org.eclipse.milo.opcua.sdk.server.items.BaseMonitoredItem;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredDataItem;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.AccessController.AccessResult;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.DefaultMonitoredItemServiceSet;
import org.eclipse.milo.opcua.sdk.server.subscriptions.Subscription;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.DeadbandType;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MonitoringMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateMonitoredItemsRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateMonitoredItemsResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.DataChangeFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.EventFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.ModifyMonitoredItemsRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.ModifyMonitoredItemsResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemCreateRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemCreateResult;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemModifyRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemModifyResult;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoringFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoringParameters;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.SetMonitoringModeRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.SetMonitoringModeResponse;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;
import org.jspecify.annotations.Nullable;
import rondo.math.Range;
import rondo.server.runtime.tag.Tag;

/** Makes and changes monitored items, whatever node they are on (Part 4, 5.13.2 and 5.13.3). */
final class ItemServices extends DefaultMonitoredItemServiceSet {
  private static final double LONGEST_SAMPLING_MS = 86_400_000;

  /** Carries the reasons to the client. */
  private static final class BadFilter extends UaException {
    private static final long serialVersionUID = 1;
    final transient ExtensionObject result;

    BadFilter(ExtensionObject result) {
      super(StatusCodes.Bad_EventFilterInvalid);
      this.result = result;
    }
  }

  private final OpcUaServer server;
  private final Supplier<RondoNamespace> namespace;
  private final Backlogs backlogs;

  ItemServices(OpcUaServer server, Supplier<RondoNamespace> namespace, Backlogs backlogs) {
    super(server);
    this.server = server;
    this.namespace = namespace;
    this.backlogs = backlogs;
  }

  @Override
  public CreateMonitoredItemsResponse onCreateMonitoredItems(
      ServiceRequestContext context, CreateMonitoredItemsRequest request) throws UaException {
    return Requests.serve(
        server,
        context,
        request,
        SessionDiagnostics::getCreateMonitoredItemsCount,
        session ->
            new CreateMonitoredItemsResponse(
                createResponseHeader(request),
                create(
                    subscription(session, request.getSubscriptionId()),
                    Requests.operations(request.getItemsToCreate(), ServerLimits.ITEMS_PER_CALL),
                    valid(request.getTimestampsToReturn())),
                null));
  }

  /** One request at a time, so that the limits hold. */
  private synchronized MonitoredItemCreateResult[] create(
      Subscription subscription, List<MonitoredItemCreateRequest> asked, TimestampsToReturn times)
      throws UaException {
    Session session = subscription.getSession();
    Map<ReadValueId, AccessResult> access =
        server
            .getAccessController()
            .checkReadAccess(
                session, asked.stream().map(MonitoredItemCreateRequest::getItemToMonitor).toList());
    long free =
        Math.min(
            ServerLimits.ITEMS - count(server.getSubscriptions().values()),
            ServerLimits.ITEMS_PER_SESSION
                - count(session.getSubscriptionManager().getSubscriptions()));
    long forEvents = asked.stream().filter(one -> isForEvents(one.getItemToMonitor())).count();
    require(
        forEvents == 0 || forEvents + EventItem.of(server).size() <= ServerLimits.EVENT_ITEMS,
        StatusCodes.Bad_TooManyMonitoredItems);
    Outbox outbox = outbox(subscription);
    var made = new ArrayList<BaseMonitoredItem<?>>();
    var results = new ArrayList<MonitoredItemCreateResult>();
    for (MonitoredItemCreateRequest one : asked) {
      try {
        if (access.get(one.getItemToMonitor()) instanceof AccessResult.Denied denied) {
          throw new UaException(denied.statusCode());
        }
        require(made.size() < free, StatusCodes.Bad_TooManyMonitoredItems);
        BaseMonitoredItem<?> item = item(subscription, outbox, one);
        configure(item, subscription, one.getRequestedParameters(), times);
        made.add(item);
        results.add(
            new MonitoredItemCreateResult(
                StatusCode.GOOD,
                item.getId(),
                item.getSamplingInterval(),
                uint(item.getQueueSize()),
                item.getFilterResult()));
      } catch (UaException e) {
        results.add(
            new MonitoredItemCreateResult(
                e.getStatusCode(), UInteger.MIN, 0.0, UInteger.MIN, reasons(e)));
      }
    }
    synchronized (subscription) { // or a deletion meanwhile would leave its items behind
      if (server.getSubscriptions().containsKey(subscription.getId())) {
        subscription.addMonitoredItems(made);
        server.getMonitoredItemCount().addAndGet(made.size());
        server.getAddressSpaceManager().onDataItemsCreated(forValues(made));
      }
    }
    return results.toArray(MonitoredItemCreateResult[]::new);
  }

  private BaseMonitoredItem<?> item(
      Subscription subscription, Outbox outbox, MonitoredItemCreateRequest asked)
      throws UaException {
    ReadValueId what = asked.getItemToMonitor();
    MonitoringMode mode = asked.getMonitoringMode();
    require(mode != null, StatusCodes.Bad_MonitoringModeInvalid);
    UaNode node = node(what);
    if (isForEvents(what)) {
      require(namespace.get().tree.isNotifier(node), StatusCodes.Bad_AttributeIdInvalid);
      return new EventItem(subscription, outbox, what, mode, namespace.get().events);
    }
    require(
        AttributeId.from(what.getAttributeId())
            .filter(AttributeId.getAttributes(node.getNodeClass())::contains)
            .isPresent(),
        StatusCodes.Bad_AttributeIdInvalid);
    if (Values.hasText(what.getIndexRange())) {
      NumericRange.parse(what.getIndexRange());
    }
    return new ValueItem(subscription, outbox, what, mode);
  }

  @Override
  public ModifyMonitoredItemsResponse onModifyMonitoredItems(
      ServiceRequestContext context, ModifyMonitoredItemsRequest request) throws UaException {
    return Requests.serve(
        server,
        context,
        request,
        SessionDiagnostics::getModifyMonitoredItemsCount,
        session ->
            new ModifyMonitoredItemsResponse(
                createResponseHeader(request),
                modify(
                    subscription(session, request.getSubscriptionId()),
                    Requests.operations(request.getItemsToModify(), ServerLimits.ITEMS_PER_CALL),
                    valid(request.getTimestampsToReturn())),
                null));
  }

  private MonitoredItemModifyResult[] modify(
      Subscription subscription, List<MonitoredItemModifyRequest> asked, TimestampsToReturn times) {
    var changed = new ArrayList<BaseMonitoredItem<?>>();
    var results = new ArrayList<MonitoredItemModifyResult>();
    for (MonitoredItemModifyRequest one : asked) {
      try {
        BaseMonitoredItem<?> item = subscription.getMonitoredItems().get(one.getMonitoredItemId());
        if (item == null) {
          throw new UaException(StatusCodes.Bad_MonitoredItemIdInvalid);
        }
        configure(item, subscription, one.getRequestedParameters(), times);
        changed.add(item);
        results.add(
            new MonitoredItemModifyResult(
                StatusCode.GOOD,
                item.getSamplingInterval(),
                uint(item.getQueueSize()),
                item.getFilterResult()));
      } catch (UaException e) {
        results.add(
            new MonitoredItemModifyResult(e.getStatusCode(), 0.0, UInteger.MIN, reasons(e)));
      }
    }
    subscription.addMonitoredItems(List.of()); // the one public way to renew its lifetime
    server.getAddressSpaceManager().onDataItemsModified(forValues(changed));
    return results.toArray(MonitoredItemModifyResult[]::new);
  }

  @Override
  public SetMonitoringModeResponse onSetMonitoringMode(
      ServiceRequestContext context, SetMonitoringModeRequest request) throws UaException {
    require(request.getMonitoringMode() != null, StatusCodes.Bad_MonitoringModeInvalid);
    return super.onSetMonitoringMode(context, request);
  }

  /** Changes nothing if it refuses. */
  private void configure(
      BaseMonitoredItem<?> item,
      Subscription subscription,
      MonitoringParameters asked,
      TimestampsToReturn times)
      throws UaException {
    Object filter =
        Requests.decode(server, asked.getFilter(), StatusCodes.Bad_MonitoredItemFilterInvalid);
    require(
        filter instanceof MonitoringFilter || (filter == null && item instanceof ValueItem),
        StatusCodes.Bad_MonitoredItemFilterInvalid);
    require(
        (filter instanceof EventFilter) == (item instanceof EventItem),
        StatusCodes.Bad_FilterNotAllowed);
    if (item instanceof EventItem events && filter instanceof EventFilter wanted) {
      var selection = new Selection(server, namespace.get().eventTypes, wanted);
      if (!selection.canWork()) {
        throw new BadFilter(selection.result());
      }
      events.configure(selection, asked);
      return;
    }
    ReadValueId what = item.getReadValueId();
    Tag tag = namespace.get().tree.tag(what.getNodeId());
    var values = (ValueItem) item;
    values.setRange(tag == null ? Range.ANY : TagNodes.range(tag.spec()));
    double askedMs =
        asked.getSamplingInterval() >= 0
            ? Math.min(asked.getSamplingInterval(), LONGEST_SAMPLING_MS)
            : subscription.getPublishingInterval();
    double intervalMs = Math.max(askedMs, namespace.get().fastestSamplingMs(what));
    values.configure(times, asked, intervalMs, changeFilter(filter, what));
  }

  /** Only a value has a status to trigger on, and only a number a deadband. */
  private DataChangeFilter changeFilter(@Nullable Object filter, ReadValueId what)
      throws UaException {
    if (!(filter instanceof DataChangeFilter change)) {
      require(filter == null, StatusCodes.Bad_MonitoredItemFilterUnsupported);
      return MonitoredDataItem.DEFAULT_FILTER;
    }
    boolean ofValue = AttributeId.Value.isEqual(what.getAttributeId());
    require(
        change.getDeadbandType().longValue() == DeadbandType.None.getValue()
            || (ofValue
                && node(what) instanceof UaVariableNode variable
                && server.getDataTypeTree().isSubtypeOf(variable.getDataType(), NodeIds.Number)),
        StatusCodes.Bad_FilterNotAllowed);
    return ofValue ? change : MonitoredDataItem.DEFAULT_FILTER;
  }

  private UaNode node(ReadValueId what) throws UaException {
    return server
        .getAddressSpaceManager()
        .getManagedNode(what.getNodeId())
        .orElseThrow(() -> new UaException(StatusCodes.Bad_NodeIdUnknown));
  }

  /** All the items of a subscription share one. */
  private Outbox outbox(Subscription subscription) {
    return subscription.getMonitoredItems().values().stream()
        .findAny()
        .map(item -> item instanceof EventItem events ? events.outbox : ((ValueItem) item).outbox)
        .orElseGet(() -> new Outbox(subscription, backlogs));
  }

  private static Subscription subscription(Session session, UInteger id) throws UaException {
    return Optional.ofNullable(session.getSubscriptionManager().getSubscription(id))
        .orElseThrow(() -> new UaException(StatusCodes.Bad_SubscriptionIdInvalid));
  }

  private static TimestampsToReturn valid(@Nullable TimestampsToReturn times) throws UaException {
    if (times == null || times == TimestampsToReturn.Invalid) {
      throw new UaException(StatusCodes.Bad_TimestampsToReturnInvalid);
    }
    return times;
  }

  private static @Nullable ExtensionObject reasons(UaException refusal) {
    return refusal instanceof BadFilter bad ? bad.result : null;
  }

  private static long count(Collection<Subscription> subscriptions) {
    return subscriptions.stream().mapToLong(one -> one.getMonitoredItems().size()).sum();
  }

  private static boolean isForEvents(ReadValueId what) {
    return AttributeId.EventNotifier.isEqual(what.getAttributeId());
  }

  private static List<DataItem> forValues(List<BaseMonitoredItem<?>> items) {
    return items.stream().filter(DataItem.class::isInstance).map(DataItem.class::cast).toList();
  }
}
