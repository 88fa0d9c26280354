package rondo.server.history;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * The table of the latest points. A row for each point, or for each tag, would cost more than all
 * the control does. So tags are dealt into a few shards, and a commit adds one row to each.
 */
final class Journal {
  static final int SHARDS = 16;
  private static final int NEIGHBOURS = 64;

  private Journal() {}

  /** Tags that are numbered close together share a shard, so that a small plant uses only one. */
  static int shardOf(int tag) {
    return tag / NEIGHBOURS % SHARDS;
  }

  /** Adds points, given by the number of their tag. Gives how many bytes each shard has gained. */
  static int[] add(Sql db, Map<Integer, List<Point>> points) throws SQLException {
    var rows = new ByteArrayOutputStream[SHARDS];
    Arrays.setAll(rows, shard -> new ByteArrayOutputStream());
    ByteBuffer head = ByteBuffer.allocate(2 * Integer.BYTES);
    points.forEach(
        (tag, ofTag) -> {
          byte[] packed = Packing.pack(ofTag);
          rows[shardOf(tag)].writeBytes(head.clear().putInt(tag).putInt(packed.length).array());
          rows[shardOf(tag)].writeBytes(packed);
        });
    for (int shard = 0; shard < SHARDS; shard++) {
      if (rows[shard].size() > 0) {
        db.run("INSERT INTO journal VALUES (?, ?)", shard, rows[shard].toByteArray());
      }
    }
    return Stream.of(rows).mapToInt(ByteArrayOutputStream::size).toArray();
  }

  /**
   * The points of some tags of a shard, by the number of their tag, in the order that they came.
   */
  static Map<Integer, List<Point>> read(Sql db, int shard, IntPredicate wanted)
      throws SQLException {
    var points = new TreeMap<Integer, List<Point>>();
    db.query(
        "SELECT points FROM journal WHERE shard = ? ORDER BY rowid",
        row -> {
          for (ByteBuffer in = ByteBuffer.wrap(row.getBytes(1));
              in.remaining() >= Integer.BYTES; ) {
            int tag = in.getInt();
            ByteBuffer packed = Packing.getPart(in);
            if (wanted.test(tag)) {
              points
                  .computeIfAbsent(tag, unused -> new ArrayList<>())
                  .addAll(Packing.unpack(packed));
            }
          }
          return true;
        },
        shard);
    return points;
  }

  static void clear(Sql db, int shard) throws SQLException {
    db.run("DELETE FROM journal WHERE shard = ?", shard);
  }
}
