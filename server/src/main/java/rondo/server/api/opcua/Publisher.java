package rondo.server.api.opcua;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.ChangeQueue;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;

/** Pushes every change of a tag to the items that monitor it, from a thread of its own. */
final class Publisher implements AutoCloseable {
  private static final int QUEUE_CAPACITY = 1 << 17;
  static final long PUSH_NS = 20_000_000;

  /**
   * Covers what makes no change of its own: a value going stale, and all that is not a tag's whole
   * value.
   */
  static final long REFRESH_NS = 1_000_000_000;

  /** A path that is monitored. A reload may give it another tag, or none. */
  private static final class Topic {
    final Object path;
    final List<ValueItem> items = new ArrayList<>(1);
    @Nullable Tag tag;

    /** Of the last tag that it had. */
    TagSpec spec;

    /** From sampling until the end of {@link #catchUp}: the newest value that is known. */
    @Nullable DataValue present;

    Topic(TagSpec spec) {
      path = spec.path();
      this.spec = spec;
    }
  }

  private final Clock clock;
  private final TagNodes tags;
  private final Function<ValueItem, DataValue> reader;
  private final Map<Object, Topic> topics = new LinkedHashMap<>();
  private final Set<ValueItem> polled = new HashSet<>();
  private final Set<ValueItem> holding = new HashSet<>();
  private final ChangeQueue<Topic> changes;
  private final AgentThread thread;
  private long nextRefreshNs;

  Publisher(TagTable table, TagNodes tags, Clock clock, Function<ValueItem, DataValue> reader) {
    this.clock = clock;
    this.tags = tags;
    this.reader = reader;
    changes = table.observe(QUEUE_CAPACITY);
    thread = new AgentThread("opcua-publisher", clock, this::runDue);
    thread.start();
  }

  /** Starts items off with the present value. They may have been added before. */
  synchronized void add(List<ValueItem> items) {
    var joining = new LinkedHashMap<Topic, List<ValueItem>>();
    for (ValueItem item : items) {
      Tag tag = pushedTag(item.getReadValueId());
      if (tag != null) {
        Topic topic = topics.computeIfAbsent(tag.path(), unused -> new Topic(tag.spec()));
        polled.remove(item);
        joining.computeIfAbsent(topic, unused -> new ArrayList<>()).add(item);
      } else {
        polled.add(item);
        poll(item);
      }
    }
    catchUp(
        joining.keySet(),
        (topic, value) -> {
          var fresh = new LinkedHashSet<>(Objects.requireNonNull(joining.get(topic)));
          fresh.forEach(item -> push(item, value));
          topic.items.forEach(fresh::remove);
          topic.items.addAll(fresh);
        });
    thread.wake();
  }

  /** Null if that is polled: all but a tag's whole value. */
  @Nullable Tag pushedTag(ReadValueId what) {
    return AttributeId.Value.isEqual(what.getAttributeId()) && !Values.hasText(what.getIndexRange())
        ? tags.find(what.getNodeId().getIdentifier())
        : null;
  }

  synchronized void remove(List<ValueItem> items) {
    var gone = new HashSet<>(items);
    items.forEach(polled::remove);
    items.forEach(holding::remove);
    for (Object path : items.stream().map(Publisher::path).distinct().toList()) {
      Topic topic = topics.get(path);
      if (topic != null && topic.items.removeIf(gone::contains) && topic.items.isEmpty()) {
        topics.remove(path);
        bind(topic, null);
      }
    }
  }

  /** Gives every item the present value. Call it after a reload. */
  synchronized void refresh() {
    nextRefreshNs = clock.nowNs() + REFRESH_NS;
    catchUp(topics.values(), this::push);
    polled.forEach(this::poll);
    var all = new ArrayList<>(polled);
    topics.values().forEach(topic -> all.addAll(topic.items));
    // Clients that stop publishing must not fill the heap. Short queues lose nothing.
    if (all.stream().mapToLong(ValueItem::waitingCount).sum() > ServerLimits.QUEUED_VALUES) {
      all.forEach(item -> item.trimTo(ServerLimits.QUEUED_VALUES / all.size()));
    }
  }

  private synchronized long runDue() {
    if (clock.nowNs() >= nextRefreshNs) {
      refresh();
    } else {
      catchUp(List.of(), this::push);
    }
    long nowNs = clock.nowNs();
    holding.removeIf(item -> item.release(nowNs));
    return topics.isEmpty() && holding.isEmpty() ? nextRefreshNs : nowNs + PUSH_NS;
  }

  /**
   * Pushes the waiting changes, and then hands over each topic's value as of the last of them.
   * Sampling comes first, so that no change can later follow a value that is newer than itself.
   */
  private void catchUp(Collection<Topic> sampled, BiConsumer<Topic, DataValue> taker) {
    for (Topic topic : sampled) {
      Tag tag = tags.find(topic.path);
      bind(topic, tag);
      topic.present =
          tag == null
              ? new DataValue(StatusCodes.Bad_NodeIdUnknown)
              : Values.dataValue(topic.spec.type(), tag.sample());
    }
    long dropped =
        changes.drain(
            (topic, change) -> {
              DataValue value = Values.dataValue(topic.spec.type(), change);
              push(topic, value);
              if (topic.present != null) {
                topic.present = value;
              }
            });
    for (Topic topic : sampled) {
      taker.accept(topic, Objects.requireNonNull(topic.present));
      topic.present = null;
    }
    if (dropped > 0) {
      nextRefreshNs = 0;
    }
  }

  private void bind(Topic topic, @Nullable Tag tag) {
    if (Objects.equals(tag, topic.tag)) {
      return;
    }
    if (topic.tag != null) {
      changes.forget(topic.tag);
    }
    if (tag != null) {
      TagSpec spec = tag.spec();
      if (!TagNodes.range(spec).equals(TagNodes.range(topic.spec))
          || !spec.unit().equals(topic.spec.unit())) {
        topic.items.forEach(item -> item.changeMeaning(TagNodes.range(spec)));
      }
      topic.spec = spec;
      changes.watch(tag, topic);
    }
    topic.tag = tag;
  }

  private void poll(ValueItem item) {
    push(item, reader.apply(item));
  }

  private void push(Topic topic, DataValue value) {
    for (int i = 0; i < topic.items.size(); i++) {
      push(topic.items.get(i), value);
    }
  }

  private void push(ValueItem item, DataValue value) {
    if (item.offer(value)) {
      holding.add(item);
    }
  }

  private static Object path(ValueItem item) {
    return item.getReadValueId().getNodeId().getIdentifier();
  }

  @Override
  public void close() {
    thread.close();
    changes.close();
  }
}
