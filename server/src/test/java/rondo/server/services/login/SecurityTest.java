package rondo.server.services.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.Records;
import rondo.server.api.Address;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.pki.TrustList;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.command.Anonymous;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.plc.ServerConfig;

class SecurityTest {
  private static final Instant NOW = Instant.parse("2027-01-01T00:00:00Z");
  private static final String PASSWORD = "correct horse";

  @TempDir Path data;
  private final ManualClock clock = new ManualClock(0);
  private final List<String> heard = new ArrayList<>();

  private Logins logins() throws IOException {
    new Users(data).add("ana", Role.OPERATOR, PASSWORD);
    return new Logins(
        new Users(data), clock, (caller, why) -> heard.add(caller.name() + " " + why));
  }

  private static String attempt(Logins logins, String password, String address) {
    try {
      return logins.logIn("ana", password, "test", address).role().label();
    } catch (LoginRefused e) {
      return "wait " + e.waitSeconds();
    }
  }

  @Test
  void failedLoginsSlowDownThatAddressAlone() throws IOException {
    Logins logins = logins();
    assertThat(attempt(logins, PASSWORD, "a")).isEqualTo("operator");
    for (int i = 0; i < 3; i++) {
      assertThat(attempt(logins, "guess", "a")).isEqualTo("wait 0");
    }
    assertThat(attempt(logins, PASSWORD, "a")).isEqualTo("wait 1");
    assertThat(attempt(logins, PASSWORD, "b")).isEqualTo("operator");
    clock.advanceTo(1_000_000_000L);
    assertThat(attempt(logins, "guess", "a")).isEqualTo("wait 0");
    assertThat(attempt(logins, PASSWORD, "a")).isEqualTo("wait 2");
    clock.advanceTo(3_000_000_000L);
    assertThat(attempt(logins, PASSWORD, "a")).isEqualTo("operator");
    assertThat(heard).hasSize(9);
  }

  @Test
  void anAddressThatTriesManyNamesMustWaitToo() {
    var backOff = new BackOff();
    IntStream.range(0, 20).forEach(i -> backOff.failed("a", "name" + i, 0));
    assertThat(backOff.waitNs("a", "another", 0)).isPositive();
    assertThat(backOff.waitNs("a", "another", Duration.ofMinutes(15).toNanos())).isZero();
  }

  @Test
  void aPassFollowsItsAccount() throws Exception {
    Logins logins = logins();
    Pass pass = logins.logIn("ana", PASSWORD, "test", "a");
    new Users(data).setRole("ana", Role.VIEWER);
    assertThat(logins.confirm("ana", PASSWORD, "test", "a").role()).isEqualTo(Role.VIEWER);
    assertThat(pass.role()).isEqualTo(Role.VIEWER);
    new Users(data).setPassword("ana", "something else");
    assertThat(attempt(logins, PASSWORD, "a")).isEqualTo("wait 0");
    assertThat(pass.role()).isEqualTo(Role.NONE);
  }

  @Test
  void hashesAreSaltedAndKeptPrivate() throws IOException {
    var users = new Users(data);
    users.add("no", Role.VIEWER, PASSWORD);
    users.add("007", Role.VIEWER, PASSWORD);
    var reread = new Users(data);
    assertThat(reread.find("no").hash()).isNotEqualTo(reread.find("007").hash());
    assertThat(Files.getPosixFilePermissions(data.resolve("users.yaml")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void theCertificateIsKeptUntilItLacksAName() throws Exception {
    ServerIdentity first = ServerIdentity.of(data, List.of("Plant.example", "::1"), NOW);
    assertThat(ServerIdentity.of(data, List.of("plant.example", "::1"), NOW).chain())
        .isEqualTo(first.chain());
    ServerIdentity second = ServerIdentity.of(data, List.of("192.0.2.7"), NOW);
    assertThat(second.applicationUri()).isEqualTo(first.applicationUri());
    assertThat(second.certificate().getSubjectAlternativeNames().toString())
        .contains("Plant.example", "192.0.2.7");

    Path file = ServerIdentity.certificateFile(data);
    Files.writeString(file, "damaged");
    assertThatThrownBy(() -> ServerIdentity.of(data, List.of(), NOW))
        .hasMessageContaining("certificate.pem: cannot be used");
    assertThat(file).hasContent("damaged");
  }

  @Test
  void trustMovesACertificateOutOfTheRejected() throws IOException {
    X509Certificate client = ServerIdentity.of(data.resolve("other"), List.of(), NOW).certificate();
    var server = new TrustList(data);
    assertThat(List.of(server.reject(client), server.reject(client))).containsExactly(true, false);
    new TrustList(data).trust(client);
    server.refresh();
    assertThat(server.snapshot().trusted()).containsExactly(client);
    assertThat(server.on(TrustList.Shelf.REJECTED)).isEmpty();
  }

  @Test
  void beyondLoopbackAllThatIsOpenMustBeAskedForByName() {
    String everywhere = "opcua: {bind: 0.0.0.0, hosts: plant.example%s}\nweb: {bind: '::'%s}\n";
    ServerConfig closed = Records.read(everywhere.formatted("", ""), ServerConfig.class);
    assertThat(closed.opcua().offered()).containsExactly(ServerConfig.Protection.SIGN_AND_ENCRYPT);
    assertThat(Address.advertised(closed.opcua()))
        .startsWith("plant.example")
        .doesNotContain("0.0.0.0");
    assertThat(closed.web().usesTls()).isTrue();
    assertThat(closed.anonymousAt(closed.opcua())).isEqualTo(Anonymous.NONE);
    assertThat(closed.anonymousAt(closed.web())).isEqualTo(Anonymous.NONE);

    ServerConfig open =
        Records.read(
            everywhere.formatted(", security_modes: [none]", ", tls: false")
                + "security: {anonymous: read}",
            ServerConfig.class);
    assertThat(open.opcua().offered()).containsExactly(ServerConfig.Protection.NONE);
    assertThat(open.web().usesTls()).isFalse();
    assertThat(open.anonymousAt(open.opcua())).isEqualTo(Anonymous.READ);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "opcua: {bind: 0.0.0.0}",
        "web: {bind: 127.0.0.1.example}",
        "web: {bind: 127.0.0.256}"
      })
  void anonymousWritingIsRefusedBeyondLoopback(String bind) {
    assertThatThrownBy(
            () -> Records.read(bind + "\nsecurity: {anonymous: operate}", ServerConfig.class))
        .hasMessageContaining("security.anonymous: operate is allowed only");
  }
}
