package rondo.server.services.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import rondo.config.ConfigException;

/**
 * Where one server keeps what outlives it. The lock is the operating system's, so it ends with the
 * process however that ends.
 */
public final class DataFolder implements AutoCloseable {
  /** Closing a second channel to a lock file would drop this process's lock on it. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private static final String LIBRARY_FOLDER = "org.sqlite.tmpdir";
  private static final boolean LIBRARY_PLACED = System.getProperty(LIBRARY_FOLDER) != null;

  private final Path path;
  private final FileChannel lock;
  private final boolean temporary;

  private DataFolder(Path path, FileChannel lock, boolean temporary) {
    this.path = path;
    this.lock = lock;
    this.temporary = temporary;
  }

  /** The folder of a configuration that is served without {@code --data}. */
  public static Path defaultFor(Path configuration) {
    return configuration.resolve("data");
  }

  /**
   * Makes the folder if need be, and locks it.
   *
   * @throws ConfigException if that cannot be done, or another server has it
   */
  public static DataFolder open(Path path) {
    try {
      return lock(Files.createDirectories(path).toRealPath(), false);
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  /** An empty folder that is deleted on closing. */
  public static DataFolder temporary() {
    try {
      return lock(Files.createTempDirectory("rondo-data").toRealPath(), true);
    } catch (IOException e) {
      throw unusable(Path.of(System.getProperty("java.io.tmpdir")), e);
    }
  }

  private static DataFolder lock(Path path, boolean temporary) throws IOException {
    if (!HELD.add(path)) {
      throw taken(path);
    }
    try {
      FileChannel channel =
          FileChannel.open(
              path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (channel.tryLock() == null) {
        channel.close();
        throw taken(path);
      }
      unpackLibraryIn(path);
      return new DataFolder(path, channel, temporary);
    } catch (IOException | RuntimeException e) {
      HELD.remove(path);
      throw e;
    }
  }

  /**
   * The driver unpacks its native library at each start, and a killed server leaves that copy
   * behind. In a locked folder, old copies are known to be unused.
   */
  private static void unpackLibraryIn(Path lockedFolder) throws IOException {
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

  private static ConfigException taken(Path path) {
    return new ConfigException(
        path,
        "another server is using this data folder; stop it, or give this one its own with --data");
  }

  private static ConfigException unusable(Path path, IOException e) {
    return new ConfigException(
        path, "cannot be the data folder (" + reason(e) + "); name another with --data");
  }

  /** Why a file could not be written. Java gives no words for the two commonest causes. */
  public static String reason(Exception e) {
    String reason = e instanceof FileSystemException failed ? failed.getReason() : e.getMessage();
    return Objects.requireNonNullElse(reason, "a file is in the way, or permission is missing");
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() throws IOException {
    lock.close();
    HELD.remove(path);
    if (temporary) {
      delete(path);
    }
  }

  /** Deletes a folder with all that is in it. */
  public static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    }
  }
}
