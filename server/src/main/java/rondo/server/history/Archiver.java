package rondo.server.history;

import static rondo.server.history.StoreFile.number;
import static rondo.server.history.StoreFile.run;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;

/** Moves recent points into the main table, and deletes the oldest, a slice at a time. */
final class Archiver {
  private static final int MAX_RECENT_ROWS = 100_000;
  private static final int ROWS_PER_SLICE = 100_000;
  private static final long EVERY_MILLIS = 60_000;

  /** A tag's last point before the cut is kept, since it says what the tag held at the cut. */
  private static final String DELETE =
      "DELETE FROM samples WHERE tag = ?1 AND time < (SELECT max(time) FROM samples WHERE tag = ?1 AND time <= ?2)";

  private final long keepMillis;
  private final long maxBytes;
  private final long maxRecentRows;
  private long recentRows;
  private long lastMillis;
  private long cutMillis;
  private long tagsToCut;

  Archiver(Duration keep, long maxBytes) {
    keepMillis = keep.toMillis();
    this.maxBytes = maxBytes;
    // On the move they are in the file twice, which must not take it far past its limit.
    maxRecentRows = Math.min(MAX_RECENT_ROWS, maxBytes / 500);
  }

  void tidy(Connection db, int newRows, long nowMillis) throws SQLException {
    recentRows += newRows;
    boolean due = Math.abs(nowMillis - lastMillis) >= Math.min(EVERY_MILLIS, keepMillis);
    if (due || recentRows >= maxRecentRows || isFull(db)) {
      run(db, "INSERT OR REPLACE INTO samples SELECT * FROM recent");
      run(db, "DELETE FROM recent");
      recentRows = 0;
    }
    if (due && tagsToCut == 0) {
      lastMillis = nowMillis;
      startCut(db, nowMillis - keepMillis);
    }
    try (PreparedStatement delete = db.prepareStatement(DELETE)) {
      int work = 0;
      while (work < ROWS_PER_SLICE && (tagsToCut > 0 || startCutForSize(db, nowMillis))) {
        work += 10 + StoreFile.bind(delete, tagsToCut--, cutMillis).executeUpdate();
      }
    }
  }

  /** Gives up the oldest hundredth of the time recorded, if the store is full. */
  private boolean startCutForSize(Connection db, long nowMillis) throws SQLException {
    if (!isFull(db)) {
      return false;
    }
    long oldest =
        number(
            db,
            "SELECT min((SELECT time FROM samples WHERE tag = id ORDER BY time LIMIT 1 OFFSET 1)) FROM tags");
    if (oldest != 0) {
      startCut(db, oldest + Math.max(0, nowMillis - oldest) / 100);
    }
    return tagsToCut > 0;
  }

  private void startCut(Connection db, long atMillis) throws SQLException {
    cutMillis = atMillis;
    tagsToCut = number(db, "SELECT max(id) FROM tags");
  }

  private boolean isFull(Connection db) throws SQLException {
    long pages = number(db, "PRAGMA page_count") - number(db, "PRAGMA freelist_count");
    return pages * number(db, "PRAGMA page_size") > maxBytes;
  }
}
