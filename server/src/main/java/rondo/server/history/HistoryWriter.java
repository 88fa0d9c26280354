package rondo.server.history;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import rondo.server.store.StoreHealth;
import rondo.server.tag.ChangeQueue;
import rondo.server.tag.Sample;
import rondo.server.tag.Tag;
import rondo.server.tag.TagTable;
import rondo.server.time.Clock;

/**
 * Records every change of the tags that have history. Changes wait in memory while the store is
 * slow or broken; beyond that they are counted as lost, and the gap is marked.
 */
public final class HistoryWriter implements AutoCloseable {
  static final int CAPACITY = 1 << 17;

  private final StoreFile file;
  private final TagTable table;
  private final Clock clock;
  private final Archiver archiver;
  private final StoreHealth health;
  private final Losses losses;
  private final ChangeQueue changes;
  private final Map<String, List<Point>> pending = new LinkedHashMap<>();
  private final Map<String, Integer> ids = new HashMap<>();
  private volatile Set<Tag> known = Set.of();
  private volatile boolean tagsChanged;
  private int pendingCount;
  private long keptUntilMillis;
  private boolean inGap;
  private boolean begun;
  private boolean closed;

  /** It takes changes from now on, but touches no file until the first flush. */
  public HistoryWriter(History history, TagTable table, Clock clock, Duration keep, long maxBytes) {
    file = history.file;
    this.table = table;
    this.clock = clock;
    archiver = new Archiver(keep, maxBytes);
    health = new StoreHealth("history", table);
    losses = new Losses("history", table, clock);
    changes = table.observe(CAPACITY, tag -> known.contains(tag));
    survey(true);
  }

  /** Says that the table has other tags now. From any thread. */
  public void follow() {
    tagsChanged = true;
  }

  /** Words for an alarm, until a minute after changes were last lost; otherwise empty. */
  public String gap() {
    return losses.gap();
  }

  /** Writes what has happened so far. */
  public synchronized void flush() {
    if (closed) {
      return;
    }
    collect();
    long nowMillis = clock.epochMillis();
    try {
      file.write(db -> insert(db, nowMillis));
      begun = true;
      pending.clear();
      pendingCount = 0;
      health.recover();
    } catch (IOException e) {
      ids.clear();
      health.fail(String.valueOf(e.getMessage()));
    }
  }

  private void collect() {
    long[] refused = {0};
    boolean resuming = inGap && pending.isEmpty();
    int room = inGap ? 0 : CAPACITY + known.size();
    long dropped =
        changes.drain(
            change -> {
              if (pendingCount < room) {
                keep(change, change.epochMillis());
              } else if (!change.tag().equals(losses.tag)) {
                refused[0]++;
              }
            });
    if (dropped + refused[0] > 0) {
      losses.add(dropped + refused[0]);
      if (!inGap) {
        known.forEach(tag -> keep(tag, Point.gap(keptUntilMillis + 1)));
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
    List<Tag> all = table.all().stream().filter(tag -> History.records(tag.spec())).toList();
    known = new HashSet<>(all);
    long nowMillis = clock.epochMillis();
    for (Tag tag : before) {
      if (!known.contains(tag)) {
        keep(tag, Point.gap(nowMillis));
      }
    }
    for (Tag tag : all) {
      if (everyTag || !before.contains(tag)) {
        keep(tag.sample(), nowMillis);
      }
    }
  }

  private void keep(Sample sample, long atMillis) {
    keep(sample.tag(), new Point(atMillis, sample.value(), sample.detail(), sample.quality()));
    keptUntilMillis = atMillis;
  }

  private void keep(Tag tag, Point point) {
    pending.computeIfAbsent(tag.path(), unused -> new ArrayList<>()).add(point);
    pendingCount++;
  }

  private void insert(Sql db, long nowMillis) throws SQLException {
    if (!begun) {
      endLastRun(db);
    }
    var points = new HashMap<Integer, List<Point>>();
    for (var entry : pending.entrySet()) {
      points.put(id(db, entry.getKey()), entry.getValue());
    }
    archiver.tidy(db, Journal.add(db, points), nowMillis);
    db.run("UPDATE recorded SET until = ?", nowMillis);
  }

  /** However the last run ended, nothing is known from its last commit on. */
  private static void endLastRun(Sql db) throws SQLException {
    List<Point> gap = List.of(Point.gap(db.number("SELECT until FROM recorded") + 1));
    var gaps = new HashMap<Integer, List<Point>>();
    db.query("SELECT id FROM tags WHERE recording", row -> gaps.put(row.getInt(1), gap) == null);
    Journal.add(db, gaps);
    db.run("UPDATE tags SET recording = 0");
  }

  private int id(Sql db, String path) throws SQLException {
    Integer id = ids.get(path);
    if (id == null) {
      id =
          (int)
              db.number(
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
