package rondo.server.tools.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.api.Address;
import rondo.server.platform.time.SystemClock;

/**
 * Prints a server's live heap, threads and open files each minute, while faults and clients come
 * and go. It runs only with {@code -Dbenchmark}, and only on Linux.
 */
@EnabledIfSystemProperty(named = "benchmark", matches = ".*")
@Timeout(value = 2, unit = TimeUnit.DAYS)
class SoakBenchmark {
  private static final int MINUTES = Integer.getInteger("minutes", 20);
  private static final Duration PERIOD = Duration.ofMillis(100);
  private static final Load LOAD = new Load(100, PERIOD, PERIOD, Duration.ZERO, null, List.of());

  @TempDir Path folder;
  private final SystemClock clock = new SystemClock();
  private final HttpClient http = HttpClient.newHttpClient();
  private final int httpPort = new Address("HTTP", "", "127.0.0.1", 0).verified().port();
  private EchoDevice device;
  private ServerProcess server;

  @Test
  void soak() throws Exception {
    device = new EchoDevice(LOAD.loops(), clock);
    configure(0);
    server = new ServerProcess(DeadlineBenchmark.RONDO, folder);
    try (var unusedDevice = device;
        var unusedServer = server;
        var steady = new Subscriber(server.opcUaUrl(), LOAD)) {
      steady.subscribe();
      long startNs = clock.nowNs();
      int round = 0;
      for (int minute = 1; minute <= MINUTES; minute++) {
        while (clock.nowNs() < startNs + TimeUnit.MINUTES.toNanos(minute)) {
          visit(++round);
          disturb(round);
        }
        assertThat(device.latencyUs.getIntervalHistogram().getTotalCount()).isPositive();
        assertThat(steady.notifications.sumThenReset()).isPositive();
        System.out.printf(
            "minute %2d: %4d clients, heap %.1f MB, %d threads, %d open files, %s resident%n",
            minute, round, liveMegabytes(), count("task"), count("fd"), resident());
      }
      System.out.println("warnings: " + server.warnings());
    }
  }

  /** Loops shed as usual and come back by themselves. Each edition retunes one of them. */
  private void configure(int edition) throws IOException {
    Files.writeString(
        folder.resolve("server.yaml"),
        LOAD.serverYaml(device.port())
            .replace("web: {port: 0}", "web: {port: " + httpPort + "}")
            .replaceAll("shed_after: \\d+", "resume: auto")
            .replaceFirst("integral_time: \\w+", "integral_time: " + (1000 + edition) + "d"));
  }

  /** One OPC UA client in five, and every reader of the event stream, vanishes without a word. */
  private void visit(int round) throws Exception {
    var visitor = new Subscriber(server.opcUaUrl(), LOAD);
    visitor.subscribe();
    try (var stream = new Socket(InetAddress.getLoopbackAddress(), httpPort)) {
      String request = "GET /api/stream HTTP/1.1\r\nHost: 127.0.0.1:" + httpPort + "\r\n\r\n";
      stream.getOutputStream().write(request.getBytes(UTF_8));
      assertThat(new String(stream.getInputStream().readNBytes(12), UTF_8)).endsWith("200");
      for (String route :
          List.of("/metrics", "/api/tags", "/api/alarms", "/api/history?path=Tags.In1")) {
        var uri = URI.create("http://127.0.0.1:" + httpPort + route);
        var reply =
            http.send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.discarding());
        assertThat(reply.statusCode()).as(route).isEqualTo(200);
      }
      Thread.sleep(1000);
    }
    if (round % 5 == 0) {
      visitor.client.getTransport().disconnect().join();
    } else {
      visitor.close();
    }
  }

  private void disturb(int round) throws Exception {
    switch (round % 12) {
      case 0, 6 -> device.hangUp();
      case 3 -> {
        configure(round);
        signal("HUP");
      }
      case 9 -> {
        signal("STOP");
        Thread.sleep(1000);
        signal("CONT");
      }
      default -> {}
    }
  }

  private void signal(String name) throws Exception {
    run("kill", "-" + name, String.valueOf(server.process.pid()));
  }

  private double liveMegabytes() throws Exception {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    String classes = run(jcmd, String.valueOf(server.process.pid()), "GC.class_histogram");
    return Long.parseLong(classes.replaceAll("(?s).*\nTotal +\\d+ +(\\d+).*", "$1")) / 1e6;
  }

  private String resident() throws IOException {
    return Files.readString(Path.of("/proc/" + server.process.pid(), "status"))
        .replaceAll("(?s).*VmRSS:\\s*(\\d+ kB).*", "$1");
  }

  private long count(String entries) throws IOException {
    try (Stream<Path> all = Files.list(Path.of("/proc/" + server.process.pid(), entries))) {
      return all.count();
    }
  }

  private static String run(String... command) throws Exception {
    Process process = new ProcessBuilder(command).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).isZero();
    return output;
  }
}
