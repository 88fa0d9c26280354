package rondo.server.services.history;

import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;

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
    tag = table.add(this.store + ".Lost", TagSpec.Type.COUNT, "How much was not recorded");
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
