package rondo.server.api.opcua;

import static java.util.Objects.requireNonNullElse;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;
import static rondo.server.api.opcua.Requests.require;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.milo.opcua.sdk.server.items.BaseMonitoredItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredDataItem;
import org.eclipse.milo.opcua.sdk.server.subscriptions.Subscription;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.UaStructuredType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.DeadbandType;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MonitoringMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.DataChangeFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoringFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.MonitoringParameters;
import org.eclipse.milo.opcua.stack.core.types.structured.Range;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.jspecify.annotations.Nullable;

/** A monitored item for an attribute (Part 4, 5.13.1). */
final class ValueItem extends MonitoredDataItem {
  private static final long SEMANTICS_CHANGED = 0x4000;
  private static final int HANDLE_BYTES = 4;

  /** To Milo, a range with no span lets every change through a percent deadband. */
  private static final Range NO_SPAN = new Range(0.0, 0.0);

  final Outbox outbox;

  /** In place of Milo's queue, which takes its whole size from the start. */
  private final Deque<DataValue> waiting = new ArrayDeque<>(1);

  private volatile int capacity = 1;
  private boolean meaningChanged;

  // The publisher's lock guards these two.
  private @Nullable DataValue held;
  private long dueNs = Long.MIN_VALUE;

  ValueItem(Subscription subscription, Outbox outbox, ReadValueId what, MonitoringMode mode) {
    super(
        subscription.getSession().getServer(),
        subscription.getSession(),
        uint(subscription.nextItemId()),
        subscription.getId(),
        what,
        mode,
        TimestampsToReturn.Both,
        UInteger.MIN,
        0,
        UInteger.MIN,
        true);
    this.outbox = outbox;
  }

  /** Refuses a filter that could never work (Part 4, 7.22.2; Part 8, 7.2). */
  @Override
  public void installFilter(MonitoringFilter filter) throws UaException {
    var change = (DataChangeFilter) filter;
    require(change.getTrigger() != null, StatusCodes.Bad_MonitoredItemFilterInvalid);
    DeadbandType type = DeadbandType.from(change.getDeadbandType().intValue());
    double deadband = change.getDeadbandValue();
    require(
        type == DeadbandType.None
            || (type == DeadbandType.Absolute && deadband >= 0 && Double.isFinite(deadband))
            || (type == DeadbandType.Percent
                && deadband >= 0
                && deadband <= 100
                && !NO_SPAN.equals(getEuRange())),
        StatusCodes.Bad_DeadbandFilterInvalid);
    super.installFilter(filter);
  }

  void setRange(rondo.math.Range range) {
    setEuRange(range.isFinite() ? new Range(range.low(), range.high()) : NO_SPAN);
  }

  /** The next value is sent whatever the filter says, and marked (Part 8, 5.2). */
  synchronized void changeMeaning(rondo.math.Range range) {
    setRange(range);
    meaningChanged = true;
    setLastValue(null);
  }

  /** True if the value is held back, for {@link #release} to take unless a newer one comes. */
  boolean offer(DataValue value) {
    held = value;
    if (samplingInterval == 0 || isSpaced(value)) {
      sample(value);
      held = null;
    }
    return held != null;
  }

  /** An interval that is shorter than the publisher's own is kept by the values' times. */
  private boolean isSpaced(DataValue value) {
    DataValue last = getLastValue();
    return samplingInterval * 1e6 < Publisher.PUSH_NS
        && last != null
        && Math.abs(millis(value) - millis(last)) >= samplingInterval;
  }

  private static long millis(DataValue value) {
    return requireNonNullElse(value.sourceTime(), DateTime.MIN_VALUE).getJavaTime();
  }

  /** Samples the newest value if its interval is over. True if it holds none any more. */
  boolean release(long nowNs) {
    long intervalNs = (long) (samplingInterval * 1e6);
    // A first value does not wait, and neither does one whose interval has been shortened.
    if (held != null && (nowNs >= dueNs || dueNs - nowNs > intervalNs || getLastValue() == null)) {
      if (sample(held)) {
        boolean onGrid = nowNs >= dueNs && nowNs - Publisher.PUSH_NS * 2 < dueNs;
        dueNs = (onGrid ? dueNs : nowNs) + intervalNs;
      }
      held = null;
    }
    return held == null;
  }

