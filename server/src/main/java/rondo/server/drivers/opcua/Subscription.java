package rondo.server.drivers.opcua;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MonitoringMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateMonitoredItemsRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateMonitoredItemsResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateSubscriptionRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateSubscriptionResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.DataChangeNotification;
import org.eclipse.milo.opcua.stack.core.types.structured.DeleteMonitoredItemsRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.DeleteMonitoredItemsResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemCreateRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemCreateResult;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoredItemNotification;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoringParameters;
import org.eclipse.milo.opcua.stack.core.types.structured.NotificationMessage;
import org.eclipse.milo.opcua.stack.core.types.structured.PublishRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.PublishResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.StatusChangeNotification;
import org.eclipse.milo.opcua.stack.core.types.structured.SubscriptionAcknowledgement;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.device.Driver;

/**
 * The latest value of each watched node. Every message, a keep-alive too, confirms the values that
 * it does not change. One Publish is out at a time, so messages come in order. The device's thread
 * calls this class, and one of Milo's brings the messages.
 */
final class Subscription {
  private static final double LIFETIME_MS = 30_000;

  /** {@code id} is null if the server would not watch the node. */
  private record Item(UInteger handle, @Nullable UInteger id) {}

  private final Link link;
  private final Clock stopwatch;
  private final double intervalMs;
  private final UInteger id;
  private final long maxSilenceNs;
  private final Map<NodePoint, Item> items = new HashMap<>();
  private long lastHandle;
  private long samplingNs;

  // Guarded by this
  private final Map<UInteger, DataValue> values = new HashMap<>();
  private long arrivedNs;
  private long completeNs = Long.MIN_VALUE / 2;
  private long sequence;
  private @Nullable String failure;

  Subscription(Link link, Duration interval, Duration timeout, Clock stopwatch)
      throws IOException, Driver.Refused {
    this.link = link;
    this.stopwatch = stopwatch;
    intervalMs = (double) interval.toNanos() / 1e6;
    CreateSubscriptionResponse granted =
        link.call(
            new CreateSubscriptionRequest(
                link.setUpHeader(),
                intervalMs,
                /* requestedLifetimeCount= */ UInteger.valueOf(
                    3 + (long) (LIFETIME_MS / intervalMs)),
                /* requestedMaxKeepAliveCount= */ UInteger.valueOf(1),
                /* maxNotificationsPerPublish= */ UInteger.MIN,
                /* publishingEnabled= */ true,
                UByte.MIN),
            CreateSubscriptionResponse.class);
    id = granted.getSubscriptionId();
    // Servers differ by one in how they count the intervals before a keep-alive.
    double keepAliveMs =
        granted.getRevisedPublishingInterval()
            * (granted.getRevisedMaxKeepAliveCount().doubleValue() + 1);
    maxSilenceNs = (long) (keepAliveMs * 1e6 + (double) timeout.toNanos());
    arrivedNs = stopwatch.nowNs();
    publish();
  }

  /** Watches these nodes and no others. One that the server refuses is not offered again. */
  void watch(Set<NodePoint> wanted) throws IOException {
    List<NodePoint> gone = items.keySet().stream().filter(one -> !wanted.contains(one)).toList();
    List<NodePoint> added =
        wanted.stream()
            .filter(point -> !items.containsKey(point) && link.resolve(point.address) != null)
            .toList();
    try {
      for (List<NodePoint> part : Link.parts(gone, link.maxItemsPerCall)) {
        remove(part);
      }
      for (List<NodePoint> part : Link.parts(added, link.maxItemsPerCall)) {
        add(part);
      }
    } catch (Driver.Refused e) {
      // A node that is not watched is read instead.
    }
  }

