package rondo.server.history;

import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;
import rondo.server.tag.TagTable;
import rondo.server.time.Clock;

/** What one store could not record, as the tag {@code Stores.NAME.Lost} and as an alarm's words. */
final class Losses {
  private static final long SHOWN_NS = 60_000_000_000L;

  final Tag tag;
  private final String store;
  private final Clock clock;
  private volatile long shownUntilNs = Long.MIN_VALUE;

  Losses(String store, TagTable table, Clock clock) {
    this.store = "Stores." + store;
    this.clock = clock;
    tag =
        table.add(
            TagSpec.of(this.store + ".Lost", TagSpec.Type.COUNT, "", "How much was not recorded"));
    tag.set(0);
  }

  synchronized void add(long count) {
    tag.set(tag.value() + (double) count);
    shownUntilNs = clock.nowNs() + SHOWN_NS;
  }

  /** Empty once nothing has been lost for a minute. */
  String gap() {
    return clock.nowNs() < shownUntilNs ? store + ": recording fell behind, and has a gap" : "";
  }
}
