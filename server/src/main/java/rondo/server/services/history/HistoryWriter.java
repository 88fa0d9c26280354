package rondo.server.services.history;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.ChangeQueue;
import rondo.server.runtime.tag.Sample;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagTable;
import rondo.server.services.store.Sql;
import rondo.server.services.store.StoreFile;
import rondo.server.services.store.StoreHealth;

/**
 * Records every change of the tags that have history. Changes wait in memory while the store is
 * slow or broken; beyond that they are counted as lost, and the gap is marked.
 */
public final class HistoryWriter implements AutoCloseable {
  static final int CAPACITY = 1 << 17;

  /** One tag, and its points that wait to be written. */
  private static final class Track {
    final String path;
    final Packing points = new Packing();
    int id; // 0 until the file has given one

    Track(String path) {
      this.path = path;
    }
  }

  private final StoreFile file;
  private final TagTable table;
  private final Clock clock;
  private final Archiver archiver;
  private final StoreHealth health;
  private final Losses losses;
  private final ChangeQueue<Track> changes;
  private final List<Track> pending = new ArrayList<>();
  private Map<Tag, Track> tracks = Map.of();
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
    archiver = new Archiver(keep, maxBytes, clock);
    health = new StoreHealth("history", table);
    losses = new Losses("history", table, clock);
    changes = table.observe(CAPACITY);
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
      pending.forEach(track -> track.points.clear());
      pending.clear();
      pendingCount = 0;
      health.recover();
    } catch (IOException e) {
      // The transaction is undone, and the file may be replaced.
      Stream.concat(tracks.values().stream(), pending.stream()).forEach(track -> track.id = 0);
      health.fail(String.valueOf(e.getMessage()));
    }
  }

  private void collect() {
    long[] refused = {0};
    boolean resuming = inGap && pending.isEmpty();
    int room = inGap ? 0 : CAPACITY + tracks.size();
    long dropped =
        changes.drain(
            (track, change) -> {
              if (pendingCount < room) {
                keep(track, change, change.epochMillis());
              } else if (!change.tag().equals(losses.tag)) {
                refused[0]++;
              }
            });
    if (dropped + refused[0] > 0) {
      losses.add(dropped + refused[0]);
      if (!inGap) {
        tracks.values().forEach(track -> keep(track, Point.gap(keptUntilMillis + 1)));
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
    Map<Tag, Track> before = tracks;
    tracks = new LinkedHashMap<>();
    for (Tag tag : table.all()) {
      if (History.records(tag.spec())) {
        tracks.put(
            tag, Objects.requireNonNullElseGet(before.get(tag), () -> new Track(tag.path())));
      }
    }
    changes.watchOnly(tracks);
    long nowMillis = clock.epochMillis();
    before.forEach(
        (tag, track) -> {
          if (!tracks.containsKey(tag)) {
            keep(track, Point.gap(nowMillis));
          }
        });
    tracks.forEach(
        (tag, track) -> {
          if (everyTag || !before.containsKey(tag)) {
            keep(track, tag.sample(), nowMillis);
          }
        });
  }

  private void keep(Track track, Sample sample, long atMillis) {
    keep(track, new Point(atMillis, sample.value(), sample.detail(), sample.quality()));
    keptUntilMillis = atMillis;
  }

  private void keep(Track track, Point point) {
    if (track.points.size() == 0) {
      pending.add(track);
    }
    track.points.add(point);
    pendingCount++;
  }

  private void insert(Sql db, long nowMillis) throws SQLException {
    if (!begun) {
      endLastRun(db);
    }
    var runs = new ArrayList<Journal.Run>(pending.size());
    for (Track track : pending) {
      runs.add(new Journal.Run(id(db, track), track.points));
    }
    archiver.tidy(db, Journal.add(db, runs), nowMillis);
    db.run("UPDATE recorded SET until = ?", nowMillis);
  }

  /** However the last run ended, nothing is known from its last commit on. */
  private static void endLastRun(Sql db) throws SQLException {
    var gap = new Packing();
    gap.add(Point.gap(db.number("SELECT until FROM recorded") + 1));
    var gaps = new ArrayList<Journal.Run>();
    db.query(
        "SELECT id FROM tags WHERE recording",
        row -> gaps.add(new Journal.Run(row.getInt(1), gap)));
    Journal.add(db, gaps);
    db.run("UPDATE tags SET recording = 0");
  }

  private static int id(Sql db, Track track) throws SQLException {
    if (track.id == 0) {
      track.id =
          (int)
              db.number(
                  "INSERT INTO tags VALUES (NULL, ?, 1) ON CONFLICT (path) DO UPDATE SET recording = 1 RETURNING id",
                  track.path);
    }
    return track.id;
  }

  @Override
  public synchronized void close() {
    flush();
    closed = true;
    changes.close();
    file.close();
  }
}
