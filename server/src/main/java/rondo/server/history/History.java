package rondo.server.history;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import rondo.server.tag.Quality;

/**
 * The recorded changes of every tag, by path. Its queries wait on the disk, so they belong on a
 * worker's thread.
 */
public final class History {
  static final String GAP = "GAP";

  // A commit to "samples" rewrites a page for every tag that changed. So changes go to the small
  // table "recent", and move on in bulk. A null quality is good.
  private static final String POINTS =
      "(tag INTEGER, time INTEGER, value REAL, detail BLOB, quality TEXT, PRIMARY KEY (tag, time)) WITHOUT ROWID";
  private static final List<String> SCHEMA =
      List.of(
          "CREATE TABLE tags (id INTEGER PRIMARY KEY, path TEXT UNIQUE, recording INTEGER)",
          "CREATE TABLE recent " + POINTS,
          "CREATE TABLE samples " + POINTS,
          "CREATE TABLE recorded (until INTEGER)",
          "INSERT INTO recorded VALUES (0)");
  private static final String SELECT =
      "SELECT time, value, detail, quality FROM %s WHERE tag = (SELECT id FROM tags WHERE path = ?1) AND time BETWEEN ?2 AND ?3";

  final StoreFile file;

  public History(Path dataFolder) {
    file = new StoreFile(dataFolder.resolve("history.db"), 1, SCHEMA);
  }

  /** Every path that was ever recorded, in order of first appearance. */
  public List<String> paths() throws IOException {
    var paths = new ArrayList<String>();
    file.read("SELECT path FROM tags ORDER BY id", row -> paths.add(row.getString(1)));
    return paths;
  }

  /** Hands over a tag's points in order, for as long as {@code visitor} gives true. */
  public void scan(String path, Span span, Predicate<Point> visitor) throws IOException {
    long[] lastMillis = {Long.MIN_VALUE};
    file.read(
        SELECT.formatted("recent")
            + " UNION ALL "
            + SELECT.formatted("samples")
            + " ORDER BY time"
            + span.order(),
        row -> {
          long millis = row.getLong(1);
          boolean repeated = millis == lastMillis[0];
          lastMillis[0] = millis;
          return repeated || visitor.test(point(millis, row));
        },
        path,
        span.earliestMillis(),
        span.latestMillis());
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

  /** Cuts a span into intervals from its start, the last of which may be short. */
  public List<Summary> summarise(String path, Span span, long intervalMillis) throws IOException {
    long start = span.newestFirst() ? span.latestMillis() : span.earliestMillis();
    long length = span.latestMillis() - span.earliestMillis();
    var summaries = new Summary[Math.toIntExact(length / intervalMillis + 1)];
    Arrays.fill(summaries, Summary.EMPTY);
    scan(
        path,
        span,
        point -> {
          int i = (int) (Math.abs(point.epochMillis() - start) / intervalMillis);
          summaries[i] = summaries[i].with(point);
          return true;
        });
    return List.of(summaries);
  }

  private static Point point(long millis, ResultSet row) throws SQLException {
    double value = row.getDouble(2);
    boolean numeric = !row.wasNull();
    Object detail = numeric ? null : row.getObject(3);
    String quality = row.getString(4);
    return GAP.equals(quality)
        ? Point.gap(millis)
        : new Point(
            millis,
            numeric ? value : Double.NaN,
            detail instanceof byte[] bytes ? unpack(bytes) : detail,
            quality == null ? Quality.GOOD : Quality.valueOf(quality));
  }

  private static double[] unpack(byte[] bytes) {
    double[] numbers = new double[bytes.length / Double.BYTES];
    ByteBuffer.wrap(bytes).asDoubleBuffer().get(numbers);
    return numbers;
  }

  /** A point's detail as it is stored. */
  static @Nullable Object pack(@Nullable Object detail) {
    if (detail instanceof double[] numbers) {
      ByteBuffer bytes = ByteBuffer.allocate(numbers.length * Double.BYTES);
      bytes.asDoubleBuffer().put(numbers);
      return bytes.array();
    }
    return detail;
  }
}
