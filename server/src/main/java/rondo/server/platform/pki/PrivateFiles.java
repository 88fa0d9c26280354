package rondo.server.platform.pki;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.UserPrincipal;
import java.util.Objects;

/** Files that only their owner may read, and that a crash leaves whole. */
public final class PrivateFiles {
  private PrivateFiles() {}

  public static void write(Path file, String text) throws IOException {
    Path folder = createFolder(file.resolveSibling("."));
    Path draft = Files.createTempFile(folder, ".", ".tmp"); // readable by its owner alone
    try {
      try (var channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
        ByteBuffer bytes = UTF_8.encode(text);
        while (bytes.hasRemaining()) {
          channel.write(bytes);
        }
        channel.force(true);
      }
      handOver(draft);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Makes an empty file, unless there is one. */
  public static void create(Path file) throws IOException {
    if (file.toFile().createNewFile()) {
      handOver(file);
    }
  }

  static Path createFolder(Path path) throws IOException {
    Path folder = path.toAbsolutePath().normalize();
    if (Files.notExists(folder)) {
      createFolder(Objects.requireNonNull(folder.getParent()));
      handOver(Files.createDirectories(folder));
    }
    return folder;
  }

  /** What an administrator makes must stay usable by the account that runs the server. */
  private static void handOver(Path file) throws IOException {
    UserPrincipal owner = Files.getOwner(file.resolveSibling("."));
    UserPrincipal maker = Files.getOwner(file);
    if (maker.getName().equals("root") && !maker.equals(owner)) {
      Files.setOwner(file, owner);
    }
  }

  /** Text that changes whenever the file does. */
  public static String stamp(Path file) {
    try {
      BasicFileAttributes is = Files.readAttributes(file, BasicFileAttributes.class);
      return file + " " + is.fileKey() + " " + is.lastModifiedTime() + " " + is.size();
    } catch (IOException e) {
      return "";
    }
  }
}
