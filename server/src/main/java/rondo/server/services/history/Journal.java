package rondo.server.services.history;

import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import rondo.server.services.store.Sql;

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

  /** Some points of one tag, in the order that they came. */
  record Run(int tag, Packing points) {}

  /** Gives how many bytes each shard has gained. */
  static int[] add(Sql db, List<Run> runs) throws SQLException {
    int[] sizes = new int[SHARDS];
    runs.forEach(run -> sizes[shardOf(run.tag())] += 2 * Integer.BYTES + run.points().size());
    ByteBuffer[] rows =
        Arrays.stream(sizes).mapToObj(ByteBuffer::allocate).toArray(ByteBuffer[]::new);
    runs.forEach(run -> run.points().putPart(rows[shardOf(run.tag())].putInt(run.tag())));
    for (int shard = 0; shard < SHARDS; shard++) {
      if (sizes[shard] > 0) {
        db.run("INSERT INTO journal VALUES (?, ?)", shard, rows[shard].array());
      }
    }
    return sizes;
  }

  /** The packed runs of some tags of a shard, by the number of their tag. */
  static Map<Integer, List<ByteBuffer>> read(Sql db, int shard, IntPredicate wanted)
      throws SQLException {
    var runs = new HashMap<Integer, List<ByteBuffer>>();
    db.query(
        "SELECT points FROM journal WHERE shard = ? ORDER BY rowid",
        row -> {
          for (ByteBuffer in = ByteBuffer.wrap(row.getBytes(1));
              in.remaining() >= Integer.BYTES; ) {
            int tag = in.getInt();
            ByteBuffer packed = Packing.getPart(in);
            if (wanted.test(tag)) {
              runs.computeIfAbsent(tag, unused -> new ArrayList<>()).add(packed);
            }
          }
          return true;
        },
        shard);
    return runs;
  }

  /** The points of one tag's runs, oldest first. */
  static List<Point> points(List<ByteBuffer> runs) throws SQLException {
    var points = new ArrayList<Point>();
    for (ByteBuffer run : runs) {
      Packing.unpack(run, points);
    }
    return Point.inOrder(points);
  }

  static void clear(Sql db, int shard) throws SQLException {
    db.run("DELETE FROM journal WHERE shard = ?", shard);
  }
}
