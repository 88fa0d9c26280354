package rondo.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.runtime.command.Role;
import rondo.server.services.login.Users;
import rondo.server.testing.Rondo;

class BackupTest {
  @TempDir Path folder;

  private Rondo serve(Path data) throws IOException {
    Files.writeString(
        folder.resolve("server.yaml"),
        "version: 1\nsecurity: {anonymous: none}\ntags: {Goal: {initial: 500}}\n");
    return new Rondo(
        "serve", folder.toString(), "--data=" + data, "--opcua-port=0", "--http-port=0");
  }

  /** The exit status, and what it said. */
  private static String backup(Path data, Path out) {
    var said = new StringWriter();
    int status =
        Main.commandLine()
            .setOut(new PrintWriter(said))
            .setErr(new PrintWriter(said, true))
            .execute("backup", "--data=" + data, "--out=" + out);
    return status + " " + said;
  }

  /** A POST, or with no JSON a GET. */
  private static String ask(Rondo server, String path, String json) {
    byte[] login = "ana:open sesame".getBytes(UTF_8);
    var request =
        HttpRequest.newBuilder(URI.create(server.await("(http://\\S+)/health") + path))
            .header("Authorization", "Basic " + Base64.getEncoder().encodeToString(login))
            .header("Content-Type", "application/json")
            .method(json.isEmpty() ? "GET" : "POST", HttpRequest.BodyPublishers.ofString(json));
    return HttpClient.newHttpClient()
        .sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
        .join()
        .body();
  }

  private static void database(Path file, int version) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file.toUri());
        Statement statement = connection.createStatement()) {
      statement.execute("CREATE TABLE later (value REAL)");
      statement.execute("PRAGMA user_version = " + version);
    }
  }

  @Test
  @Tag("long")
  void aRunningServersBackupRestoresValuesUsersHistoryAuditAndIdentity() throws Exception {
    Path data = folder.resolve("data");
    Path copy = folder.resolve("my backups/it's 100%?");
    new Users(data).add("ana", Role.OPERATOR, "open sesame");
    try (var server = serve(data)) {
      ask(server, "/api/write", "{\"path\": \"Tags.Goal\", \"value\": 612.5}");
      Rondo.eventually(() -> ask(server, "/api/history.csv", "").contains("612.5"));
      assertThat(data.resolve("state.db-wal")).isNotEmptyFile();
      assertThat(backup(data, copy)).startsWith("0 Copied");
      assertThat(ask(server, "/api/write", "{\"path\": \"Tags.Goal\", \"value\": 733.5}"))
          .contains("\"accepted\":true");
    }
    assertThat(copy.toFile().list())
        .containsExactlyInAnyOrder("state.db", "history.db", "events.db", "users.yaml", "pki");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(copy)))
        .isEqualTo("rwx------");

    try (var server = serve(copy)) {
      assertThat(ask(server, "/api/tags?path=Tags.Goal", "")).contains("612.5");
      assertThat(ask(server, "/api/audit.csv", "")).contains("612.5").doesNotContain("733.5");
      assertThat(ask(server, "/api/history.csv", "")).contains("612.5").doesNotContain("733.5");
      assertThat(server.output()).doesNotContain("ERROR");
    }
    assertThat(copy.resolve("pki/own/certificate.pem"))
        .hasSameTextualContentAs(data.resolve("pki/own/certificate.pem"));
  }

  @Test
  void aBackupThatCannotBeMadeSaysWhyAndLeavesNothing() throws Exception {
    Path data = Files.createDirectory(folder.resolve("data"));
    Path out = folder.resolve("out");
    assertThat(backup(data, out)).startsWith("2").contains("not a server's data folder");
    database(data.resolve("state.db"), 1);
    assertThat(backup(data, folder)).startsWith("2").contains("exists already");
    assertThat(backup(data, data.resolve("a/b"))).startsWith("2").contains("inside the data");
    Files.writeString(data.resolve("history.db"), "damaged ".repeat(100));
    assertThat(backup(data, out)).startsWith("1").contains("history.db", "no backup was made");
    assertThat(folder.toFile().list()).containsExactly("data");
    assertThat(data.toFile().list()).containsExactlyInAnyOrder("state.db", "history.db");
  }

  @Test
  @Tag("long")
  void aLaterReleasesFilesAreRefusedByNameAndLeftUntouched() throws Exception {
    Path later = Files.createDirectory(folder.resolve("later"));
    List<String> names = List.of("state.db", "history.db", "events.db");
    for (String name : names) {
      database(later.resolve(name), 99);
    }
    Path data = folder.resolve("data");
    assertThat(backup(later, data)).startsWith("0");
    var before = new HashMap<String, byte[]>();
    for (String name : names) {
      before.put(name, Files.readAllBytes(data.resolve(name)));
    }
    try (var server = serve(data)) {
      names.forEach(name -> server.await(name + ".*format 99, and this release reads only"));
      server.await("/health");
      server.stop();
    }
    before.forEach((name, bytes) -> assertThat(data.resolve(name)).hasBinaryContent(bytes));

    Files.writeString(data.resolve("users.yaml"), "version: 2\ngroups: {}\n");
    assertThatThrownBy(() -> new Users(data))
        .hasMessageContainingAll("users.yaml", "this release reads only version 1");
  }
}
