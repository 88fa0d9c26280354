package rondo.server.tools.bench;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.DoubleConsumer;
import org.HdrHistogram.Recorder;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.subscriptions.OpcUaMonitoredItem;
import org.eclipse.milo.opcua.sdk.client.subscriptions.OpcUaSubscription;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import rondo.config.Durations;

/**
 * An OPC UA client that hears every change of each loop's measurement and output, as SCADA would,
 * and of its lateness.
 */
final class Subscriber implements AutoCloseable {
  static final double PUBLISHING_MS = 250;

  /** No sample is dropped unless the client is this late. */
  private static final double QUEUE_SECONDS = 5;

  final Recorder latenessUs = new Recorder(3);
  final LongAdder notifications = new LongAdder();
  final OpcUaClient client;
  private final Load load;

  Subscriber(String url, Load load) throws UaException {
    this.load = load;
    client = OpcUaClient.create(url).connect();
  }

  void subscribe() throws UaException {
    var subscription = new OpcUaSubscription(client, PUBLISHING_MS);
    subscription.create();
    monitor(subscription, "Tags.In%s", value -> {});
    monitor(subscription, "Tags.Out%s", value -> {});
    monitor(
        subscription,
        "Loops.loop%s.Timing.LatenessMs",
        ms -> latenessUs.recordValue(Math.round(ms * 1e3)));
    subscription.synchronizeMonitoredItems();
  }

  private void monitor(OpcUaSubscription subscription, String pattern, DoubleConsumer observer) {
    for (NodeId node : nodes(pattern)) {
      OpcUaMonitoredItem item = OpcUaMonitoredItem.newDataItem(node);
      item.setSamplingInterval(0);
      item.setQueueSize(uint(1 + (int) (QUEUE_SECONDS / Durations.seconds(load.period()))));
      item.setDataValueListener(
          (unused, value) -> {
            notifications.increment();
            observer.accept(number(value));
          });
      subscription.addMonitoredItem(item);
    }
  }

  /** The sum over the PID loops of one of their numbers, such as {@code Timing.Runs}. */
  long total(String number) throws UaException {
    return client
        .readValues(0, TimestampsToReturn.Neither, nodes("Loops.loop%s." + number))
        .stream()
        .mapToLong(value -> (long) number(value))
        .sum();
  }

  private List<NodeId> nodes(String pattern) {
    var namespace = Objects.requireNonNull(client.getNamespaceTable().getIndex("urn:rondo"));
    return load.paths(pattern).stream().map(path -> new NodeId(namespace, path)).toList();
  }

  private static double number(DataValue value) {
    return value.value().value() instanceof Number number ? number.doubleValue() : 0;
  }

  @Override
  public void close() throws UaException {
    client.disconnect();
  }
}
