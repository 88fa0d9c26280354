package rondo.server.tag;

import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Carries changes of tags to one observer. It is bounded: when the observer falls behind, changes
 * are dropped and counted, and whoever set the tag never waits.
 */
public final class ChangeQueue implements AutoCloseable {
  /** Changes side by side in arrays, so that adding one allocates nothing. */
  private static final class Batch {
    final Tag[] tags;
    final double[] values;
    final @Nullable Object[] details;
    final Quality[] qualities;
    final String[] problems;
    final long[] epochMillis;
    int size;
    long dropped;

    Batch(int capacity) {
      tags = new Tag[capacity];
      values = new double[capacity];
      details = new Object[capacity];
      qualities = new Quality[capacity];
      problems = new String[capacity];
      epochMillis = new long[capacity];
    }
  }

  private final TagTable table;
  private final Predicate<Tag> wanted;
  private Batch filling;
  private Batch draining;

  ChangeQueue(TagTable table, int capacity, Predicate<Tag> wanted) {
    this.wanted = wanted;
    this.table = table;
    filling = new Batch(capacity);
    draining = new Batch(capacity);
  }

  /** Called under the table's lock. */
  void offer(
      Tag tag,
      double value,
      @Nullable Object detail,
      Quality quality,
      String problem,
      long epochMillis) {
    if (!wanted.test(tag)) {
      return;
    }
    Batch batch = filling;
    if (batch.size == batch.tags.length) {
      batch.dropped++;
      return;
    }
    int i = batch.size++;
    batch.tags[i] = tag;
    batch.values[i] = value;
    batch.details[i] = detail;
    batch.qualities[i] = quality;
    batch.problems[i] = problem;
    batch.epochMillis[i] = epochMillis;
  }

  /**
   * Hands over the waiting changes in order, outside the table's lock. Gives how many later ones
   * were lost.
   */
  public synchronized long drain(Consumer<Sample> observer) {
    Batch batch;
    synchronized (table.lock) {
      batch = filling;
      filling = draining;
      filling.size = 0;
      filling.dropped = 0;
    }
    draining = batch;
    for (int i = 0; i < batch.size; i++) {
      observer.accept(
          new Sample(
              batch.tags[i],
              batch.values[i],
              batch.details[i],
              batch.qualities[i],
              batch.problems[i],
              batch.epochMillis[i]));
      batch.details[i] = null;
    }
    return batch.dropped;
  }

  @Override
  public void close() {
    table.remove(this);
  }
}
