package rondo.server.services.history;

import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import rondo.server.platform.time.Clock;
import rondo.server.services.store.Sql;

/**
 * Moves points from the {@link Journal} into blocks, and deletes the oldest blocks, a slice at a
 * time. A block holds one tag's points in order, and a tag's blocks never overlap.
 */
final class Archiver {
  private static final int MAX_SHARD_BYTES = 1 << 20;
  private static final int MAX_BLOCK_POINTS = 1000;
  private static final int WORK_PER_SLICE = 10_000;
  private static final long EVERY_MILLIS = 600_000;

  /** A tag's last block before the cut is kept, since it says what the tag held at the cut. */
  private static final String CUT =
      "DELETE FROM blocks WHERE tag = ?1 AND first < " + History.BLOCK_AT;

  private final Age age;
  private final long everyMillis;
  private final long maxBytes;
  private final long maxShardBytes;
  private final long[] shardBytes = new long[Journal.SHARDS];
  private final long[] movedMillis = new long[Journal.SHARDS];
  private int shard;
  private long agedMillis;
  private long cutMillis;
  private long tagsToCut;

  Archiver(Duration keep, long maxBytes, Clock clock) {
    age = new Age(keep, clock);
    everyMillis = Math.min(EVERY_MILLIS, keep.toMillis() / 20);
    this.maxBytes = maxBytes;
    maxShardBytes = Math.min(MAX_SHARD_BYTES, maxBytes / 4 / Journal.SHARDS);
  }

  /** Call it with each commit, and with the bytes that it adds to each shard. */
  void tidy(Sql db, int[] newBytes, long nowMillis) throws SQLException {
    Arrays.setAll(shardBytes, i -> shardBytes[i] + newBytes[i]);
    for (int tried = 0; tried < Journal.SHARDS; tried++) {
      shard = (shard + 1) % Journal.SHARDS;
      boolean due = shardBytes[shard] > maxShardBytes || isDue(movedMillis[shard], nowMillis);
      if (due && move(db, nowMillis)) {
        break;
      }
    }
    if (isDue(agedMillis, nowMillis)) {
      agedMillis = nowMillis;
      long tooOldMillis = age.cutMillis(db);
      if (tagsToCut == 0) {
        startCut(db, tooOldMillis);
      }
    }
    int work = 0;
    while (work < WORK_PER_SLICE && (tagsToCut > 0 || startCutForSize(db, nowMillis))) {
      work += 1 + db.run(CUT, tagsToCut--, cutMillis);
    }
  }

  private boolean isDue(long lastMillis, long nowMillis) {
    return Math.abs(nowMillis - lastMillis) >= everyMillis;
  }

  /** Empties the present shard. False if it held nothing. */
  private boolean move(Sql db, long nowMillis) throws SQLException {
    Map<Integer, List<ByteBuffer>> runs = Journal.read(db, shard, tag -> true);
    Journal.clear(db, shard);
    for (var entry : runs.entrySet()) {
      store(db, entry.getKey(), Journal.points(entry.getValue()));
    }
    shardBytes[shard] = 0;
    movedMillis[shard] = nowMillis;
    return !runs.isEmpty();
  }

  /** After the clock is set back, points may fall between blocks or into them. */
  private static void store(Sql db, int tag, List<Point> points) throws SQLException {
    int next = 0;
    while (next < points.size()) {
      long firstMillis = points.get(next).epochMillis();
      long beforeMillis =
          db.number(
              "SELECT coalesce(min(first), ?) FROM blocks WHERE tag = ? AND first > ?",
              Long.MAX_VALUE,
              tag,
              firstMillis);
      var merged = new ArrayList<Point>();
      db.query(
          "DELETE FROM blocks WHERE tag = ?1 AND last >= ?2 AND first = "
              + History.BLOCK_AT
              + " RETURNING points",
          row -> merged.addAll(Packing.unpack(row.getBytes(1))),
          tag,
          firstMillis);
      int end = points.size();
      while (points.get(end - 1).epochMillis() >= beforeMillis) {
        end--;
      }
      merged.addAll(points.subList(next, end));
      insert(db, tag, Point.inOrder(merged));
      next = end;
    }
  }

  private static void insert(Sql db, int tag, List<Point> points) throws SQLException {
    for (int first = 0; first < points.size(); first += MAX_BLOCK_POINTS) {
      int end = Math.min(points.size(), first + MAX_BLOCK_POINTS);
      db.run(
          "INSERT INTO blocks VALUES (?, ?, ?, ?)",
          tag,
          points.get(first).epochMillis(),
          points.get(end - 1).epochMillis(),
          Packing.pack(points.subList(first, end)));
    }
  }

  /** Gives up the oldest hundredth of the time recorded, if the store is full. */
  private boolean startCutForSize(Sql db, long nowMillis) throws SQLException {
    long pages = db.number("PRAGMA page_count") - db.number("PRAGMA freelist_count");
    if (pages * db.number("PRAGMA page_size") <= maxBytes) {
      return false;
    }
    long oldest =
        db.number(
            "SELECT min((SELECT first FROM blocks WHERE tag = id ORDER BY first LIMIT 1 OFFSET 1)) FROM tags");
    if (oldest != 0) {
      startCut(db, oldest + Math.max(0, Math.min(nowMillis - oldest, age.ranMillis())) / 100);
    }
    return tagsToCut > 0;
  }

  private void startCut(Sql db, long atMillis) throws SQLException {
    cutMillis = atMillis;
    tagsToCut = db.number("SELECT max(id) FROM tags");
  }
}
