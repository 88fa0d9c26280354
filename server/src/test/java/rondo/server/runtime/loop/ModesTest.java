package rondo.server.runtime.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.Outcome.Verdict;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.tag.Mode;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc.Behaviour;

class ModesTest {
  private Bench bench;

  private Bench start(String... overrides) {
    bench = new Bench(overrides);
    return bench;
  }

  @AfterEach
  void stop() {
    bench.close();
  }

  @Test
  void aLoopWaitsAndWritesNothingUntilItsInputsAreFirstGood() {
    start().temp(Double.NaN).run(10_000).stop();
    assertThat(bench.device.writes).isEmpty();
    bench.close();
    start().temp(Double.NaN).run(10_000);
    assertThat(bench.status()).isEqualTo("Waiting for good inputs: Temp reads as NaN");
    assertThat(bench.temp(200).run(1000).mode()).isEqualTo(Mode.AUTO);
    assertThat(bench.device.writes).containsExactly(60f);
  }

  @Test
  void badSamplesHoldAndThreeInARowShedUntilAnOperatorAsks() {
    start().run(0).temp(900).run(2000);
    assertThat(bench.status()).isEqualTo("Holding: Temp reads outside its range, 0 to 400");
    bench.temp(200).run(1000).temp(900).run(2000);
    assertThat(bench.mode()).isEqualTo(Mode.AUTO);
    assertThat(bench.run(1000).status())
        .isEqualTo("Shed: Temp reads outside its range, 0 to 400 (3 faults in a row)");
    assertThat(bench.temp(200).run(10_000).mode()).isEqualTo(Mode.SHED);
    assertThat(bench.device.writes).containsExactly(60f, 60f, 5f);
    assertThat(bench.request(Mode.AUTO).run(1000).valve()).isEqualTo(60);
  }

  @Test
  void onShedHoldWritesNothingAndResumeAutoReturnsByItself() {
    start("loops.main.on_shed=hold", "loops.main.resume=auto")
        .run(0)
        .temp(Double.NaN)
        .run(3000)
        .temp(200)
        .run(2000);
    assertThat(bench.mode()).isEqualTo(Mode.SHED);
    assertThat(bench.device.writes).containsExactly(60f);
    assertThat(bench.run(1000).mode()).isEqualTo(Mode.AUTO);
  }

  @Test
  void aBadOptionalInputIsTheControllersToHandle() {
    var seen = new ArrayList<Boolean>();
    start().puppet().during = scan -> seen.add(scan.isGood(bench.puppet().spare));
    bench.run(0).device.inputs.putFloat(8, Float.NaN);
    assertThat(bench.run(4000).status())
        .isEqualTo("In control, without an input: Spare reads as NaN");
    assertThat(seen).containsExactly(true, false, false, false, false);
  }

  @Test
  void aThrowingControllerShedsAtOnceAndStartsAfresh() {
    start().run(0).puppet().during =
        scan -> {
          throw new StackOverflowError("too deep");
        };
    assertThat(bench.run(1000).status())
        .isEqualTo("Shed: the controller failed with java.lang.StackOverflowError: too deep");
    assertThat(bench.device.writes).containsExactly(60f, 5f);
    assertThat(bench.run(1000).puppet().restarts).isEqualTo(1);
  }

  @Test
  void aControllerThatGivesUpShedsAtOnceAndKeepsItsState() {
    start().run(0).puppet().during = scan -> scan.giveUp("it is blind");
    assertThat(bench.run(2000).status()).isEqualTo("Shed: the controller gave up: it is blind");
    assertThat(bench.device.writes).containsExactly(60f, 5f);
    assertThat(bench.puppet().restarts).isZero();
  }

  @Test
  void aResultThatIsNotFiniteShedsAtOnce() {
    start().run(0).puppet().during =
        scan -> scan.set(bench.puppet().output, Double.POSITIVE_INFINITY);
    assertThat(bench.run(1000).status()).isEqualTo("Shed: the controller gave Infinity for Valve");
    assertThat(bench.device.writes).containsExactly(60f, 5f);
  }

  @Test
  void aLostDeviceShedsAndGetsTheFailSafeValueWhenItReturns() {
    start().run(0).device.behaviour = Behaviour.HANG_UP;
    assertThat(bench.run(10_000).status())
        .startsWith("Shed: Temp is bad: device plc: no connection to 127.0.0.1:");
    bench.device.behaviour = Behaviour.NORMAL;
    assertThat(bench.run(200).device.writes).containsExactly(60f, 5f);
  }

  @Test
  void aRegisterThatHoldsNaNCanStillBeMadeSafeAndWrittenByHand() {
    start().run(0).device.behaviour = Behaviour.REFUSE_WRITES;
    bench.device.holding.putFloat(0, Float.NaN);
    bench.run(4000).device.behaviour = Behaviour.NORMAL;
    assertThat(bench.run(2000).valve()).isEqualTo(5);
    bench.device.holding.putFloat(0, Float.NaN);
    assertThat(bench.request(Mode.MANUAL).run(100).write("Tags.Valve", 7))
        .isEqualTo(Outcome.ACCEPTED);
  }

  @Test
  void refusedWritesShed() {
    start().device.behaviour = Behaviour.REFUSE_WRITES;
    assertThat(bench.run(3000).status())
        .startsWith(
            "Shed: Valve was not written: device plc: the write of holding:0 to 1 was refused with exception 2");
    assertThat(bench.stop()).containsExactly(bench.tag("Tags.Valve"));
  }

