package rondo.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.services.history.Events;
import rondo.server.services.history.Span;
import rondo.server.testing.FakePlc;
import rondo.server.testing.Issuer;
import rondo.server.testing.NodeScript;
import rondo.server.testing.Rondo;

/** A server as SCADA meets it: node-opcua and an HTTP client, before and after a crash. */
class ScadaTest {
  private static final String SERVER =
      """
      version: 1
      opcua: {port: 0}
      web: {port: 0}
      devices:
        plc: {driver: modbus, host: 127.0.0.1, port: %d, scan: 100ms, timeout: 20s}
      tags:
        Temp: {device: plc, address: "input:0", type: float32, range: [0, 400], alarms: {hi: 250}}
        Valve: {device: plc, address: "holding:0", type: float32, range: [0, 100], fail_safe: 5}
        Target: {range: [0, 400], initial: 60}
        Level: {unit: "%%", range: [0, 100], initial: 10, alarms: {hi: 80, hihi: 90}}
        Spare: {range: [0, 10], initial: 1}
        Old: {range: [0, 10], initial: 1}
      loops:
        main:
          period: 200ms
          bind: {measurement: Temp, setpoint: Target, output: Valve}
          controller: {type: pid, gain: 1}
      """;

  @TempDir Path folder;

  /** Runs a command on the data folder in this process, and gives its status and output. */
  private String rondo(String input, String... arguments) {
    var all = new ArrayList<>(List.of(arguments));
    all.addAll(List.of("--data", folder.resolve("data").toString()));
    var output = new StringWriter();
    InputStream terminal = System.in;
    System.setIn(new ByteArrayInputStream(input.getBytes(UTF_8)));
    try {
      int status =
          Main.commandLine()
              .setOut(new PrintWriter(output, true))
              .setErr(new PrintWriter(output, true))
              .execute(all.toArray(String[]::new));
      return status + " " + output;
    } finally {
      System.setIn(terminal);
    }
  }

  private void drive(Rondo server, String script, Map<String, String> environment)
      throws IOException, InterruptedException {
    try {
      NodeScript.run(
          environment,
          script,
          server.await("(opc.tcp://\\S+)"),
          server.await("(https?://\\S+)/metrics"),
          folder.toString());
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + "\n" + server.output(), e);
    }
  }

  @Test
  @Tag("long")
  void rolesAlarmsHistoryAndAuditHoldAcrossACrash() throws Exception {
    NodeScript.assumeInstalled();
    for (String role : List.of("viewer", "operator", "engineer")) {
      assertThat(rondo(role + "-päss word\r\n", "user", "add", role, role)).startsWith("0 Added");
    }
    Path certificate = folder.resolve("data/pki/own/certificate.pem");
    try (var device = new FakePlc()) {
      Files.writeString(folder.resolve("server.yaml"), SERVER.formatted(device.port()));
      try (var server = new Rondo("serve", folder.toString())) {
        var trusted =
            CompletableFuture.supplyAsync(
                () -> {
                  String thumbprint = server.await("rondo cert trust (\\w+)");
                  assertThat(rondo("", "cert", "list")).contains("rejected  " + thumbprint);
                  return rondo("", "cert", "trust", thumbprint.substring(0, 8));
                });
        drive(server, "scada-first-run.js", Map.of());
        assertThat(trusted.join()).startsWith("0 trusted");
        assertThat(server.output()).doesNotContain("päss", "not the password", "Binding", "ERROR");
      }
      String issued = Files.readString(certificate);
      try (var server =
          new Rondo(
              "serve",
              folder.toString(),
              "--set",
              "server.security.anonymous=none",
              "--set",
              "server.opcua.security_modes=sign-and-encrypt",
              "--set",
              "server.web.tls=true")) {
        drive(server, "scada-second-run.js", Map.of("NODE_EXTRA_CA_CERTS", certificate.toString()));
        assertThat(server.stop()).as(server.output()).isZero();
      }
      assertThat(certificate).hasContent(issued);
    }
    try (var export = new Rondo("export", "audit", "--data", folder.resolve("data").toString())) {
      assertThat(export.exitStatus()).isZero();
      assertThat(export.output())
          .contains(
              "operator,\"OPC UA from 127.0.0.1\",write,Tags.Level,10,85,accepted,",
              "viewer,\"HTTP from 127.0.0.1\",write,Tags.Target,50,50,refused,\"needs the role operator\"",
              "\"active, unacknowledged\",\"active, acknowledged\",accepted,\"'=seen\"",
              "viewer,\"OPC UA from 127.0.0.1\",login,,,,refused,\"wrong name or password\"",
              "it is not trusted",
              "\"command line\",\"user add\",operator,,operator,accepted",
              "\"cert trust\"")
          .doesNotContain("päss");
    }
  }

  @Test
  void aSiteIsToldOfAnAuthorityWithNoListUntilItToleratesThat() throws Exception {
    Path authority = Issuer.write(folder.resolve("plant.pem"), Issuer.root("plant").certificate());
    assertThat(rondo("", "cert", "trust", authority.toString()))
        .startsWith("0 trusted")
        .contains("warning: ", "has no revocation list");
    Files.writeString(folder.resolve("server.yaml"), SERVER.formatted(502));
    assertThat(rondo("", "check", folder.toString()))
        .startsWith("0 warning: ")
        .contains("CN=plant", "add no-revocation-list to opcua.tolerate");
    assertThat(
            rondo(
                "",
                "check",
                folder.toString(),
                "--set",
                "server.opcua.tolerate=no-revocation-list"))
        .startsWith("0 ")
        .doesNotContain("revocation");
  }

  @Test
  void theUserCommandNamesEachMistakeAndChangesNothing() throws IOException {
    assertThat(rondo("long enough\n", "user", "add", "ana", "viewer")).startsWith("0");
    assertThat(rondo("long enough\n", "user", "add", "ana", "engineer")).contains("already a user");
    assertThat(rondo("short\n", "user", "add", "bo", "viewer")).startsWith("2").contains("8 to");
    assertThat(rondo("long enough\n", "user", "add", "bo", "operater")).contains("'operator'?");
    assertThat(rondo("long enough\n", "user", "add", "a\"b", "viewer")).startsWith("2");
    assertThat(rondo("", "user", "remove", "anna")).contains("did you mean 'ana'");
    assertThat(rondo("", "user", "list").strip()).isEqualTo("0 viewer    ana");
    assertThat(rondo("", "user", "role", "ana", "operator")).startsWith("0");
    assertThat(rondo("", "user", "list")).contains("operator  ana");
    assertThat(rondo("", "cert", "trust", "0123456789")).startsWith("2");
    assertThat(rondo("", "user")).startsWith("2");
    assertThat(rondo("", "user", "remove", "ana")).startsWith("0");

    var trail = new ArrayList<String>();
    new Events(folder.resolve("data"))
        .audit(
            Span.ALL, one -> trail.add(one.action() + ": " + one.before() + " > " + one.after()));
    assertThat(trail)
        .containsExactly(
            "user add:  > viewer", "user role: viewer > operator", "user remove: operator > ");
  }
}
