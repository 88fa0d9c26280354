package rondo.server.services.retention;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An empty file beside {@code state.db}, whose name says whether that can be trusted. It takes no
 * room, so it can still be renamed on a full disk.
 */
final class Witness {
  static final String WHOLE = "state.whole";

  private final Path whole;
  private final Path inDoubt;
  private @Nullable Boolean shown;

  Witness(Path folder) {
    whole = folder.resolve(WHOLE);
    inDoubt = folder.resolve("state.in-doubt");
  }

  /** Why a store that was read without a fault may yet lack something. */
  Optional<String> objection(boolean isEmpty) {
    if (Files.exists(inDoubt)) {
      return Optional.of("the store failed in an earlier run");
    }
    return isEmpty && Files.exists(whole)
        ? Optional.of(StateFile.NAME + " is missing or empty")
        : Optional.empty();
  }

  /** If even this fails, it is tried again at the next call. */
  void show(boolean isWhole) {
    Path name = isWhole ? whole : inDoubt;
    Path other = isWhole ? inDoubt : whole;
    if (shown == null || shown != isWhole) {
      try {
        if (Files.exists(other)) {
          Files.move(other, name, StandardCopyOption.ATOMIC_MOVE);
        } else {
          var unused = name.toFile().createNewFile();
        }
        shown = isWhole;
      } catch (IOException e) {
        shown = null;
      }
    }
  }
}
