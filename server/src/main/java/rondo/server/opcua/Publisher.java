package rondo.server.opcua;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.jspecify.annotations.Nullable;
import rondo.server.tag.ChangeQueue;
import rondo.server.tag.Tag;
import rondo.server.tag.TagTable;
import rondo.server.time.Agent;
import rondo.server.time.Clock;

/** Pushes every change of a tag to the items that monitor it, from a thread of its own. */
final class Publisher implements Agent, AutoCloseable {
  private static final int QUEUE_CAPACITY = 1 << 15;
  private static final long PUSH_NS = 10_000_000;

  /**
   * Covers what makes no change of its own: a value going stale, and attributes other than the
   * value.
   */
  private static final long REFRESH_NS = 1_000_000_000;

  private final Clock clock;
  private final Function<DataItem, DataValue> reader;
  private final Map<Tag, Set<DataItem>> followers = new ConcurrentHashMap<>();
  private final Set<DataItem> items = new HashSet<>();
  private final ChangeQueue changes;
  private long nextRefreshNs;

  Publisher(TagTable table, Clock clock, Function<DataItem, DataValue> reader) {
    this.clock = clock;
    this.reader = reader;
    changes = table.observe(QUEUE_CAPACITY, followers::containsKey);
  }

  /**
   * Starts an item off with the present value. {@code tag} is null unless it monitors a tag's whole
   * value.
   */
  synchronized void add(DataItem item, @Nullable Tag tag) {
    push(); // older changes must not follow the present value
    items.add(item);
    if (tag != null) {
      followers.computeIfAbsent(tag, unused -> new HashSet<>()).add(item);
    }
    refresh(item);
  }

  synchronized void remove(DataItem item, @Nullable Tag tag) {
    items.remove(item);
    if (tag != null) {
      followers.computeIfPresent(
          tag, (unused, set) -> set.remove(item) && set.isEmpty() ? null : set);
    }
  }

  @Override
  public synchronized long runDue() {
    long dropped = push();
    if (dropped > 0 || clock.nowNs() >= nextRefreshNs) {
      for (DataItem item : items) {
        push();
        refresh(item);
      }
      nextRefreshNs = clock.nowNs() + REFRESH_NS;
    }
    return clock.nowNs() + PUSH_NS;
  }

  private long push() {
    return changes.drain(
        change -> {
          DataValue value = Values.dataValue(change);
          for (DataItem item : followers.getOrDefault(change.tag(), Set.of())) {
            if (item.isSamplingEnabled()) {
              item.setValue(value);
            }
          }
        });
  }

  private void refresh(DataItem item) {
    if (item.isSamplingEnabled()) {
      item.setValue(reader.apply(item));
    }
  }

  @Override
  public void close() {
    changes.close();
  }
}