  @Test
  void aValueThatIsNotRefreshedGoesStale() {
    start().run(0).skip(1000).loop.runDue();
    assertThat(bench.status()).isEqualTo("Holding: Temp is stale");
  }

  @ParameterizedTest
  @EnumSource(names = {"OFF", "MANUAL", "SHADOW"})
  void outOfAutoNothingIsWrittenOnAFaultOrAtExit(Mode mode) {
    start("loops.main.start_mode=" + mode).run(2000);
    assertThat(bench.tag("Loops.main.Proposed.Valve").isGood()).isEqualTo(mode == Mode.SHADOW);
    assertThat(bench.puppet().tracks).isEqualTo(mode == Mode.MANUAL ? 3 : 0);
    bench.temp(Double.NaN).run(5000).stop();
    assertThat(bench.mode()).isEqualTo(mode);
    assertThat(bench.device.writes).isEmpty();
  }

  @Test
  void stoppingInAutoLeavesTheFailSafeValueWhateverTheRateLimit() {
    assertThat(start("tags.Valve.rate_limit=10").run(3000).stop()).isEmpty();
    assertThat(bench.device.writes).containsExactly(40f, 50f, 60f, 60f, 5f);
  }

  @Test
  void outputsAreWritableOnlyInManualAndABadSensorDoesNotTakeItAway() {
    assertThat(start().run(0).write("Tags.Valve", 10).verdict()).isEqualTo(Verdict.WRONG_MODE);
    bench.request(Mode.MANUAL).temp(Double.NaN).run(5000);
    assertThat(bench.write("Tags.Valve", 10)).isEqualTo(Outcome.ACCEPTED);
    assertThat(bench.device.writes).containsExactly(60f, 10f);
  }

  @Test
  void aManualValueIsReachedAtTheRateLimit() {
    start("tags.Valve.rate_limit=10", "loops.main.start_mode=manual")
        .run(0)
        .write("Tags.Valve", 55);
    assertThat(bench.run(5000).device.writes).containsExactly(40f, 50f, 55f);
  }

  @Test
  void theRateLimitStartsFromTheCommandWhateverIsReadBack() {
    start("tags.Valve.rate_limit=10", "tags.Valve.readback=Spare").device.inputs.putFloat(8, 12);
    assertThat(bench.run(2000).device.writes).containsExactly(40f, 50f, 60f);
  }

  @Test
  void afterShadowItStartsFromWhereThePlantHasPutTheValve() {
    start("tags.Valve.rate_limit=10", "tags.Valve.readback=Spare", "loops.main.start_mode=shadow")
        .device
        .inputs
        .putFloat(8, 12);
    assertThat(bench.run(2000).request(Mode.AUTO).run(2000).device.writes)
        .containsExactly(22f, 32f);
  }

  @Test
  void commandsAreAuthorisedAndValidated() {
    start().run(0);
    Commands commands = bench.commands;
    assertThat(
            commands
                .write(new Caller("v", Role.VIEWER, ""), Map.of(bench.tag("Tags.Target"), 1.0))
                .join()
                .verdict())
        .isEqualTo(Verdict.DENIED);
    assertThat(
            commands
                .write(
                    new Caller("o", Role.OPERATOR, ""),
                    Map.of(bench.tag("Loops.main.Tuning.factor"), 1.0))
                .join()
                .verdict())
        .isEqualTo(Verdict.DENIED);
    assertThat(bench.write("Tags.Temp", 1).verdict()).isEqualTo(Verdict.READ_ONLY);
    assertThat(bench.write("Tags.Target", 501).reason()).isEqualTo("outside the range -500 to 500");
    assertThat(bench.write("Tags.Target", 13).reason()).isEqualTo("13 is out of reach");
    assertThat(bench.write("Loops.main.Mode", 4).verdict()).isEqualTo(Verdict.BAD_VALUE);
    assertThat(bench.write("Loops.main.Tuning.factor", 0).reason())
        .isEqualTo("must be above 0, not 0");
    bench.write("Loops.main.Tuning.factor", 0.5);
    assertThat(bench.run(1000).device.writes).containsExactly(60f, 30f);
  }

  @Test
  void aCommandTagIsWritableInAnyMode() {
    start(
            "tags.Abort={device: plc, address: 'holding:9', type: bool, command: true}",
            "loops.main.start_mode=off")
        .run(0);
    assertThat(bench.write("Tags.Abort", 1)).isEqualTo(Outcome.ACCEPTED);
    assertThat(bench.device.holding.getShort(18)).isEqualTo((short) 1);
  }

  @Test
  void anOuterLoopTracksWhileItsInnerLoopIsOutOfAuto() {
    start(
        "tags.Goal={initial: 201}",
        "loops.main.start_mode=manual",
        "loops.outer={period: 1s, start_mode: auto, bind: {measurement: Temp, setpoint: Goal, output: Target}, controller: {type: pid, gain: 1, integral_time: 1s}}");
    bench.run(5000);
    assertThat(bench.tag("Loops.outer.Status").sample().detail())
        .isEqualTo("Tracking: the inner loop main is in Manual");
    assertThat(bench.write("Tags.Target", 70)).isEqualTo(Outcome.ACCEPTED);
    assertThat(bench.request(Mode.AUTO).run(3000).device.writes).containsExactly(70f, 71f, 72f);
    assertThat(bench.write("Tags.Target", 10).verdict()).isEqualTo(Verdict.WRONG_MODE);
  }
}
