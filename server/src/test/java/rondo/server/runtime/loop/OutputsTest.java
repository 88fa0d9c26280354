package rondo.server.runtime.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import rondo.server.runtime.tag.Mode;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc;

/** Single cases through Modbus, beside what the fault simulation draws at random. */
class OutputsTest {
  private static final String PID =
      "loops.main={bind: {measurement: Temp, setpoint: Target, output: Valve}, controller: {type: pid, gain: 2, integral_time: 5s, derivative_time: 20s}}";

  @Test
  void pidForgetsWhatItsSensorDidWhileItWasShed() {
    try (var bench = new Bench(PID, "tags.Target.initial=200", "loops.main.on_shed=hold")) {
      bench.run(3000).temp(Double.NaN).run(5000).temp(230).write("Tags.Target", 230);
      bench.run(1000).request(Mode.AUTO).run(10_000);
      assertThat(bench.status()).isEqualTo("In control");
      assertThat(bench.device.writes)
          .allSatisfy(value -> assertThat(value).isCloseTo(30f, within(0.01f)));
    }
  }

  @Test
  void aFeedbackThatFailsHighPullsNoValveAlong() {
    try (var bench = new Bench(PID, "tags.Target.initial=200", "tags.Valve.readback=Spare")) {
      bench.device.inputs.putFloat(8, 30);
      bench.run(3000).device.inputs.putFloat(8, 100);
      assertThat(bench.run(30_000).status())
          .isEqualTo("In control; but Valve does not follow: Spare differs by over 5");
      assertThat(bench.device.writes).containsOnly(30f);
    }
  }

  @Test
  void aRegisterThatConfirmsAndIgnoresWritesIsReportedAndWindsNothingUp() {
    try (var bench = new Bench(PID, "tags.Target.initial=205")) {
      bench.device.behaviour = FakePlc.Behaviour.IGNORE_WRITES;
      for (int scan = 0; scan < 600; scan++) {
        bench.run(100).loop.supervise(); // between a write and the next scan
      }
      assertThat(bench.status()).endsWith("does not follow: its device differs by over 5");
      assertThat(bench.device.writes).allMatch(value -> value < 50);
    }
  }

  @Test
  void reloadsDoNotLetAStuckValveWindUp() {
    try (var bench = new Bench(PID, "tags.Target.initial=205", "tags.Valve.readback=Spare")) {
      bench.device.inputs.putFloat(8, 30);
      for (int edit = 1; edit <= 5; edit++) {
        bench.run(30_000).reload("loops.main.shed_after=" + edit);
      }
      assertThat(bench.device.writes).allMatch(value -> value < 50);
    }
  }

  @Test
  void aReadbackFarOutsideItsToleranceIsReportedButLeavesNoError() {
    try (var bench =
        new Bench(
            PID,
            "loops.main.controller={gain: 0.3, integral_time: 1s, derivative_time: 0s}",
            "tags.Target.initial=240",
            "tags.Valve.readback=Spare")) {
      for (int scan = 0; scan < 600; scan++) {
        bench.device.inputs.putFloat(8, bench.valve() - 20);
        bench.temp(170 + bench.valve()).run(100);
      }
      assertThat(bench.valve()).isCloseTo(70f, within(0.1f));
      assertThat(bench.status()).contains("does not follow");
    }
  }

  @Test
  void aRegisterThatThePlantKeepsUpIsTrustedOverItsReadback() {
    try (var bench =
        new Bench("tags.Valve={rate_limit: 1, readback: Spare}", "loops.main.start_mode=shadow")) {
      bench.run(1000).device.holding.putFloat(0, 50);
      assertThat(bench.run(1000).request(Mode.AUTO).run(1000).device.writes).containsExactly(51f);
    }
  }

  @Test
  void aManualValueThatADeviceLosesIsReported() {
    try (var bench = new Bench("loops.main.start_mode=manual")) {
      bench.run(0).write("Tags.Valve", 40);
      bench.run(1000).device.holding.putFloat(0, 0);
      assertThat(bench.run(1000).status()).endsWith("Valve was changed to 0 by something else");
    }
  }

