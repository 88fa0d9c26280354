package rondo.server.services.scada;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import rondo.config.Yaml;
import rondo.server.api.Address;
import rondo.server.api.opcua.OpcUaEndpoint;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.time.Agent;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.ManualClock;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;
import rondo.server.runtime.task.Scheduler;
import rondo.server.services.history.History;
import rondo.server.services.history.HistoryWriter;
import rondo.server.services.history.Span;
import rondo.server.testing.NodeScript;

/** Prints the speed of subscriptions and history. It runs only with {@code -Dbenchmark}. */
@EnabledIfSystemProperty(named = "benchmark", matches = ".*")
class ScadaBenchmark {
  private static final int TAGS = 10_000;
  private static final long SLICE_NS = 40_000_000;
  private static final int DAY_SECONDS = 86_400;

  @TempDir Path data;
  private final SystemClock realTime = new SystemClock();

  private static long cpuNs() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }

  private static double heapMegabytes() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
  }

  /** Changes each tag once a second of plant time, and commits as often as the server does. */
  private void record(int tagCount, int seconds, int changesPerCommit) {
    var clock = new ManualClock(1_800_000_000_000L);
    var table = new TagTable(clock);
    List<Tag> tags =
        IntStream.range(0, tagCount)
            .mapToObj(i -> table.add(TagSpec.of("Tags.T" + i, TagSpec.Type.NUMBER, "", "")))
            .toList();
    var random = new SplittableRandom(1);
    long changes = 0;
    long wallNs = realTime.nowNs();
    long cpuNs = cpuNs();
    try (var writer =
        new HistoryWriter(new History(data), table, clock, Duration.ofDays(30), 1L << 40)) {
      writer.flush();
      for (int second = 1; second <= seconds; second++) {
        clock.advanceTo(second * 1_000_000_000L);
        for (Tag tag : tags) {
          tag.set(random.nextDouble());
          if (++changes % changesPerCommit == 0) {
            writer.flush();
          }
        }
      }
    }
    assertThat(table.get("Stores.history.Lost").value()).isZero();
    System.out.printf(
        "%d values of %d tags: %.0f a second, %.0f a CPU second, %d MB%n",
        changes,
        tagCount,
        changes * 1e9 / (double) (realTime.nowNs() - wallNs),
        changes * 1e9 / (double) (cpuNs() - cpuNs),
        data.resolve("history.db").toFile().length() / 1_000_000);
  }

  @Test
  void writing() {
    record(TAGS, 120, 10_000);
  }

  @Test
  void reading() throws IOException {
    record(116, DAY_SECONDS, 100_000);
    for (int i = 0; i < 5; i++) {
      long wallNs = realTime.nowNs();
      long cpuNs = cpuNs();
      assertThat(new History(data).read("Tags.T" + 20 * i, Span.ALL, Integer.MAX_VALUE))
          .hasSize(DAY_SECONDS + 1);
      System.out.printf(
          "a day of one tag: %.0f ms, %.0f ms of CPU%n",
          (realTime.nowNs() - wallNs) / 1e6, (cpuNs() - cpuNs) / 1e6);
    }
  }

  private Plc plc() {
    var yaml =
        new StringBuilder(
            """
            loops:
              fast: {period: 100ms, start_mode: auto, controller: {type: pid, gain: 1}}
            tags:
              measurement: {initial: 1}
              setpoint: {initial: 2}
              output: {range: [0, 100], initial: 0}
            """);
    IntStream.range(0, TAGS).forEach(i -> yaml.append("  T" + i + ": {initial: 0}\n"));
    return new Plc(Yaml.parse(yaml.toString(), "benchmark"), data, realTime, realTime);
  }

  private OpcUaEndpoint serve(ScadaServices scada, Address address) {
    Instant now = Instant.ofEpochMilli(realTime.epochMillis());
    ServerIdentity identity = ServerIdentity.of(data, List.of("127.0.0.1"), now);
    return new OpcUaEndpoint(scada, address, identity, data, realTime);
  }

  /** Each tag changes five times a second, a fifth of them every 40 ms. */
  @Test
  void subscribing() throws Exception {
    Plc plc = plc();
    List<Tag> tags =
        plc.table().all().stream().filter(tag -> tag.path().startsWith("Tags.T")).toList();
    Address address = new Address("OPC UA", "", "127.0.0.1", 0).verified();
    long[] slice = {0};
    Agent plant =
        () -> {
          int first = (int) (slice[0] % 5) * TAGS / 5;
          tags.subList(first, first + TAGS / 5).forEach(tag -> tag.set(tag.value() + 1));
          return ++slice[0] * SLICE_NS;
        };
    try (var scada = new ScadaServices(plc, Commands.Retainer.NONE, data, realTime);
        var unusedServer = serve(scada, address);
        var unusedLoops = new Scheduler(plc);
        var changing = new AgentThread("plant", realTime, plant)) {
      slice[0] = realTime.nowNs() / SLICE_NS;
      changing.start();
      Duration cpu = ProcessHandle.current().info().totalCpuDuration().orElseThrow();
      long wallNs = realTime.nowNs();
      NodeScript.run("scada-load.js", address.url("opc.tcp", "127.0.0.1"), "subscribe");
      cpu = ProcessHandle.current().info().totalCpuDuration().orElseThrow().minus(cpu);
      System.out.printf(
          "50,000 changes a second, none lost, on %.2f of a core; %s overruns in %s runs; %s history values lost%n",
          (double) cpu.toNanos() / (double) (realTime.nowNs() - wallNs),
          plc.table().get("Loops.fast.Timing.Overruns").value(),
          plc.table().get("Loops.fast.Timing.Runs").value(),
          plc.table().get("Stores.history.Lost").value());
    }
  }

  @Test
  void reconnecting() throws Exception {
    Address address = new Address("OPC UA", "", "127.0.0.1", 0).verified();
    try (var scada = new ScadaServices(plc(), Commands.Retainer.NONE, data, realTime);
        var unused = serve(scada, address)) {
      for (int done = 500; done <= 2000; done += 500) {
        NodeScript.run("scada-load.js", address.url("opc.tcp", "127.0.0.1"), "reconnect");
        System.out.printf("heap after %d connections: %.1f MB%n", done, heapMegabytes());
      }
    }
  }
}
