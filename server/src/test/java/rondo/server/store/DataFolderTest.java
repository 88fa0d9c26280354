package rondo.server.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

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

  @Test
  void aFileOfAnotherVersionOrKindIsRefusedAndKept(@TempDir Path path) throws Exception {
    try (var data = DataFolder.open(path.resolve("odd ?#% name"))) {
      Path file = data.path().resolve("a.db");
      Database.open(file, 2, SCHEMA).close();
      Database.open(file, 2, SCHEMA).close();
      byte[] before = Files.readAllBytes(file);
      assertThatThrownBy(() -> Database.open(file, 1, SCHEMA)).hasMessageContaining("format 2");
      assertThat(file).hasBinaryContent(before);

      Files.writeString(file, "not a database ".repeat(100));
      assertThatThrownBy(() -> Database.open(file, 2, SCHEMA))
          .hasMessageContaining("not a database");
      assertThat(file).hasContent("not a database ".repeat(100));
    }
  }
}
