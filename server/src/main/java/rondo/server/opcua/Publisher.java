package rondo.server.opcua;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import rondo.server.tag.ChangeQueue;
import rondo.server.tag.Tag;
import rondo.server.tag.TagTable;
import rondo.server.time.AgentThread;
import rondo.server.time.Clock;

/** Pushes every change of a tag to the items that monitor it, from a thread of its own. */
final class Publisher implements AutoCloseable {
  private static final int QUEUE_CAPACITY = 1 << 16;
  private static final long PUSH_NS = 10_000_000;

  /**
   * Covers what makes no change of its own: a value going stale, a reload, and all that is not a
   * tag's whole value.
   */
  private static final long REFRESH_NS = 1_000_000_000;

  private final Clock clock;
  private final TagNodes tags;
  private final Function<DataItem, DataValue> reader;
  private final Map<Object, Set<DataItem>> followers = new ConcurrentHashMap<>();
  private final Set<DataItem> polled = new HashSet<>();
  private final ChangeQueue changes;
  private final AgentThread thread;
  private long nextRefreshNs;

  Publisher(TagTable table, TagNodes tags, Clock clock, Function<DataItem, DataValue> reader) {
    this.clock = clock;
    this.tags = tags;
    this.reader = reader;
    changes = table.observe(QUEUE_CAPACITY, tag -> followers.containsKey(tag.path()));
    thread = new AgentThread("opcua-publisher", clock, this::runDue);
    thread.start();
  }

  /** Starts items off with the present value. */
  synchronized void add(List<DataItem> items) {
    var joining = new ArrayList<DataItem>();
    for (DataItem item : items) {
      ReadValueId what = item.getReadValueId();
      if (AttributeId.Value.isEqual(what.getAttributeId())
          && !Values.hasText(what.getIndexRange())
          && tags.find(path(item)) != null) {
        followers.computeIfAbsent(path(item), unused -> new HashSet<>());
        joining.add(item);
      } else {
        polled.add(item);
        poll(item);
      }
    }
    Map<Object, DataValue> present = catchUp(joining.stream().map(Publisher::path).toList());
    for (DataItem item : joining) {
      Objects.requireNonNull(followers.get(path(item))).add(item);
      push(item, Objects.requireNonNull(present.get(path(item))));
    }
    thread.wake();
  }

  synchronized void remove(DataItem item) {
    polled.remove(item);
    followers.computeIfPresent(
        path(item), (unused, set) -> set.remove(item) && set.isEmpty() ? null : set);
  }

  private synchronized long runDue() {
    if (clock.nowNs() >= nextRefreshNs) {
      nextRefreshNs = clock.nowNs() + REFRESH_NS;
      catchUp(followers.keySet()).forEach(this::pushAll);
      polled.forEach(this::poll);
    } else {
      catchUp(List.of());
    }
    return followers.isEmpty() ? nextRefreshNs : clock.nowNs() + PUSH_NS;
  }

  /**
   * Pushes the waiting changes, and gives each path's value as of the last of them. Sampling comes
   * first, so that no change can later follow a value that is newer than itself.
   */
  private Map<Object, DataValue> catchUp(Collection<Object> paths) {
    var present = new HashMap<Object, DataValue>();
    for (Object path : paths) {
      Tag tag = tags.find(path);
      present.put(
          path,
          tag == null
              ? new DataValue(StatusCodes.Bad_NodeIdUnknown)
              : Values.dataValue(tag.sample()));
    }
    long dropped =
        changes.drain(
            change -> {
              String path = change.tag().path();
              if (change.tag().equals(tags.find(path))) {
                DataValue value = Values.dataValue(change);
                present.replace(path, value);
                pushAll(path, value);
              }
            });
    if (dropped > 0) {
      refreshSoon();
    }
    return present;
  }

  synchronized void refreshSoon() {
    nextRefreshNs = 0;
  }

  private void pushAll(Object path, DataValue value) {
    followers.getOrDefault(path, Set.of()).forEach(item -> push(item, value));
  }

  private void poll(DataItem item) {
    push(item, reader.apply(item));
  }

  private static void push(DataItem item, DataValue value) {
    if (item.isSamplingEnabled()) {
      item.setValue(value);
    }
  }

  private static Object path(DataItem item) {
    return item.getReadValueId().getNodeId().getIdentifier();
  }

  @Override
  public void close() {
    thread.close();
    changes.close();
  }
}
