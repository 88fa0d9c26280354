package rondo.server.services.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataFolderTest {
  private static final List<String> SCHEMA = List.of("CREATE TABLE t (x)");

  @Test
  void oneServerAtATimeHasTheFolder(@TempDir Path path) throws Exception {
    try (var first = DataFolder.open(path)) {
      assertThatThrownBy(() -> DataFolder.open(first.path()))
          .hasMessageContaining("another server");
    }
    DataFolder.open(path).close();
  }

  private static void open(Path file, int version) throws IOException {
    var store = new StoreFile(file, version, SCHEMA);
    store.write(db -> {});
    store.close();
  }

  @Test
  void aFileOfAnotherVersionOrKindIsRefusedAndKept(@TempDir Path path) throws Exception {
    try (var data = DataFolder.open(path.resolve("odd ?#% name"))) {
      Path file = data.path().resolve("a.db");
      open(file, 2);
      open(file, 2);
      byte[] before = Files.readAllBytes(file);
      assertThatThrownBy(() -> open(file, 1)).hasMessageContaining("format 2");
      assertThat(file).hasBinaryContent(before);

      Files.writeString(file, "not a database ".repeat(100));
      assertThatThrownBy(() -> open(file, 2)).hasMessageContaining("not a database");
      assertThat(file).hasContent("not a database ".repeat(100));
    }
  }
}
