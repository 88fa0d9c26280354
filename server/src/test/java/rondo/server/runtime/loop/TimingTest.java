package rondo.server.runtime.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.concurrent.CompletableFuture;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.tag.ChangeQueue;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc;
import rondo.server.testing.Rondo;

class TimingTest {
  private Bench bench;

  private Bench start(String... overrides) {
    bench = new Bench(overrides);
    return bench;
  }

  @AfterEach
  void stop() {
    bench.close();
  }

  private double overruns() {
    return bench.loop.tags().overruns.value();
  }

  @Test
  void aLateLoopRunsOnceThenReturnsToItsGrid() {
    start().run(0).skip(3500).settle();
    assertThat(bench.puppet().steps).isEqualTo(2);
    assertThat(overruns()).isEqualTo(2);
    assertThat(bench.loop.tags().latenessMs.value()).isEqualTo(500);
    assertThat(bench.loop.runDue()).isEqualTo(4_000_000_000L);
  }

  @Test
  void aStepOfTheWallClockDisturbsNoLoopAndTimestampsFollowIt() {
    start().run(0);
    for (long epochMillis : new long[] {1_000_000_000_000L, 4_000_000_000_000L}) {
      bench.clock.setEpochMillis(epochMillis);
      assertThat(bench.run(2000).status()).isEqualTo("In control");
      assertThat(bench.tag("Tags.Temp").sample().epochMillis()).isEqualTo(epochMillis + 2000);
    }
    assertThat(bench.puppet().steps).isEqualTo(5);
    assertThat(overruns()).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Held", "Valve"})
  void theSteadyScanOfAPidAllocatesNothing(String output) {
    start(
            "devices.plc.stale_after=1d",
            "tags.Held={range: [0, 100], fail_safe: 0, rate_limit: 1, initial: 0}",
            "loops.main.controller={type: pid, gain: 1, integral_time: 9s, derivative_time: 1s}",
            "loops.main.bind={measurement: Temp, setpoint: Target, output: " + output + "}",
            "tags.Go={device: plc, address: 'input:20', type: bool}",
            "tags.Beat={device: plc, address: 'holding:9', type: uint16, range: [0, 9]}",
            "loops.main={permit: Go, heartbeat: Beat, trips: {Temp: {above: 300}}, checks: {Temp: {rate: 1, frozen: 1d}}}")
        .device
        .inputs
        .putShort(40, (short) 1);
    bench.run(2000).loop.keepState();
    ChangeQueue<Tag> observer = bench.plc.table().observe(1000);
    bench.plc.table().all().forEach(tag -> observer.watch(tag, tag));
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int sample = 0; sample < 5000; sample++) {
      bench.skip(1000).loop.supervise();
      bench.loop.runDue();
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(5000);
    assertThat(bench.status()).isEqualTo("In control");
    assertThat(bench.loop.tags().runs.value()).isEqualTo(5003);
  }

  @Test
  void aStepThatEndsAfterTheStopCannotBringAutoBack() {
    start("loops.main={resume: auto, shed_after: 1}").puppet().during =
        scan -> bench.loop.stop("the server is stopping");
    assertThat(bench.run(3000).mode()).isEqualTo(Mode.SHED);
    assertThat(bench.device.writes).containsExactly(5f);
  }

  @Test
  void autoIsNotGrantedWhileAStepIsStuck() {
    start().loop.stallNextStep(Duration.ofSeconds(8));
    assertThat(bench.run(4000).request(Mode.AUTO).run(1000).mode()).isEqualTo(Mode.SHED);
    assertThat(bench.status()).contains("still busy");
    assertThat(bench.run(4000).device.writes).startsWith(5f, 60f);
  }

  @Test
  void aLateResultIsNeverWrittenAndThreeShed() {
    start("loops.main.deadline=200ms").puppet().during = scan -> bench.skip(300);
    assertThat(bench.settle().status())
        .isEqualTo("Holding: the step ran past its deadline of 200ms");
    bench.skip(700).settle().skip(700).settle();
    assertThat(bench.mode()).isEqualTo(Mode.SHED);
    assertThat(bench.device.writes).containsExactly(5f);
  }

  @Test
  void aResultThatCannotLeaveByItsDeadlineIsDropped() {
    start("loops.main.deadline=200ms").plc.devices().get(0).scan();
    bench.loop.runDue();
    assertThat(bench.skip(300).settle().device.writes).isEmpty();
    assertThat(bench.run(700).status())
        .isEqualTo("Holding: Valve was not written: it could not be sent in time");
  }

  @Test
  void aResultIsDroppedIfTheModeChangedWhileItWasComputed() {
    start().puppet().during = scan -> bench.request(Mode.MANUAL).request(Mode.AUTO);
    assertThat(bench.settle().device.writes).isEmpty();
  }

  @Test
  void aWaitingWriteIsCancelledByOff() {
    start().plc.devices().get(0).scan();
    bench.loop.runDue();
    assertThat(bench.request(Mode.OFF).run(100).device.writes).isEmpty();
  }

  @Test
  void aStuckStepIsShedByTheWatchdogAndBlocksNoCommand() {
    var entered = new CompletableFuture<Boolean>();
    var released = new CompletableFuture<Boolean>();
    start().puppet().during =
        scan -> {
          entered.complete(true);
          released.join();
        };
    Device device = bench.plc.devices().get(0);
    device.scan();
    CompletableFuture<Long> stuck = CompletableFuture.supplyAsync(bench.loop::runDue);
    entered.join();
    bench.skip(3000);
    device.scan();
    bench.loop.supervise();
    device.flush();
    assertThat(bench.status()).startsWith("Shed: the controller is still busy");
    bench.request(Mode.MANUAL).write("Tags.Valve", 77);
    released.complete(true);
    stuck.join();
    device.flush();
    assertThat(bench.device.writes).containsExactly(5f, 77f);
  }

  @Test
  void aTriggeredLoopStepsOncePerChangeAndShedsWhenItStops() {
    start("loops.main.trigger=Count").run(700).count(1).run(1200).count(2).run(100);
    assertThat(bench.puppet().steps).isEqualTo(3);
    bench.run(1400);
    assertThat(overruns()).isZero();
    assertThat(bench.run(100).status())
        .isEqualTo("Holding: the trigger Count has stopped changing");
    assertThat(bench.run(1900).mode()).isEqualTo(Mode.AUTO);
    assertThat(bench.run(100).mode()).isEqualTo(Mode.SHED);
    assertThat(bench.device.writes).containsExactly(60f, 60f, 60f, 5f);
  }

  @Test
  void aTimeTriggersAtEachMultipleAndOnResetAndMayRest() {
    var seen = new ArrayList<Double>();
    start("loops.main.trigger={tag: Count, every: 1s}").puppet().during =
        scan -> {
          seen.add(bench.tag("Tags.Count").value());
          if (seen.size() == 3) {
            scan.rest();
          }
        };
    assertThat(bench.count(0.25).settle().loop.runDue()).isEqualTo(750_000_000L);
    DoubleStream.of(0.5, 0.99, 1, 1.5, 2.1).forEach(time -> bench.count(time).run(100));
    bench.run(20_000).count(0).run(100);
    assertThat(seen).containsExactly(0.25, 1.0, 2.1, 0.0);
    assertThat(overruns()).isZero();
    assertThat(bench.run(4000).mode()).isEqualTo(Mode.SHED);
  }

  @Test
  void aStepWaitsForInputsThatAreOlderThanItsTrigger() {
    try (var other = new FakePlc()) {
      start(
              "devices.other={driver: modbus, host: 127.0.0.1, port: " + other.port() + "}",
              "tags.Temp.device=other",
              "loops.main.trigger=Count")
          .run(0);
      var seen = new ArrayList<Double>();
      bench.puppet().during = scan -> seen.add(scan.value(bench.puppet().measurement));
      other.inputs.putFloat(4, 321);
      bench.count(1).skip(100).plc.devices().get(0).scan();
      bench.loop.runDue();
      assertThat(seen).isEmpty();
      bench.settle();
      assertThat(seen).containsExactly(321.0);
    }
  }

  @Test
  void theSchedulerKeepsOneLoopRunningWhileAnotherIsStuck() {
    var released = new CompletableFuture<Boolean>();
    start(
        "tags.Other={initial: 0, range: [0, 100]}",
        "loops.second={period: 1s, start_mode: auto, bind: {Valve: Other}, controller: {type: puppet}}");
    bench.puppet().during = scan -> released.join();
    Loop second = bench.plc.loops().get(1);
    bench.plc.devices().get(0).scan();
    try (var unused = bench.schedule()) {
      Rondo.eventually(() -> bench.loop.samples() == 1 && second.tags().runs.value() == 1);
      for (int samples = 2; samples <= 4; samples++) {
        long expected = samples;
        bench.skip(1000);
        Rondo.eventually(() -> second.samples() == expected);
      }
      Rondo.eventually(() -> bench.valve() == 5);
      assertThat(second.tags().overruns.value()).isZero();
    } finally {
      released.complete(true);
    }
  }
}
