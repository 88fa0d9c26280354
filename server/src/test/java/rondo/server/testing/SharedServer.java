package rondo.server.testing;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import rondo.config.Yaml;
import rondo.server.app.Lifetime;
import rondo.server.app.Server;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.plc.Plc;

/**
 * One whole server in this process, on real ports and the wall clock. It takes seconds to start, so
 * tests share it, and each leaves it in control.
 */
public final class SharedServer {
  private static final String SERVER =
      """
      opcua: {port: 0}
      web: {port: 0}
      security: {anonymous: operate}
      devices:
        plc: {driver: modbus, host: 127.0.0.1, port: %d, scan: 20ms, timeout: 30s}
      tags:
        Temp: {device: plc, address: "input:2", type: float32}
        Spare: {initial: 0}
        Valve: {device: plc, address: "holding:0", type: float32, range: [0, 100], fail_safe: 5}
        Target: {range: [0, 100], initial: 60}
      loops:
        main: {period: 50ms, shed_after: 9999, start_mode: auto, controller: {type: puppet}}
      """;

  private static SharedServer running;

  public final FakePlc device = new FakePlc();
  public final Plc plc;
  public final Server server;

  /** What a reload finds in {@code server.yaml}. */
  public volatile String file = SERVER.formatted(device.port());

  private final HttpClient client = HttpClient.newHttpClient();
  private final String site;

  private SharedServer() throws IOException {
    Path folder = Files.createTempDirectory(Path.of("target"), "shared-server");
    var clock = new SystemClock();
    plc = new Plc(Yaml.parse(file, "server.yaml"), folder, clock, clock);
    server = new Server(plc, device, Lifetime.OnSignal.CUT_SHORT, clock);
    List<String> urls = server.serve(folder, folder, () -> Yaml.parse(file, "server.yaml"));
    site = urls.get(0).replaceFirst("Page +", "");
  }

  public static synchronized SharedServer get() throws IOException {
    if (running == null) {
      running = new SharedServer();
    }
    return running;
  }

  /** A POST, in whose JSON ' stands for ", or with no JSON a GET. Gives the body. */
  public String http(String path, String json) throws IOException, InterruptedException {
    var request = HttpRequest.newBuilder(URI.create(site + path));
    if (!json.isEmpty()) {
      request
          .header("Content-Type", "application/json")
          .POST(HttpRequest.BodyPublishers.ofString(json.replace('\'', '"')));
    }
    return client.send(request.build(), HttpResponse.BodyHandlers.ofString()).body();
  }
}
