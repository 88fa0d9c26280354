package rondo.server.tools.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.tag.Mode;

/**
 * Prints how {@code ./rondo bench} compares with {@code cyclictest}, which runs beside it in the
 * same seconds, and how long a restart takes. It runs only with {@code -Dbenchmark}.
 */
@EnabledIfSystemProperty(named = "benchmark", matches = ".*")
@Timeout(value = 30, unit = TimeUnit.MINUTES)
class DeadlineBenchmark {
  static final List<String> RONDO = List.of("../rondo");
  private static final int PAIRS = Integer.getInteger("pairs", 5);
  private static final int SECONDS = 15;
  private static final int HISTOGRAM_US = 200_000;

  @TempDir Path folder;

  private record Pair(JsonNode rondo, Figures.Spread cyclictestMs) {
    double of(String path) {
      return rondo.at(path).asDouble();
    }
  }

  private Pair pair(String options, int priority) throws Exception {
    String prioritised = priority == 0 ? "" : " --priority " + priority;
    Process bench =
        start("../rondo bench --json --duration %ss %s%s".formatted(SECONDS, options, prioritised));
    assertThat(bench.errorReader(UTF_8).lines().anyMatch(line -> line.startsWith("Measuring")))
        .isTrue();
    Figures.Spread cyclictest = cyclictest(prioritised);
    JsonNode figures = new ObjectMapper().readTree(bench.getInputStream());
    assertThat(bench.waitFor()).isZero();
    System.out.println(options + prioritised + ": " + figures + " " + cyclictest);
    return new Pair(figures, cyclictest);
  }

  private static Process start(String command) throws IOException {
    return new ProcessBuilder(command.split(" ", -1)).start();
  }

  private Figures.Spread cyclictest(String priority) throws Exception {
    Path file = folder.resolve("histogram");
    Process process =
        start(
            "cyclictest --quiet --default-system --interval 10000 --duration %s --histogram %s --histfile %s%s"
                .formatted(SECONDS, HISTOGRAM_US, file, priority));
    assertThat(process.waitFor()).isZero();
    var us = new Histogram(3);
    for (String line : Files.readAllLines(file)) {
      String[] words = line.strip().split("\\s+", -1);
      if (words[0].matches("\\d+") && Long.parseLong(words[1]) > 0) {
        us.recordValueWithCount(Long.parseLong(words[0]), Long.parseLong(words[1]));
      } else if (line.startsWith("# Max Latencies") && Long.parseLong(words[3]) >= HISTOGRAM_US) {
        us.recordValue(Long.parseLong(words[3]));
      }
    }
    return Figures.Spread.of(us);
  }

  private static <T> void show(String what, List<T> runs, ToDoubleFunction<T> figure) {
    double[] all = runs.stream().mapToDouble(figure).sorted().toArray();
    System.out.printf(
        "  %-40s %9.3f  (%.3f to %.3f)%n", what, all[all.length / 2], all[0], all[all.length - 1]);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 50})
  void lateness(int priority) throws Exception {
    var pairs = new ArrayList<Pair>();
    while (pairs.size() < PAIRS) {
      pairs.add(pair("--loops 1 --period 10ms --computation 2s", priority));
    }
    show("median, ms", pairs, pair -> pair.of("/lateness_ms/median"));
    show("median of cyclictest, ms", pairs, pair -> pair.cyclictestMs.median());
    show("ratio", pairs, pair -> pair.of("/lateness_ms/median") / pair.cyclictestMs.median());
    show("p99, ms", pairs, pair -> pair.of("/lateness_ms/p99"));
    show("p99 of cyclictest, ms", pairs, pair -> pair.cyclictestMs.p99());
    show("ratio", pairs, pair -> pair.of("/lateness_ms/p99") / pair.cyclictestMs.p99());
    showOverruns(pairs);
  }

  private static void showOverruns(List<Pair> pairs) {
    show("overruns", pairs, pair -> pair.of("/overruns"));
    show("overruns while starting", pairs, pair -> pair.of("/early_overruns"));
    show("worst lateness, ms", pairs, pair -> pair.of("/lateness_ms/worst"));
    show("worst of cyclictest, ms", pairs, pair -> pair.cyclictestMs.worst());
  }

  @Test
  void scale() throws Exception {
    var hundred = new ArrayList<Pair>();
    var thousand = new ArrayList<Pair>();
    while (hundred.size() < PAIRS) {
      hundred.add(pair("--loops 100 --settle 20s", 0));
      thousand.add(pair("--loops 1000 --settle 20s", 0));
    }
    for (List<Pair> pairs : List.of(hundred, thousand)) {
      System.out.println(pairs.get(0).rondo.get("loops") + " loops");
      for (String figure :
          List.of(
              "/cpu_cores",
              "/resident_megabytes",
              "/lateness_ms/median",
              "/lateness_ms/p99",
              "/latency_ms/median",
              "/first_output_seconds")) {
        show(figure, pairs, pair -> pair.of(figure));
      }
      showOverruns(pairs);
    }
  }

  /**
   * The first start makes the data folder, and is not counted. Each server is killed outright. Its
   * loops shed as usual, which shows whether they get through the rest of the start.
   */
  @ParameterizedTest
  @CsvSource({"1, 100", "1, 10", "1000, 100"})
  void restart(int loops, int periodMs) throws Exception {
    var clock = new SystemClock();
    Duration period = Duration.ofMillis(periodMs);
    var load = new Load(loops, period, period, Duration.ZERO, null, List.of());
    var seconds = new ArrayList<Double>();
    while (seconds.size() <= PAIRS) {
      try (var device = new EchoDevice(load.loops(), clock)) {
        Files.writeString(
            folder.resolve("server.yaml"),
            load.serverYaml(device.port()).replaceAll("shed_after: \\d+", "shed_after: 3"));
        long startNs = clock.nowNs();
        try (var server = new ServerProcess(RONDO, folder)) {
          seconds.add((device.firstWriteNs.get(5, TimeUnit.MINUTES) - startNs) / 1e9);
          server.opcUaUrl();
          double answersSeconds = (clock.nowNs() - startNs) / 1e9;
          try (var client = new Subscriber(server.opcUaUrl(), load)) {
            System.out.printf(
                "%d at %d ms: OPC UA after %.1f s, %d overruns, %d loops shed%n",
                loops,
                periodMs,
                answersSeconds,
                client.total("Timing.Overruns"),
                client.total("ActualMode") - (long) loops * Mode.AUTO.number());
          }
          server.process.destroyForcibly().waitFor();
        }
      }
    }
    show("restart to the first move, s", seconds.subList(1, seconds.size()), time -> time);
  }
}
