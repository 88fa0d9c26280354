package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ushort;

import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfigLimits;
import org.eclipse.milo.opcua.stack.core.channel.EncodingLimits;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;

/** The limits that the server states. Those that Milo only advertises are enforced beside it. */
final class ServerLimits implements OpcUaServerConfigLimits {
  static final int CONNECTIONS = 200;
  static final int CONNECTIONS_PER_ADDRESS = 120;
  static final int WAITING_REQUESTS = 256;
  static final int BROWSE_NODES = 250;
  static final int PATH_STEPS = 32;
  static final int ITEMS = 50_000;
  static final int ITEMS_PER_SESSION = 25_000;
  static final int ITEMS_PER_CALL = 10_000;
  static final int DATA_QUEUE = 1000;
  static final int QUEUED_VALUES = 1_000_000;
  static final int EVENT_ITEMS = 200;
  static final int EVENT_QUEUE = 10_000;
  static final int FILTER_OPERANDS = 1000;
  static final int SUBSCRIPTIONS_PER_SESSION = 100;
  static final int PUBLISH_REQUESTS = 2 * SUBSCRIPTIONS_PER_SESSION;
  static final int HISTORY_NODES = 100;

  private static final UInteger MESSAGE_BYTES = uint(EncodingLimits.DEFAULT_MAX_MESSAGE_SIZE);

  @Override
  public UInteger getMaxSessions() {
    return uint(100);
  }

  @Override
  public UInteger getMaxSubscriptions() {
    return uint(1000);
  }

  @Override
  public UInteger getMaxSubscriptionsPerSession() {
    return uint(SUBSCRIPTIONS_PER_SESSION);
  }

  /** That long, a subscription outlives a client that vanished. */
  @Override
  public Double getMaxSubscriptionLifetime() {
    return 3_600_000.0;
  }

  @Override
  public Double getMaxPublishingInterval() {
    return 600_000.0;
  }

  @Override
  public UInteger getMaxMonitoredItems() {
    return uint(ITEMS);
  }

  @Override
  public UInteger getMaxMonitoredItemsPerSession() {
    return uint(ITEMS_PER_SESSION);
  }

  @Override
  public UInteger getMaxMonitoredItemsPerCall() {
    return uint(ITEMS_PER_CALL);
  }

  @Override
  public UInteger getMaxNodesPerBrowse() {
    return uint(BROWSE_NODES);
  }

  @Override
  public UInteger getMaxNodesPerTranslateBrowsePathsToNodeIds() {
    return uint(BROWSE_NODES);
  }

  @Override
  public UShort getMaxBrowseContinuationPoints() {
    return ushort(BROWSE_NODES);
  }

  @Override
  public UInteger getMaxNodesPerHistoryReadData() {
    return uint(HISTORY_NODES);
  }

  @Override
  public UInteger getMaxNodesPerHistoryReadEvents() {
    return uint(HISTORY_NODES);
  }

  @Override
  public UShort getMaxHistoryContinuationPoints() {
    return ushort(HISTORY_NODES);
  }

  // Nothing but the size of a message bounds these three.
  @Override
  public UInteger getMaxArrayLength() {
    return MESSAGE_BYTES;
  }

  @Override
  public UInteger getMaxStringLength() {
    return MESSAGE_BYTES;
  }

  @Override
  public UInteger getMaxByteStringLength() {
    return MESSAGE_BYTES;
  }
}
