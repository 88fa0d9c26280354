package rondo.server.history;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import rondo.server.store.Database;

/** A SQLite file with one writer, and readers that never hold it up. */
final class StoreFile {
  private static final int MAX_READERS = 2;

  /** Work on a connection. */
  interface Work {
    void on(Connection connection) throws SQLException;
  }

  /** Takes one row. False ends the query. */
  interface Rows {
    boolean take(ResultSet row) throws SQLException;
  }

  private final Path file;
  private final int version;
  private final List<String> schema;
  private final Semaphore readers = new Semaphore(MAX_READERS, true);
  private @Nullable Connection writer;

  StoreFile(Path file, int version, List<String> schema) {
    this.file = file;
    this.version = version;
    this.schema = schema;
  }

  /** Commits all of the work or none. After a failure, the next call opens the file afresh. */
  synchronized void write(Work work) throws IOException {
    try {
      if (writer == null) {
        writer = Database.open(file, version, schema);
        run(writer, "PRAGMA cache_size = -16000");
        query(writer, "PRAGMA journal_size_limit = 16000000", row -> false);
      }
      Connection connection = writer;
      run(connection, "BEGIN IMMEDIATE");
      work.on(connection);
      run(connection, "COMMIT");
    } catch (SQLException e) {
      close();
      throw failure(e);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Any thread may read, from any process. A file that was never made has no rows. */
  void read(String sql, Rows rows, @Nullable Object... values) throws IOException {
    if (Files.notExists(file)) {
      return;
    }
    readers.acquireUninterruptibly();
    try (Connection connection = Database.open(file, version, schema)) {
      query(connection, sql, rows, values);
    } catch (SQLException e) {
      throw failure(e);
    } finally {
      readers.release();
    }
  }

  private IOException failure(SQLException e) {
    return new IOException(file + ": " + e.getMessage(), e);
  }

  synchronized void close() {
    try {
      if (writer != null) {
        writer.close(); // which rolls back whatever is unfinished
      }
    } catch (SQLException e) {
      // What was committed is safe, and nothing more can be done for the rest.
    }
    writer = null;
  }

  /** Gives the number of rows changed. */
  static int run(Connection connection, String sql, @Nullable Object... values)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      return bind(statement, values).executeUpdate();
    }
  }

  static void query(Connection connection, String sql, Rows rows, @Nullable Object... values)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql);
        ResultSet row = bind(statement, values).executeQuery()) {
      boolean more = true;
      while (more && row.next()) {
        more = rows.take(row);
      }
    }
  }

  /** The first value of a query; 0 if that is null. */
  static long number(Connection connection, String sql, @Nullable Object... values)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql);
        ResultSet row = bind(statement, values).executeQuery()) {
      return row.next() ? row.getLong(1) : 0;
    }
  }

  static PreparedStatement bind(PreparedStatement statement, @Nullable Object... values)
      throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }
}
