package rondo.server.runtime.task;

import static org.assertj.core.api.Assertions.assertThat;
import static rondo.server.testing.Rondo.eventually;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.Example;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.Rehearsal;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Mode;
import rondo.server.testing.Bench;

class SchedulerTest {
  private Bench bench;

  @AfterEach
  void stop() {
    if (bench != null) {
      bench.close();
    }
  }

  private static String[] pids(String... periods) {
    return IntStream.range(0, periods.length)
        .boxed()
        .flatMap(
            i ->
                Stream.of(
                    "tags.Out%s={initial: 0, range: [0, 100]}".formatted(i),
                    "loops.shared%s={period: %s, start_mode: auto, bind: {measurement: Temp, setpoint: Target, output: Out%1$s}, controller: {type: pid, gain: 1}}"
                        .formatted(i, periods[i])))
        .toArray(String[]::new);
  }

  private static List<String> sharedThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.startsWith("loop-shared"))
        .sorted()
        .toList();
  }

  private boolean allHaveRun(String prefix, int runs) {
    return bench.plc.loops().stream()
        .filter(loop -> loop.name().startsWith(prefix))
        .allMatch(loop -> loop.tags().runs.value() == runs);
  }

  @Test
  void pidLoopsTimedAlikeShareAThreadThatAStuckLoopDoesNotDelay() {
    bench = new Bench(pids("1s", "1s", "1s", "500ms"));
    var released = new CompletableFuture<Boolean>();
    bench.puppet().during = scan -> released.join();
    try (var unused = bench.schedule()) {
      eventually(() -> allHaveRun("shared", 1));
      assertThat(sharedThreads()).containsExactly("loop-shared0", "loop-shared3");

      bench.reload("loops.shared0.controller.gain=2", "loops.shared3.period=2s");
      bench.skip(200);
      eventually(() -> allHaveRun("shared", 1));
      bench.skip(800);
      eventually(() -> allHaveRun("shared1", 2) && allHaveRun("shared2", 2));
      assertThat(bench.tag("Loops.shared1.Timing.Overruns").value()).isZero();
    } finally {
      released.complete(true);
    }
    eventually(() -> sharedThreads().isEmpty());
  }

  @Test
  void aSilentDeviceThatAReloadRemovesKeepsNoRebuiltLoopWaiting() throws IOException {
    try (var silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      bench =
          new Bench(
              "devices.dead={driver: modbus, host: 127.0.0.1, timeout: 60s, port: %s}"
                  .formatted(silent.getLocalPort()),
              "tags.Lost={device: dead, address: 'input:0', type: float32}");
      try (var unused = bench.schedule()) {
        CompletableFuture<Bench> reloaded;
        try (Socket asked = silent.accept()) {
          assertThat(asked.getInputStream().read()).isNotNegative();
          eventually(() -> bench.valve() == 60);
          reloaded =
              CompletableFuture.supplyAsync(
                  () ->
                      bench.reload(
                          "devices.dead=null",
                          "tags.Lost=null",
                          "loops.main.controller.factor=1.5"));
          eventually(() -> bench.valve() == 90);
          assertThat(reloaded).isNotDone();
        }
        reloaded.join();
      }
    }
  }

  @Test
  void loopsThatDoNotFitIntoASlowFirstPassJoinTheSameGridAPeriodLater() {
    bench = new Bench(pids(Collections.nCopies(40, "1s").toArray(String[]::new)));
    bench.plc.devices().get(0).scan();
    bench.puppet().during = scan -> bench.skip(scan.timeSeconds() == 0 ? 300 : 0);
    var task = new Task(bench.plc.loops(), CompletableFuture.completedFuture(true), bench.clock);

    assertThat(task.runDue()).isEqualTo(1_000_000_000L);
    assertThat(bench.plc.loops()).filteredOn(loop -> loop.samples() == 1).hasSize(25);
    assertThat(task.underWay).isNotDone();

    bench.skip(710).plc.devices().get(0).scan();
    assertThat(task.runDue()).isEqualTo(2_000_000_000L);
    assertThat(task.underWay).isDone();
    assertThat(bench.plc.loops())
        .allMatch(
            loop -> loop.tags().overruns.value() == 0 && loop.tags().latenessMs.value() == 10);
  }

  @Test
  void aLoopSaysThatItIsWarmingUpAndTakesControlOnlyAfterwards() {
    bench = new Bench();
    var warm = new CompletableFuture<Boolean>();
    var task = new Task(bench.plc.loops(), warm, bench.clock);
    task.runDue();
    bench.run(5300);

    assertThat(bench.status()).isEqualTo("Waiting: the controller is warming up");
    assertThat(bench.device.writes).isEmpty();
    assertThat(bench.loop.tags().overruns.value()).isZero();

    warm.complete(true);
    assertThat(task.runDue()).isEqualTo(6_300_000_000L);
    assertThat(bench.settle().mode()).isEqualTo(Mode.AUTO);
    assertThat(bench.device.writes).containsExactly(60f);
  }

  @Test
  void anOperatorHasManualWhileTheControllerWarmsUp() {
    bench = new Bench();
    new Task(bench.plc.loops(), new CompletableFuture<>(), bench.clock).runDue();

    assertThat(bench.run(100).request(Mode.MANUAL).write("Tags.Valve", 77).isAccepted()).isTrue();
    assertThat(bench.device.writes).containsExactly(77f);
  }

  @Test
  void theFirstMoveFollowsTheFirstScanAndNotAPeriodLater() {
    bench = new Bench("loops.main.period=1h");
    var task = new Task(bench.plc.loops(), CompletableFuture.completedFuture(true), bench.clock);
    task.runDue();
    assertThat(bench.loop.samples()).isZero();

    bench.skip(30).plc.devices().get(0).scan();
    task.runDue();
    bench.plc.devices().get(0).flush();
    assertThat(bench.device.writes).containsExactly(60f);
  }

  @Test
  void theWarmUpTouchesNeitherTheLoopsControllerNorThePlant() {
    bench = new Bench();
    bench.plc.warmUp();

    assertThat(bench.puppet().steps).isZero();
    assertThat(bench.device.writes).isEmpty();
  }

  /** A rehearsal that throws at once would warm nothing. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "rfr",
        "smb",
        "catofin",
        "batch",
        "bioreactor",
        "van-de-vusse",
        "cstr-series",
        "wood-berry"
      })
  void everyExampleCanBeRehearsed(String name) {
    Path folder = Path.of("..", "config", name);
    var clock = new ManualClock(0);
    Loop loop =
        new Plc(new Example(folder, null, List.of()).server(), folder, clock, clock).loops().get(0);
    long[] looks = {0};
    var stopwatch =
        new Clock() {
          @Override
          public long nowNs() {
            return 40_000_000 * looks[0]++;
          }

          @Override
          public long epochMillis() {
            return 0;
          }
        };

    Rehearsal.run(loop.configured().controller(), loop, stopwatch);
    assertThat(looks[0]).isEqualTo(26);
  }
}