  /** True if it passed the filter. */
  @SuppressWarnings("ReferenceEquality") // an equal value is just what does not pass
  private synchronized boolean sample(DataValue value) {
    DataValue before = getLastValue();
    if (isSamplingEnabled()) {
      setValue(value);
    }
    return getLastValue() != before;
  }

  synchronized void configure(
      TimestampsToReturn times,
      MonitoringParameters asked,
      double intervalMs,
      DataChangeFilter filter)
      throws UaException {
    modify(times, asked.getClientHandle(), intervalMs, filter, uint(1), asked.getDiscardOldest());
    capacity =
        (int) Math.max(1, Math.min(asked.getQueueSize().longValue(), ServerLimits.DATA_QUEUE));
    trimTo(capacity);
  }

  @Override
  public int getQueueSize() {
    return capacity;
  }

  synchronized int waitingCount() {
    return waiting.size();
  }

  @Override
  protected synchronized void enqueue(DataValue value) {
    waiting.add(meaningChanged ? marked(value, SEMANTICS_CHANGED) : value);
    meaningChanged = false;
    trimTo(capacity);
  }

  /**
   * The newest value always stays. The one that follows those which were lost gets the overflow bit
   * (5.13.1.5), and their SemanticsChanged bit.
   */
  synchronized void trimTo(int size) {
    while (waiting.size() > size) {
      long overflow = capacity > 1 ? StatusCode.GOOD.withOverflow().value() : 0;
      if (discardOldest) {
        long kept = waiting.remove().statusCode().value() & SEMANTICS_CHANGED;
        waiting.addFirst(marked(waiting.remove(), kept | overflow));
      } else {
        DataValue newest = waiting.removeLast();
        long kept = waiting.removeLast().statusCode().value() & SEMANTICS_CHANGED;
        waiting.add(marked(newest, kept | overflow));
      }
      outbox.diagnostics.getMonitoringQueueOverflowCount().add(capacity > 1 ? 1 : 0);
    }
  }

  @Override
  public synchronized void maybeSendLastValue() {
    if (waiting.isEmpty() && getLastValue() != null) {
      enqueue(getLastValue());
    }
  }

  @Override
  public synchronized void setMonitoringMode(MonitoringMode mode) {
    super.setMonitoringMode(mode);
    if (mode == MonitoringMode.Disabled) {
      waiting.clear();
    }
  }

  @Override
  public synchronized boolean hasNotifications() {
    return !waiting.isEmpty() && monitoringMode == MonitoringMode.Reporting;
  }

  /** Milo's own map could not be read while a client changes its links. */
  @Override
  public synchronized Map<UInteger, BaseMonitoredItem<?>> getTriggeredItems() {
    triggeredItems = Objects.requireNonNullElseGet(triggeredItems, ConcurrentHashMap::new);
    return triggeredItems;
  }

  /** For an event that is linked to it (5.13.1.6). Milo does the same for a value. */
  void trigger() {
    triggered = true;
  }

  private static DataValue marked(DataValue value, long bits) {
    return bits == 0 ? value : value.withStatus(new StatusCode(value.statusCode().value() | bits));
  }

  @Override
  public synchronized boolean getNotifications(List<UaStructuredType> message, int max) {
    Room room = outbox.roomIn(message, session);
    for (int count = 0; count < max && !waiting.isEmpty(); count++) {
      DataValue value = waiting.element();
      int bytes = Sizes.of(server.getStaticEncodingContext(), value);
      boolean tooLarge = bytes > Sizes.NUMBER_BYTES && room.isTooSmallFor(HANDLE_BYTES + bytes);
      if (!room.take(HANDLE_BYTES + (tooLarge ? Sizes.NUMBER_BYTES : bytes))) {
        break;
      }
      message.add(wrapQueueValue(tooLarge ? Values.tooLarge(value) : value));
      waiting.remove();
    }
    triggered = triggered && !waiting.isEmpty();
    return waiting.isEmpty();
  }
}
