package rondo.server.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.runtime.command.Role;
import rondo.server.services.login.Users;
import rondo.server.testing.NodeScript;
import rondo.server.testing.Rondo;

/** The operator page and the report, in a real Chromium. */
class PageTest {
  private static final String PASSWORD = "correct horse battery";

  @TempDir Path folder;

  private static void assumeBrowser() throws Exception {
    NodeScript.assumeInstalled();
    boolean installed =
        System.getenv("CHROMIUM") != null
            || new ProcessBuilder("sh", "-c", "command -v chromium").start().waitFor() == 0;
    assumeTrue(installed || System.getenv("CI") != null, "Chromium is not installed");
  }

  private static HttpResponse<String> send(String url, String json, String... headers) {
    var request =
        HttpRequest.newBuilder(URI.create(url)).header("Content-Type", "application/json");
    if (headers.length > 0) {
      request.headers(headers);
    }
    if (json != null) {
      request.POST(HttpRequest.BodyPublishers.ofString(json));
    }
    return HttpClient.newHttpClient()
        .sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
        .join();
  }

  @Test
  @Tag("long")
  void anOperatorWorksAShiftUntilTheServerStops() throws Exception {
    new Users(folder).add("olga", Role.OPERATOR, PASSWORD);
    try (var plant = new Rondo("plant", Rondo.RFR, "--modbus-port", "0");
        var server =
            new Rondo(
                "serve",
                Rondo.RFR,
                "--data",
                folder.toString(),
                "--modbus-port",
                plant.await("127.0.0.1:(\\d+)"),
                "--opcua-port",
                "0",
                "--http-port",
                "0",
                "--set",
                "server.devices.plc.timeout=20s",
                "--set",
                "server.tags.TemperatureLimit={alarms: {hi: 700}, description: '<img src=x onerror=alert(1)>'}")) {
      String url = server.await("Page +(http://\\S+)");
      aSessionIsForThisSiteAloneAndEndsAtLogout(url);
      assumeBrowser();
      NodeScript.run("operate-page.js", url, PASSWORD, String.valueOf(server.handle().pid()));
      assertThat(server.exitStatus()).isZero();
    }
  }

  private static void aSessionIsForThisSiteAloneAndEndsAtLogout(String url) {
    String setCookie =
        send(url + "api/login", "{\"user\": \"olga\", \"password\": \"" + PASSWORD + "\"}")
            .headers()
            .firstValue("Set-Cookie")
            .orElseThrow();
    assertThat(setCookie).contains("HttpOnly", "SameSite=Strict");
    String cookie = setCookie.substring(0, setCookie.indexOf(';'));
    String write = "{\"path\": \"Tags.TemperatureLimit\", \"value\": 673}";
    assertThat(send(url + "api/write", write, "Cookie", cookie).statusCode()).isEqualTo(200);
    assertThat(
            send(url + "api/write", write, "Cookie", cookie, "Origin", "http://127.0.0.1:1")
                .statusCode())
        .isEqualTo(403);
    assertThat(send(url + "api/demo/pace", "{\"speed\": 2}", "Cookie", cookie).statusCode())
        .isEqualTo(404);
    assertThat(send(url + "api/history?path=x&from=2027-01-02&to=2027-01-01", null).statusCode())
        .isEqualTo(400);
    assertThat(send(url + "page/..%2fx.js", null).statusCode()).isEqualTo(404);
    send(url + "api/logout", "{}", "Cookie", cookie);
    assertThat(send(url + "api/write", write, "Cookie", cookie).statusCode()).isEqualTo(401);
    assertThat(send(url + "api/audit", null, "Cookie", cookie).statusCode()).isEqualTo(401);
  }

  @Test
  @Tag("long")
  void aNewcomerDisturbsTheDemoAndOpensAReport() throws Exception {
    assumeBrowser();
    Main.commandLine()
        .execute(
            "simulate",
            Rondo.RFR,
            "--scenario",
            "load-steps",
            "--scenario",
            "load-steps-linearised",
            "--set",
            "scenario.duration=5min",
            "--out",
            folder.toString());
    try (var demo =
        new Rondo(
            "demo", Rondo.RFR, "--opcua-port", "0", "--http-port", "0", "--modbus-port", "0")) {
      NodeScript.run(
          "steer-demo.js",
          demo.await("Page +(http://\\S+)"),
          folder.resolve("report.html").toString());
      assertThat(demo.stop()).isZero();
    }
  }
}
