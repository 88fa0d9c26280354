package rondo.server.api.opcua;

import static java.util.Objects.requireNonNull;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.util.List;
import java.util.Map;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.items.BaseMonitoredItem;
import org.eclipse.milo.opcua.sdk.server.items.EventItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredEventItem;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.DefaultMonitoredItemServiceSet;
import org.eclipse.milo.opcua.sdk.server.subscriptions.Subscription;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateMonitoredItemsRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateMonitoredItemsResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.ModifyMonitoredItemsRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.ModifyMonitoredItemsResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemCreateRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemCreateResult;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemModifyRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemModifyResult;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoringParameters;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;
import org.jspecify.annotations.Nullable;

/**
 * Holds monitored items to the limits on their number and queues, whatever node they are on, and
 * mends their event filters.
 */
final class ItemServices extends DefaultMonitoredItemServiceSet {
  private final OpcUaServer server;

  ItemServices(OpcUaServer server) {
    super(server);
    this.server = server;
  }

  @Override
  public CreateMonitoredItemsResponse onCreateMonitoredItems(
      ServiceRequestContext context, CreateMonitoredItemsRequest request) throws UaException {
    server.getSessionManager().getSession(context, request.getRequestHeader());
    List<MonitoredItemCreateRequest> items = limited(request.getItemsToCreate());
    long forEvents = items.stream().filter(item -> isForEvents(item.getItemToMonitor())).count();
    if (forEvents > 0 && forEvents + EventItems.of(server).size() > ServerLimits.EVENT_ITEMS) {
      throw new UaException(StatusCodes.Bad_TooManyMonitoredItems);
    }
    CreateMonitoredItemsResponse response =
        super.onCreateMonitoredItems(
            context,
            new CreateMonitoredItemsRequest(
                request.getRequestHeader(),
                request.getSubscriptionId(),
                request.getTimestampsToReturn(),
                items.stream()
                    .map(
                        item ->
                            new MonitoredItemCreateRequest(
                                item.getItemToMonitor(),
                                item.getMonitoringMode(),
                                revised(
                                    item.getRequestedParameters(),
                                    isForEvents(item.getItemToMonitor()))))
                    .toArray(MonitoredItemCreateRequest[]::new)));
    Map<UInteger, BaseMonitoredItem<?>> made = itemsOf(request.getSubscriptionId());
    MonitoredItemCreateResult[] results = requireNonNull(response.getResults());
    for (int i = 0; i < results.length; i++) {
      if (made.get(results[i].getMonitoredItemId()) instanceof MonitoredEventItem item) {
        EventItems.mendFilter(item, items.get(i).getRequestedParameters().getFilter());
      }
    }
    return response;
  }

  @Override
  public ModifyMonitoredItemsResponse onModifyMonitoredItems(
      ServiceRequestContext context, ModifyMonitoredItemsRequest request) throws UaException {
    Map<UInteger, BaseMonitoredItem<?>> existing = itemsOf(request.getSubscriptionId());
    List<MonitoredItemModifyRequest> items = limited(request.getItemsToModify());
    ModifyMonitoredItemsResponse response =
        super.onModifyMonitoredItems(
            context,
            new ModifyMonitoredItemsRequest(
                request.getRequestHeader(),
                request.getSubscriptionId(),
                request.getTimestampsToReturn(),
                items.stream()
                    .map(
                        item ->
                            new MonitoredItemModifyRequest(
                                item.getMonitoredItemId(),
                                revised(
                                    item.getRequestedParameters(),
                                    existing.get(item.getMonitoredItemId()) instanceof EventItem)))
                    .toArray(MonitoredItemModifyRequest[]::new)));
    MonitoredItemModifyResult[] results = requireNonNull(response.getResults());
    for (int i = 0; i < results.length; i++) {
      if (results[i].getStatusCode().isGood()
          && existing.get(items.get(i).getMonitoredItemId()) instanceof MonitoredEventItem item) {
        EventItems.mendFilter(item, items.get(i).getRequestedParameters().getFilter());
      }
    }
    return response;
  }

  private Map<UInteger, BaseMonitoredItem<?>> itemsOf(UInteger subscriptionId) {
    Subscription subscription = server.getSubscriptions().get(subscriptionId);
    return subscription == null ? Map.of() : subscription.getMonitoredItems();
  }

  private static <T> List<T> limited(T @Nullable [] items) throws UaException {
    if (items != null && items.length > ServerLimits.ITEMS_PER_CALL) {
      throw new UaException(StatusCodes.Bad_TooManyOperations);
    }
    return items == null ? List.of() : List.of(items);
  }

  private static boolean isForEvents(ReadValueId item) {
    return AttributeId.EventNotifier.isEqual(item.getAttributeId());
  }

  /** An event queue must have room for a refresh, whatever was asked for. */
  private static MonitoringParameters revised(MonitoringParameters asked, boolean forEvents) {
    return new MonitoringParameters(
        asked.getClientHandle(),
        asked.getSamplingInterval(),
        asked.getFilter(),
        uint(
            forEvents
                ? ServerLimits.EVENT_QUEUE
                : Math.min(asked.getQueueSize().longValue(), ServerLimits.DATA_QUEUE)),
        asked.getDiscardOldest());
  }
}