  private void add(List<NodePoint> points) throws IOException, Driver.Refused {
    var wanted = new ArrayList<MonitoredItemCreateRequest>();
    for (NodePoint point : points) {
      UInteger handle = UInteger.valueOf(++lastHandle);
      items.put(point, new Item(handle, null));
      NodeId node = requireNonNull(link.resolve(point.address));
      wanted.add(
          new MonitoredItemCreateRequest(
              point.value(node),
              MonitoringMode.Reporting,
              new MonitoringParameters(handle, intervalMs, null, UInteger.valueOf(1), true)));
    }
    var request =
        new CreateMonitoredItemsRequest(
            link.setUpHeader(),
            id,
            TimestampsToReturn.Neither,
            wanted.toArray(MonitoredItemCreateRequest[]::new));
    List<MonitoredItemCreateResult> results =
        Link.results(
            link.call(request, CreateMonitoredItemsResponse.class).getResults(), points.size());
    for (int i = 0; i < results.size(); i++) {
      MonitoredItemCreateResult result = results.get(i);
      if (result.getStatusCode().isGood()) {
        UInteger handle = wanted.get(i).getRequestedParameters().getClientHandle();
        items.put(points.get(i), new Item(handle, result.getMonitoredItemId()));
        samplingNs = Math.max(samplingNs, (long) (result.getRevisedSamplingInterval() * 1e6));
      }
    }
  }

  private void remove(List<NodePoint> points) throws IOException, Driver.Refused {
    UInteger[] ids =
        points.stream()
            .map(point -> requireNonNull(items.remove(point)).id())
            .filter(Objects::nonNull)
            .toArray(UInteger[]::new);
    if (ids.length > 0) {
      link.call(
          new DeleteMonitoredItemsRequest(link.setUpHeader(), id, ids),
          DeleteMonitoredItemsResponse.class);
    }
  }

  /** Stops believing what was last reported of a node, until something else is. */
  synchronized void distrust(NodePoint point, Heard reported) {
    UInteger handle = requireNonNull(items.get(point)).handle();
    values.computeIfPresent(
        handle, (unused, latest) -> latest.equals(reported.data()) ? null : latest);
  }

  /** The nodes that have reported, as of one message. Throws if the subscription has died. */
  synchronized Map<NodePoint, Heard> latest() throws IOException {
    if (failure != null) {
      throw new IOException("the subscription was lost: " + failure);
    }
    if (stopwatch.nowNs() - arrivedNs > maxSilenceNs) {
      throw new IOException("the subscription was silent for " + maxSilenceNs / 1_000_000 + " ms");
    }
    var latest = new HashMap<NodePoint, Heard>();
    items.forEach(
        (point, item) -> {
          DataValue data = values.get(item.handle());
          if (data != null) {
            latest.put(point, new Heard(data, completeNs - samplingNs));
          }
        });
    return latest;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // latest() reports a failure
  private void publish(SubscriptionAcknowledgement... acknowledgements) {
    link.send(
            new PublishRequest(link.header(Duration.ZERO), acknowledgements), PublishResponse.class)
        .thenAccept(response -> publish(receive(response)))
        .exceptionally(
            cause -> {
              fail(Statuses.describe(cause));
              return null;
            });
  }

  private synchronized SubscriptionAcknowledgement[] receive(PublishResponse response) {
    NotificationMessage message = response.getNotificationMessage();
    List<ExtensionObject> notifications = Lists.ofNullable(message.getNotificationData());
    for (ExtensionObject encoded : notifications) {
      Object notification = encoded.decode(link.client().getStaticEncodingContext());
      if (notification instanceof DataChangeNotification changes) {
        for (MonitoredItemNotification change : Lists.ofNullable(changes.getMonitoredItems())) {
          values.put(change.getClientHandle(), change.getValue());
        }
      } else if (notification instanceof StatusChangeNotification change) {
        fail(Statuses.name(change.getStatus()));
      }
    }
    arrivedNs = stopwatch.nowNs();
    if (!response.getMoreNotifications()) {
      completeNs = arrivedNs;
    }
    // A keep-alive bears the number of the next message with data.
    long number = message.getSequenceNumber().longValue();
    if (number > sequence + 1 && sequence > 0) {
      fail("a message is missing");
    }
    if (notifications.isEmpty()) {
      return new SubscriptionAcknowledgement[0];
    }
    sequence = number;
    return new SubscriptionAcknowledgement[] {
      new SubscriptionAcknowledgement(id, message.getSequenceNumber())
    };
  }

  private synchronized void fail(String why) {
    failure = failure == null ? why : failure;
  }
}
