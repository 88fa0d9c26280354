package rondo.server.history;

import static rondo.server.history.StoreFile.number;
import static rondo.server.history.StoreFile.run;

import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import rondo.server.store.StoreHealth;
import rondo.server.tag.ChangeQueue;
import rondo.server.tag.Quality;
import rondo.server.tag.Sample;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;
import rondo.server.tag.TagTable;
import rondo.server.time.Clock;

/**
 * Records every change of every tag. Changes wait in memory while the store is slow or broken;
 * beyond that they are counted as lost, and the gap is marked.
 */
public final class HistoryWriter implements AutoCloseable {
  static final int CAPACITY = 1 << 17;
  private static final long GAP_SHOWN_NS = 60_000_000_000L;

  private record Row(String path, Point point) {}

  private final StoreFile file;
  private final TagTable table;
  private final Clock clock;
  private final Archiver archiver;
  private final StoreHealth health;
  private final Tag lost;
  private final ChangeQueue changes;
  private final List<Row> pending = new ArrayList<>();
  private final Map<String, Long> ids = new HashMap<>();
  private Set<Tag> known = Set.of();
  private volatile boolean tagsChanged = true;
  private volatile long gapShownUntilNs = Long.MIN_VALUE;
  private long keptUntilMillis;
  private boolean inGap;
  private boolean begun;
  private boolean closed;

  public HistoryWriter(History history, TagTable table, Clock clock, Duration keep, long maxBytes) {
    file = history.file;
    this.table = table;
    this.clock = clock;
    archiver = new Archiver(keep, maxBytes);
    health = new StoreHealth("history", table);
    lost =
        table.add(
            TagSpec.of(
                "Stores.history.Lost", TagSpec.Type.COUNT, "", "Changes that were not recorded"));
    lost.set(0);
    changes = table.observe(CAPACITY, tag -> true);
  }

  /** Says that the table has other tags now. From any thread. */
  public void follow() {
    tagsChanged = true;
  }

  /** Words for an alarm, until a minute after changes were last lost; otherwise empty. */
  public String gap() {
    return clock.nowNs() < gapShownUntilNs ? "History fell behind, and has a gap" : "";
  }

  /** Writes what has happened so far. */
  public synchronized void flush() {
    if (closed) {
      return;
    }
    collect();
    long nowMillis = clock.epochMillis();
    try {
      file.write(
          db -> {
            insert(db, nowMillis);
            archiver.tidy(db, pending.size(), nowMillis);
          });
      begun = true;
      pending.clear();
      health.recover();
    } catch (IOException e) {
      ids.clear();
      health.fail(String.valueOf(e.getMessage()));
    }
  }

  private void collect() {
    long[] refused = {0};
    boolean resuming = inGap && pending.isEmpty();
    long dropped =
        changes.drain(
            change -> {
              if (inGap || pending.size() >= CAPACITY + known.size()) {
                refused[0] += change.tag().equals(lost) ? 0 : 1;
              } else if (known.contains(change.tag())) {
                keep(change, change.epochMillis());
              }
            });
    if (dropped + refused[0] > 0) {
      lost.set(lost.value() + (double) (dropped + refused[0]));
      gapShownUntilNs = clock.nowNs() + GAP_SHOWN_NS;
      if (!inGap) {
        known.forEach(tag -> pending.add(new Row(tag.path(), Point.gap(keptUntilMillis + 1))));
      }
      inGap = true;
    }
    if (resuming || (tagsChanged && !inGap)) {
      survey(resuming);
      inGap = false;
    }
  }

  /** Records where each new tag starts, and that each removed one has ended. */
  private void survey(boolean everyTag) {
    tagsChanged = false;
    Set<Tag> before = known;
    List<Tag> all = table.all();
    known = new HashSet<>(all);
    long nowMillis = clock.epochMillis();
    for (Tag tag : before) {
      if (!known.contains(tag)) {
        pending.add(new Row(tag.path(), Point.gap(nowMillis)));
      }
    }
    for (Tag tag : all) {
      if (everyTag || !before.contains(tag)) {
        keep(tag.sample(), nowMillis);
      }
    }
  }

  private void keep(Sample sample, long atMillis) {
    pending.add(
        new Row(
            sample.tag().path(),
            new Point(atMillis, sample.value(), sample.detail(), sample.quality())));
    keptUntilMillis = atMillis;
  }

  private void insert(Connection db, long nowMillis) throws SQLException {
    if (!begun) {
      // However the last run ended, nothing is known from its last commit on.
      run(
          db,
          "INSERT OR IGNORE INTO recent SELECT id, until + 1, NULL, NULL, ? FROM tags, recorded WHERE recording",
          History.GAP);
      run(db, "UPDATE tags SET recording = 0");
    }
    try (PreparedStatement insert =
        db.prepareStatement("INSERT OR REPLACE INTO recent VALUES (?, ?, ?, ?, ?)")) {
      for (Row row : pending) {
        Point point = row.point();
        Quality quality = point.quality();
        StoreFile.bind(
                insert,
                id(db, row.path()),
                point.epochMillis(),
                Double.isNaN(point.value()) ? null : point.value(),
                History.pack(point.detail()),
                quality == null ? History.GAP : point.isGood() ? null : quality.name())
            .addBatch();
      }
      insert.executeBatch();
    }
    run(db, "UPDATE recorded SET until = ?", nowMillis);
  }

  private long id(Connection db, String path) throws SQLException {
    Long id = ids.get(path);
    if (id == null) {
      id =
          number(
              db,
              "INSERT INTO tags VALUES (NULL, ?, 1) ON CONFLICT (path) DO UPDATE SET recording = 1 RETURNING id",
              path);
      ids.put(path, id);
    }
    return id;
  }

  @Override
  public synchronized void close() {
    flush();
    closed = true;
    changes.close();
    file.close();
  }
}
