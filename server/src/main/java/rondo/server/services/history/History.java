package rondo.server.services.history;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.store.Sql;
import rondo.server.services.store.StoreFile;

/**
 * The recorded changes of every tag, by path. Its queries wait on the disk, so they belong on a
 * worker's thread.
 */
public final class History {
  /** The start of the block of tag ?1 that says what it held at the time ?2. */
  static final String BLOCK_AT = "(SELECT max(first) FROM blocks WHERE tag = ?1 AND first <= ?2)";

  private static final List<String> SCHEMA =
      List.of(
          "CREATE TABLE tags (id INTEGER PRIMARY KEY, path TEXT UNIQUE, recording INTEGER)",
          "CREATE TABLE journal (shard INTEGER, points BLOB)",
          "CREATE INDEX journal_by_shard ON journal (shard)",
          "CREATE TABLE blocks (tag INTEGER, first INTEGER, last INTEGER, points BLOB, UNIQUE (tag, first))",
          "CREATE TABLE recorded (until INTEGER)",
          "INSERT INTO recorded VALUES (0)");

  final StoreFile file;

  public History(Path dataFolder) {
    file = new StoreFile(dataFolder.resolve("history.db"), 2, SCHEMA);
  }

  /**
   * All tags but the three that only count and time a loop's steps, which would crowd out the rest.
   */
  public static boolean records(TagSpec tag) {
    String path = tag.path();
    return !(path.endsWith(".Timing.Runs")
        || path.endsWith(".Timing.StepMs")
        || path.endsWith(".Timing.LatenessMs"));
  }

  /** Every path that was ever recorded, in order of first appearance. */
  public List<String> paths() throws IOException {
    var paths = new ArrayList<String>();
    file.read(
        db -> db.query("SELECT path FROM tags ORDER BY id", row -> paths.add(row.getString(1))));
    return paths;
  }

  /** Hands over a tag's points in order, for as long as {@code visitor} gives true. */
  public void scan(String path, Span span, Predicate<Point> visitor) throws IOException {
    file.read(
        db -> scan(db, (int) db.number("SELECT id FROM tags WHERE path = ?", path), span, visitor));
  }

  /** Merges the journal into the blocks. Of two points at one time, the journal's is the later. */
  private static void scan(Sql db, int tag, Span span, Predicate<Point> visitor)
      throws SQLException {
    List<ByteBuffer> runs =
        Journal.read(db, Journal.shardOf(tag), one -> one == tag).getOrDefault(tag, List.of());
    var latest = new ArrayDeque<>(span.of(Journal.points(runs)));
    boolean[] wanted = {true};
    db.query(
        "SELECT points FROM blocks WHERE tag = ?1 AND first BETWEEN coalesce(%s, ?2) AND ?3 ORDER BY first%s"
            .formatted(BLOCK_AT, span.order()),
        row -> wanted[0] = merge(Packing.unpack(row.getBytes(1)), latest, span, visitor),
        tag,
        span.earliestMillis(),
        span.latestMillis());
    while (wanted[0] && !latest.isEmpty()) {
      wanted[0] = visitor.test(latest.remove());
    }
  }

  /** Visits a block's points, and those of {@code latest} that come before its end. */
  private static boolean merge(
      List<Point> block, Deque<Point> latest, Span span, Predicate<Point> visitor) {
    for (Point point : span.of(block)) {
      while (!latest.isEmpty() && span.precedes(latest.element(), point)) {
        if (!visitor.test(latest.remove())) {
          return false;
        }
      }
      boolean replaced = !latest.isEmpty() && !span.precedes(point, latest.element());
      if (!replaced && !visitor.test(point)) {
        return false;
      }
    }
    return true;
  }

  /** The first {@code limit} points, of which there must be at least one asked for. */
  public List<Point> read(String path, Span span, int limit) throws IOException {
    var points = new ArrayList<Point>();
    scan(path, span, point -> points.add(point) && points.size() < limit);
    return points;
  }

  /** What a tag held at a time. */
  public Optional<Point> at(String path, long epochMillis) throws IOException {
    return read(path, new Span(Long.MIN_VALUE, epochMillis, true), 1).stream().findFirst();
  }
}
