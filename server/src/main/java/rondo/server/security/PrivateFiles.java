package rondo.server.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;

/** Files that only their owner may read, and that a crash leaves whole. */
final class PrivateFiles {
  private PrivateFiles() {}

  static void write(Path file, String text) throws IOException {
    Path folder = Files.createDirectories(file.resolveSibling("."));
    Path draft = Files.createTempFile(folder, ".", ".tmp"); // readable by its owner alone
    try {
      try (var channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
        ByteBuffer bytes = UTF_8.encode(text);
        while (bytes.hasRemaining()) {
          channel.write(bytes);
        }
        channel.force(true);
      }
      // An administrator's change must stay readable by the account that runs the server.
      if (!Files.getOwner(draft).equals(Files.getOwner(folder))
          && Files.getOwner(draft).getName().equals("root")) {
        Files.setOwner(draft, Files.getOwner(folder));
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Text that changes whenever the file does. */
  static String stamp(Path file) {
    try {
      BasicFileAttributes is = Files.readAttributes(file, BasicFileAttributes.class);
      return file + " " + is.fileKey() + " " + is.lastModifiedTime() + " " + is.size();
    } catch (IOException e) {
      return "";
    }
  }
}
