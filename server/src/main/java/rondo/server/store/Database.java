package rondo.server.store;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.sqlite.SQLiteConfig;

/** Opens SQLite files whose format has a version. Never call it from a loop's thread. */
public final class Database {
  private static final String LIBRARY_FOLDER = "org.sqlite.tmpdir";
  private static final boolean LIBRARY_PLACED = System.getProperty(LIBRARY_FOLDER) != null;
  private static final int BUSY_TIMEOUT_MS = 2000;

  private Database() {}

  /**
   * A connection in auto-commit, on which a commit has reached the disk when it returns. A new file
   * gets {@code schema}.
   *
   * @throws SQLException if the file is damaged or has another version; it is then left as it is
   */
  public static Connection open(Path file, int version, List<String> schema) throws SQLException {
    var config = new SQLiteConfig();
    config.setBusyTimeout(BUSY_TIMEOUT_MS);
    Connection connection = config.createConnection("jdbc:sqlite:" + file.toUri());
    try (Statement statement = connection.createStatement()) {
      int found = number(statement, "PRAGMA user_version");
      boolean isNew = found == 0 && number(statement, "SELECT count(*) FROM sqlite_schema") == 0;
      if (!isNew && found != version) {
        throw new SQLException(
            "it has format " + found + ", and this release reads only format " + version);
      }
      if (isNew) {
        statement.execute("BEGIN");
        for (String sql : schema) {
          statement.execute(sql);
        }
        statement.execute("PRAGMA user_version = " + version);
        statement.execute("COMMIT");
      }
      statement.execute("PRAGMA journal_mode = WAL");
      statement.execute("PRAGMA synchronous = FULL");
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
    return connection;
  }

  private static int number(Statement statement, String query) throws SQLException {
    try (ResultSet row = statement.executeQuery(query)) {
      return row.next() ? row.getInt(1) : 0;
    }
  }

  /**
   * The driver unpacks its native library at each start, and a killed server leaves that copy
   * behind. In a locked folder, old copies are known to be unused.
   */
  static void unpackLibraryIn(Path lockedFolder) throws IOException {
    if (LIBRARY_PLACED) {
      return;
    }
    try (DirectoryStream<Path> copies =
        Files.newDirectoryStream(lockedFolder, "sqlite-*sqlitejdbc*")) {
      for (Path copy : copies) {
        Files.deleteIfExists(copy);
      }
    }
    System.setProperty(LIBRARY_FOLDER, lockedFolder.toString());
  }
}
