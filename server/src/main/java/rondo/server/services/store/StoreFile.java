package rondo.server.services.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/**
 * A SQLite file whose format has a version, with one writer, and readers that never hold it up.
 * Never use it from a loop's thread.
 */
public final class StoreFile {
  private static final int MAX_READERS = 2;
  private static final int BUSY_TIMEOUT_MS = 2000;

  /** What is done in one transaction. */
  public interface Work {
    void on(Sql db) throws SQLException;
  }

  private final Path file;
  private final int version;
  private final List<String> schema;
  private final Semaphore readers = new Semaphore(MAX_READERS, true);
  private @Nullable Sql writer;

  public StoreFile(Path file, int version, List<String> schema) {
    this.file = file;
    this.version = version;
    this.schema = schema;
  }

  public Path path() {
    return file;
  }

  /** Commits all of the work or none. After a failure, the next call opens the file afresh. */
  public synchronized void write(Work work) throws IOException {
    try {
      if (writer == null) {
        writer = open();
        writer.number("PRAGMA journal_size_limit = 16000000");
      }
      Sql db = writer;
      db.run("BEGIN IMMEDIATE");
      work.on(db);
      db.run("COMMIT");
    } catch (SQLException e) {
      close();
      throw failure(e);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Moves all that was committed from the journal into the file itself. */
  public synchronized void checkpoint() throws IOException {
    try {
      if (writer != null) {
        writer.number("PRAGMA wal_checkpoint(PASSIVE)");
      }
    } catch (SQLException e) {
      close();
      throw failure(e);
    }
  }

  /** Any thread may read, from any process. A file that was never made has nothing to read. */
  public void read(Work work) throws IOException {
    if (Files.notExists(file)) {
      return;
    }
    readers.acquireUninterruptibly();
    try (Sql db = open()) {
      db.run("BEGIN");
      work.on(db);
    } catch (SQLException e) {
      throw failure(e);
    } finally {
      readers.release();
    }
  }

  /** A commit on it has reached the disk when it returns. A damaged file is left as it is. */
  private Sql open() throws SQLException {
    var config = new SQLiteConfig();
    config.setBusyTimeout(BUSY_TIMEOUT_MS);
    var db = new Sql(config.createConnection("jdbc:sqlite:" + file.toUri()));
    try {
      long found = db.number("PRAGMA user_version");
      if (found == 0 && db.number("SELECT count(*) FROM sqlite_schema") == 0) {
        db.run("BEGIN");
        for (String sql : schema) {
          db.run(sql);
        }
        db.run("PRAGMA user_version = " + version);
        db.run("COMMIT");
      } else if (found != version) {
        throw new SQLException(
            "it has format " + found + ", and this release reads only format " + version);
      }
      db.number("PRAGMA journal_mode = WAL");
      db.run("PRAGMA synchronous = FULL");
      return db;
    } catch (SQLException e) {
      db.close();
      throw e;
    }
  }

  private IOException failure(SQLException e) {
    return new IOException(file + ": " + e.getMessage(), e);
  }

  public synchronized void close() {
    try {
      if (writer != null) {
        writer.close();
      }
    } catch (SQLException e) {
      // What was committed is safe, and nothing more can be done for the rest.
    }
    writer = null;
  }
}
