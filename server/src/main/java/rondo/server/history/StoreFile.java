package rondo.server.history;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import rondo.server.store.Database;

/** A SQLite file with one writer, and readers that never hold it up. */
final class StoreFile {
  private static final int MAX_READERS = 2;

  /** What is done in one transaction. */
  interface Work {
    void on(Sql db) throws SQLException;
  }

  private final Path file;
  private final int version;
  private final List<String> schema;
  private final Semaphore readers = new Semaphore(MAX_READERS, true);
  private @Nullable Sql writer;

  StoreFile(Path file, int version, List<String> schema) {
    this.file = file;
    this.version = version;
    this.schema = schema;
  }

  Path path() {
    return file;
  }

  /** Commits all of the work or none. After a failure, the next call opens the file afresh. */
  synchronized void write(Work work) throws IOException {
    try {
      if (writer == null) {
        writer = new Sql(Database.open(file, version, schema));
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

  /** Any thread may read, from any process. A file that was never made has nothing to read. */
  void read(Work work) throws IOException {
    if (Files.notExists(file)) {
      return;
    }
    readers.acquireUninterruptibly();
    try (var db = new Sql(Database.open(file, version, schema))) {
      db.run("BEGIN");
      work.on(db);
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
        writer.close();
      }
    } catch (SQLException e) {
      // What was committed is safe, and nothing more can be done for the rest.
    }
    writer = null;
  }
}
