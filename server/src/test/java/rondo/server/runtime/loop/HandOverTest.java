package rondo.server.runtime.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.tag.Mode;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc.Behaviour;

/** Heartbeat, permit and trips. */
class HandOverTest {
  private static final String HEARTBEAT = "loops.main.heartbeat=Beat";
  private static final String PERMIT = "loops.main.permit=Go";
  private static final String TRIP = "loops.main.trips.Temp.above=300";

  private Bench bench;

  private Bench start(String... overrides) {
    Stream<String> tags =
        Stream.of(
            "tags.Go={device: plc, address: 'input:20', type: bool}",
            "tags.Beat={device: plc, address: 'holding:9', type: uint16, range: [0, 2]}");
    bench = new Bench(Stream.concat(tags, Stream.of(overrides)).toArray(String[]::new));
    return permit(true);
  }

  @AfterEach
  void stop() {
    bench.close();
  }

  private Bench permit(boolean granted) {
    bench.device.inputs.putShort(40, (short) (granted ? 1 : 0));
    return bench;
  }

  /** The heartbeat as the plant sees it after each of the next three seconds. */
  private List<Integer> beats() {
    var beats = new ArrayList<Integer>();
    for (int second = 0; second < 3; second++) {
      beats.add((int) bench.run(1000).device.holding.getShort(18));
    }
    return beats;
  }

  private boolean isBeating() {
    return beats().stream().distinct().count() > 1;
  }

  @Test
  void theHeartbeatCountsInAutoAndManualAndInNoOtherMode() {
    start(HEARTBEAT);
    assertThat(beats()).containsExactly(2, 0, 1);
    for (Mode mode : List.of(Mode.OFF, Mode.MANUAL, Mode.SHADOW, Mode.AUTO)) {
      bench.request(mode);
      assertThat(isBeating()).as("%s", mode).isEqualTo(mode == Mode.MANUAL || mode == Mode.AUTO);
    }
    assertThat(bench.temp(Double.NaN).run(3000).mode()).isEqualTo(Mode.SHED);
    assertThat(isBeating()).isFalse();
  }

  @Test
  void theHeartbeatStopsWhileAStepIsStuckButNotBetweenRareSamples() {
    start(HEARTBEAT, "loops.main={period: 10s, deadline: 500ms, shed_after: 9}");
    assertThat(isBeating()).isTrue();
    bench.loop.stallNextStep(Duration.ofSeconds(5));
    bench.run(7000);
    assertThat(isBeating()).isFalse();
    assertThat(bench.run(2000).mode()).isEqualTo(Mode.AUTO);
    assertThat(isBeating()).isTrue();
  }

  @Test
  void withoutThePermitNothingAtAllIsWritten() {
    start(HEARTBEAT, PERMIT, TRIP);
    assertThat(permit(false).run(2000).status())
        .isEqualTo("Waiting in Shadow: the plant withholds its permit, Go");
    assertThat(bench.tag("Loops.main.Proposed.Valve").value()).isEqualTo(60);
    assertThat(bench.request(Mode.MANUAL).write("Tags.Valve", 1).reason()).contains("no permit");
    assertThat(bench.temp(350).run(2000).status()).startsWith("Tripped, with no permit");
    assertThat(bench.device.writes).isEmpty();
    assertThat(permit(true).run(100).device.writes).containsExactly(5f);
  }

  @Test
  void takingThePermitShedsAtOnceAndGivingItBackWritesNothingByItself() {
    start(PERMIT).run(0);
    assertThat(permit(false).run(100).status())
        .isEqualTo("Shed: the plant withholds its permit, Go");
    assertThat(permit(true).run(5000).device.writes).containsExactly(60f);
    assertThat(bench.request(Mode.AUTO).run(1000).device.writes).containsExactly(60f, 60f);
  }

  @Test
  void withResumeAutoThePermitAloneHandsControlToAndFro() {
    start(PERMIT, "loops.main.resume=auto", "tags.Valve.rate_limit=10").run(0);
    permit(false).run(5000).device.holding.putFloat(0, 80);
    assertThat(permit(true).run(1000).device.writes).containsExactly(40f, 70f);
  }

  @Test
  void aFailSafeValueWaitsUntilThePermitCanBeReadAgain() {
    start(PERMIT).run(0).device.behaviour = Behaviour.HANG_UP;
    bench.run(5000).device.behaviour = Behaviour.NORMAL;
    assertThat(bench.run(200).device.writes).containsExactly(60f, 5f);
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "MANUAL"})
  void aTripWritesFailSafeAtOnceAndStaysUntilItIsReset(Mode mode) {
    start(TRIP, "loops.main={on_shed: hold, start_mode: " + mode + "}", "tags.Valve.rate_limit=1");
    assertThat(bench.run(0).temp(301).run(100).status())
        .isEqualTo("Tripped: Temp read 301, above 300");
    assertThat(bench.valve()).isEqualTo(5);
    assertThat(bench.write("Loops.main.Reset", 1).reason()).startsWith("it would trip again");
    assertThat(bench.temp(200).request(mode).run(5000).mode()).isEqualTo(Mode.SHED);
    assertThat(bench.write("Tags.Valve", 6).isAccepted()).isFalse();
    assertThat(bench.tag("Loops.main.Tripped").value()).isEqualTo(1);

    assertThat(bench.write("Loops.main.Reset", 1)).isEqualTo(Outcome.ACCEPTED);
    assertThat(bench.run(5000).mode()).isEqualTo(mode == Mode.AUTO ? Mode.SHED : Mode.MANUAL);
    assertThat(bench.valve()).isEqualTo(5);
    assertThat(bench.request(Mode.AUTO).run(1000).valve()).isEqualTo(6);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFF", "SHADOW"})
  void offAndShadowDoNotTripButAutoTripsBeforeItsFirstWrite(Mode mode) {
    start(TRIP, "loops.main.start_mode=" + mode).temp(350).run(3000);
    assertThat(bench.tag("Loops.main.Tripped").value()).isZero();
    assertThat(bench.device.writes).isEmpty();
    assertThat(bench.request(Mode.AUTO).run(2000).device.writes).containsExactly(5f);
  }

  @Test
  void aTripWaitsForItsDelayButNotForTheControllerOrForTheSensorsRange() {
    start("loops.main.trips.Temp={above: 300, delay: 500ms}", "loops.main.shed_after=99");
    bench.run(0).loop.stallNextStep(Duration.ofSeconds(60));
    assertThat(bench.temp(350).run(500).temp(200).run(1000).temp(9999).run(500).valve())
        .isEqualTo(60);
    assertThat(bench.run(100).valve()).isEqualTo(5);
  }

  @ParameterizedTest
  @EnumSource(Trip.OnBad.class)
  void aBlindTripDoesWhatOnBadSays(Trip.OnBad onBad) {
    start("loops.main.trips.Count={below: -1, on_bad: " + onBad + "}").run(0).count(Double.NaN);
    assertThat(bench.run(3000).status())
        .startsWith(
            switch (onBad) {
              case SHED -> "Shed: Count reads as NaN";
              case TRIP -> "Tripped: Count reads as NaN";
              case IGNORE -> "In control";
            });
  }
}
