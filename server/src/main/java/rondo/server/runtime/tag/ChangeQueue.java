package rondo.server.runtime.tag;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Carries the changes of the tags that one observer watches. It is bounded: when the observer falls
 * behind, changes are dropped and counted, and whoever set the tag never waits.
 *
 * @param <K> what the observer keeps for a tag. It comes with each change, so nobody looks it up.
 */
public final class ChangeQueue<K> implements AutoCloseable {
  private static final Quality[] QUALITIES = Quality.values();

  /** Changes side by side in arrays, so that adding one allocates nothing. */
  private static final class Batch {
    final int[] numbers;
    final double[] values;
    final long[] epochMillis;
    final byte[] qualities;
    final @Nullable Object[] details;
    final @Nullable String[] problems;
    int size;
    long dropped;

    Batch(int capacity) {
      numbers = new int[capacity];
      values = new double[capacity];
      epochMillis = new long[capacity];
      qualities = new byte[capacity];
      details = new Object[capacity];
      problems = new String[capacity];
    }
  }

  private record Watch<K>(Tag tag, K kept) {}

  private final TagTable table;
  private Batch filling;
  private Batch draining;

  // Both are by the tag's number. The table's lock guards the bits, and this object's the list.
  private BitSet watched = new BitSet();
  private final List<@Nullable Watch<K>> watches = new ArrayList<>();

  ChangeQueue(TagTable table, int capacity) {
    this.table = table;
    filling = new Batch(capacity);
    draining = new Batch(capacity);
  }

  /** Takes every later change of this tag's value or quality. */
  public synchronized void watch(Tag tag, K kept) {
    keep(tag, kept);
    synchronized (table.lock) {
      watched.set(tag.number);
    }
  }

  /** Changes of this tag that are still waiting are dropped too. */
  public synchronized void forget(Tag tag) {
    watches.set(tag.number, null);
    synchronized (table.lock) {
      watched.clear(tag.number);
    }
  }

  /** Watches these tags, and forgets all others. */
  public synchronized void watchOnly(Map<Tag, ? extends K> tags) {
    watches.clear();
    tags.forEach(this::keep);
    var numbers = new BitSet();
    tags.keySet().forEach(tag -> numbers.set(tag.number));
    synchronized (table.lock) {
      watched = numbers;
    }
  }

  private void keep(Tag tag, K kept) {
    while (watches.size() <= tag.number) {
      watches.add(null);
    }
    watches.set(tag.number, new Watch<>(tag, kept));
  }

  /** Called under the table's lock. */
  @SuppressWarnings("EnumOrdinal") // it never leaves this object
  void offer(Tag tag) {
    if (!watched.get(tag.number)) {
      return;
    }
    Batch batch = filling;
    if (batch.size == batch.numbers.length) {
      batch.dropped++;
      return;
    }
    int i = batch.size++;
    batch.numbers[i] = tag.number;
    batch.values[i] = tag.value;
    batch.epochMillis[i] = tag.epochMillis;
    batch.qualities[i] = (byte) tag.quality.ordinal();
    // Storing any other reference than null makes work for the collector.
    batch.details[i] = tag.detail;
    batch.problems[i] = tag.quality == Quality.GOOD ? null : tag.problem;
  }

  /**
   * Hands over the waiting changes in order, outside the table's lock. Gives how many later ones
   * were lost.
   */
  public synchronized long drain(BiConsumer<K, Sample> observer) {
    Batch batch;
    synchronized (table.lock) {
      batch = filling;
      filling = draining;
      filling.size = 0;
      filling.dropped = 0;
    }
    draining = batch;
    for (int i = 0; i < batch.size; i++) {
      Watch<K> watch = batch.numbers[i] < watches.size() ? watches.get(batch.numbers[i]) : null;
      if (watch != null) {
        observer.accept(
            watch.kept(),
            new Sample(
                watch.tag(),
                batch.values[i],
                batch.details[i],
                QUALITIES[batch.qualities[i]],
                Objects.requireNonNullElse(batch.problems[i], ""),
                batch.epochMillis[i]));
      }
      batch.details[i] = null;
    }
    return batch.dropped;
  }

  @Override
  public void close() {
    table.remove(this);
  }
}
