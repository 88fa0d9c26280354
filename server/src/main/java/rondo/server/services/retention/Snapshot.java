package rondo.server.services.retention;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sqlite.SQLiteConfig;
import rondo.config.ConfigException;
import rondo.server.services.store.DataFolder;

/** Copies a data folder, while its server runs or not. The copy is itself a data folder. */
public final class Snapshot {
  private static final int BUSY_TIMEOUT_MS = 10_000;

  /**
   * Locks, drafts, the witness of a sound store, SQLite's journals and unpacked library, and a
   * volume's own folder.
   */
  private static final Pattern PASSING =
      Pattern.compile(
          "(users\\.)?lock|state\\.whole|\\..*\\.tmp|.*\\.db-(wal|shm|journal)|sqlite-.*sqlitejdbc.*|lost\\+found");

  private Snapshot() {}

  /** Makes the folder {@code copy}, for its owner alone. It appears whole or not at all. */
  public static void take(Path data, Path copy) throws IOException {
    if (Stream.of("lock", "users.yaml", StateFile.NAME)
        .noneMatch(name -> Files.exists(data.resolve(name)))) {
      throw new ConfigException(data, "this is not a server's data folder");
    }
    if (Files.exists(copy, LinkOption.NOFOLLOW_LINKS)) {
      throw new ConfigException(copy, "it exists already; name a new folder");
    }
    Path parent = requireNonNull(copy.toAbsolutePath().getParent());
    Path existing = parent;
    while (!Files.exists(existing)) {
      existing = requireNonNull(existing.getParent());
    }
    if (existing.toRealPath().startsWith(data.toRealPath())) {
      throw new ConfigException(copy, "it is inside the data folder; name one elsewhere");
    }
    Path draft = Files.createTempDirectory(Files.createDirectories(parent), ".unfinished-");
    try {
      copyFolder(data, draft);
      Files.move(draft, copy, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException | RuntimeException e) {
      DataFolder.delete(draft);
      throw e;
    }
    sync(parent);
  }

  private static void copyFolder(Path from, Path to) throws IOException {
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(
            readable(from), file -> !PASSING.matcher(file.getFileName().toString()).matches())) {
      for (Path file : files) {
        Path copy = to.resolve(file.getFileName());
        if (Files.isDirectory(file)) {
          copyFolder(file, Files.createDirectory(copy));
        } else if (Files.isRegularFile(file) && file.toString().endsWith(".db")) {
          copyDatabase(readable(file), copy);
        } else if (Files.isRegularFile(file)) {
          copyFile(readable(file), copy);
        }
      }
    }
    sync(to);
  }

  private static Path readable(Path file) {
    if (!Files.isReadable(file) && Files.exists(file)) {
      throw new ConfigException(file, "cannot be read; run this as the server's user");
    }
    return file;
  }

  private static void copyFile(Path file, Path copy) throws IOException {
    try {
      sync(Files.copy(file, copy, StandardCopyOption.COPY_ATTRIBUTES));
    } catch (NoSuchFileException e) {
      // The server has just dropped an old rejected certificate.
    }
  }

  /**
   * The newest commits are in the write-ahead log, which a plain copy would miss or tear. This is
   * one read transaction, which holds up no writer, and it keeps the file's format whatever that
   * is.
   */
  private static void copyDatabase(Path file, Path copy) throws IOException {
    var config = new SQLiteConfig();
    config.setReadOnly(true);
    config.setBusyTimeout(BUSY_TIMEOUT_MS);
    try (Connection connection = config.createConnection("jdbc:sqlite:" + file.toUri());
        PreparedStatement vacuum = connection.prepareStatement("VACUUM INTO ?")) {
      vacuum.setString(1, copy.toUri().toString());
      vacuum.execute();
    } catch (SQLException e) {
      throw new IOException(
          "cannot copy " + file + ", so no backup was made: " + e.getMessage(), e);
    }
    sync(copy);
  }

  private static void sync(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      channel.force(true);
    }
  }
}
