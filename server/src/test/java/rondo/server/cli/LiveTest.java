package rondo.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import rondo.server.testing.FakePlc;
import rondo.server.testing.NodeScript;
import rondo.server.testing.Rondo;

/** The long-running commands, as real processes with clients that are not Milo. */
class LiveTest {
  private static HttpResponse<String> get(String url) {
    return HttpClient.newHttpClient()
        .sendAsync(
            HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString())
        .join();
  }

  @Test
  @Tag("long")
  void nodeOpcUaOperatesTheDemoAndNoSimulatorIsLeftBehind() throws Exception {
    NodeScript.assumeInstalled();
    try (var demo =
        new Rondo(
            "demo",
            Rondo.RFR,
            "--scenario",
            "high-inlet",
            "--speed",
            "400",
            "--opcua-port",
            "0",
            "--http-port",
            "0",
            "--modbus-port",
            "0")) {
      NodeScript.run("operate-demo.js", demo.await("(opc.tcp://\\S+)"));
      demo.await("\\d+s  rfr: .* HeaterPower \\S+ W");
      ProcessHandle simulator = demo.handle().children().findFirst().orElseThrow();
      demo.handle().destroyForcibly();
      Rondo.eventually(() -> simulator.info().command().isEmpty());
    }
  }

  @Test
  void serveControlsThePlantOnTheWallClockAndLeavesItFailSafe() throws Exception {
    // Reversals every half second keep the test short; a busy machine may miss some, but must not
    // shed.
    try (var plant =
        new Rondo(
            "plant", Rondo.RFR, "--modbus-port", "0", "--set", "plant.parameters.half_cycle=0.5")) {
      String port = plant.await("127.0.0.1:(\\d+)");
      try (var server =
          new Rondo(
              "serve",
              Rondo.RFR,
              "--modbus-port",
              port,
              "--opcua-port",
              "0",
              "--http-port",
              "0",
              "--set",
              "server.loops.rfr={period: 0.5s, shed_after: 1000, controller: {parameters: {half_cycle: 0.5}}}",
              "--set",
              "server.devices.plc.timeout=20s")) {
        String web = server.await("(http://\\S+)/health");
        Rondo.eventually(
            () ->
                Pattern.compile("rondo_loop_runs_total\\{loop=\"rfr\"} ([3-9]|\\d\\d)")
                    .matcher(get(web + "/metrics").body())
                    .find());
        assertThat(get(web + "/metrics").body())
            .contains(
                "rondo_loop_actual_mode{loop=\"rfr\"} 3.0",
                "rondo_device_connected{device=\"plc\"} 1.0",
                "rondo_loop_step_seconds_bucket",
                "rondo_loop_lateness_seconds_count",
                "rondo_loop_overruns_total");
        assertThat(get(web + "/health").statusCode()).isEqualTo(200);
        if (Files.isDirectory(Path.of("../node_modules"))) {
          NodeScript.run("read-only.js", server.await("(opc.tcp://\\S+)"));
        }
        assertThat(server.stop()).as(server.output()).isZero();
      }
      try (var socket = new Socket(InetAddress.getLoopbackAddress(), Integer.parseInt(port))) {
        socket.getOutputStream().write(HexFormat.of().parseHex("000100000006010300000004"));
        ByteBuffer reply = ByteBuffer.wrap(socket.getInputStream().readNBytes(17));
        assertThat(List.of(reply.getFloat(9), reply.getFloat(13))).containsExactly(0f, 0.85f);
      }
    }
  }

  @Test
  void aPortInUseIsNamedBeforeTheDeviceIsTouched() throws Exception {
    try (var device = new FakePlc();
        var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        var server =
            new Rondo(
                "serve",
                Rondo.RFR,
                "--modbus-port",
                "" + device.port(),
                "--http-port",
                "0",
                "--opcua-port",
                "" + taken.getLocalPort())) {
      assertThat(server.exitStatus()).isEqualTo(2);
      assertThat(server.output())
          .startsWith("OPC UA port " + taken.getLocalPort())
          .contains("--opcua-port")
          .hasLineCount(1);
      assertThat(device.requests).isEmpty();
    }
  }

  @Test
  void theLauncherSaysInOneLineThatJavaIsMissing() throws Exception {
    var builder = new ProcessBuilder("../rondo", "--help").redirectErrorStream(true);
    builder.environment().put("JAVA_HOME", "no-such-jdk");
    Process launcher = builder.start();
    assertThat(new String(launcher.getInputStream().readAllBytes(), UTF_8))
        .startsWith("rondo: Java not found")
        .hasLineCount(1);
    assertThat(launcher.waitFor()).isEqualTo(2);
  }
}