  @Test
  void onlyAResetAtTheOuterLoopEndsItsTrip() {
    try (var bench =
        new Bench(
            "tags.Goal={initial: 200}",
            "tags.Target.fail_safe=0",
            "loops.outer={period: 1s, bind: {measurement: Temp, setpoint: Goal, output: Target}, controller: {type: pid, gain: 1}, trips: {Temp: {above: 300}}}")) {
      assertThat(bench.temp(350).run(1000).temp(200).run(1000).status())
          .startsWith("Tripped: in the outer loop");
      assertThat(bench.write("Loops.main.Reset", 1).reason())
          .startsWith("reset it where it tripped");
      assertThatThrownBy(() -> bench.reload("loops.outer=null"))
          .hasMessageContaining("which is tripped");
      bench.write("Loops.outer.Reset", 1);
      bench.reload("loops.outer=null");
    }
  }

  @Test
  void aShedLoopOwesItsFailSafeValueAgainToADeviceThatWasAway() {
    try (var bench = new Bench()) {
      bench.run(0).temp(Double.NaN).run(4000).device.behaviour = FakePlc.Behaviour.HANG_UP;
      bench.run(1000).device.holding.putFloat(0, 0);
      bench.device.behaviour = FakePlc.Behaviour.NORMAL;
      assertThat(bench.run(1000).valve()).isEqualTo(5);
    }
  }

  @Test
  void aSlowValveIsNotReportedWhileItTravels() {
    try (var bench = new Bench("tags.Valve.readback=Spare")) {
      for (float position = 30; position < 60; position += 0.5f) {
        bench.device.inputs.putFloat(8, position);
        assertThat(bench.run(1000).status()).isEqualTo("In control");
      }
    }
  }

  @Test
  void aCommandTagThatReadsFarOutOfRangeIsBad() {
    try (var bench =
        new Bench(
            "tags.Target={device: plc, address: 'holding:4', type: float32, range: [0, 100], command: true, initial: null}")) {
      bench.device.holding.putFloat(8, 40);
      bench.run(0).device.holding.putFloat(8, 9000);
      assertThat(bench.run(1000).status()).startsWith("Holding: Target reads outside its range");
      assertThat(bench.device.writes).containsExactly(40f);
    }
  }

  @Test
  void oneRegisterThroughTwoDevicesHasOneOwner() {
    try (var bench = new Bench()) {
      String twin =
          "devices.twin={driver: modbus, host: 127.0.0.1, port: " + bench.device.port() + "}";
      String tag =
          "tags.Twin={device: twin, address: 'holding:1', type: uint16, range: [0, 9], command: true}";
      assertThatThrownBy(() -> bench.reload(twin, tag))
          .hasMessageContaining("overlaps Valve (device plc is the same device)");
      bench.reload(twin, tag, "devices.twin.unit_id=7");
    }
  }

  @Test
  void aControllerThatNeverAnswersBlocksNeitherOffNorManual() {
    try (var bench = new Bench()) {
      var asked = new CompletableFuture<Void>();
      var released = new CompletableFuture<Void>();
      bench.run(0).puppet().judging =
          () -> {
            asked.complete(null);
            released.join();
          };
      var answer =
          CompletableFuture.supplyAsync(
              () -> bench.write("Tags.Target", 10), work -> new Thread(work).start());
      asked.join();
      assertThat(bench.request(Mode.MANUAL).write("Tags.Valve", 12).isAccepted()).isTrue();
      assertThat(bench.request(Mode.OFF).mode()).isEqualTo(Mode.OFF);
      assertThat(answer).as("the setpoint's answer, which they did not wait for").isNotDone();
      assertThat(answer.join().reason()).isEqualTo("the controller did not return within 5s");
      released.complete(null);
    }
  }
}
