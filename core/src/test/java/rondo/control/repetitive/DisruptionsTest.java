package rondo.control.repetitive;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.control.ClosedLoop;
import rondo.control.Controller;
import rondo.control.SavedState;

/** Both examples, with their settings for service, through what a real plant does to a loop. */
class DisruptionsTest {
  /** One process: an input with the largest step that is no bump, and an output with its band. */
  enum Case {
    SMB("smb", 30, 120, 40, "SwitchCount", "Zone1Flow", 0.1, "RaffinatePurityTrue", 0.875, 0.002),
    CATOFIN("catofin", 60, 1200, 5, "CycleCount", "AirTemp", 2, "TrueEndTemp2", 660, 0.6);

    final String example;
    final double slot;
    final double cycle;
    final double settled;
    final String count;
    final String input;
    final double bump;
    final String output;
    final double setpoint;
    final double band;

    Case(
        String example,
        double slot,
        double cycle,
        int cycles,
        String count,
        String input,
        double bump,
        String output,
        double setpoint,
        double band) {
      this.example = example;
      this.slot = slot;
      this.cycle = cycle;
      this.settled = cycles * cycle;
      this.count = count;
      this.input = input;
      this.bump = bump;
      this.output = output;
      this.setpoint = setpoint;
      this.band = band;
    }

    ClosedLoop start(String... options) {
      return new ClosedLoop(example, "cold-start", options);
    }

    double at(double cycles) {
      return settled + cycles * cycle;
    }
  }

  private static void assertOnTarget(Case of, ClosedLoop loop, double from, double to) {
    for (double y : loop.runTo(to).history(of.output, from, to)) {
      assertThat(y).isCloseTo(of.setpoint, within(of.band));
    }
  }

  @ParameterizedTest
  @EnumSource(Case.class)
  void aCountThatWrapsJumpsOrResetsChangesNothing(Case of) {
    // Without a delay, no analysis carries a number from before a jump.
    String[] prompt =
        of == Case.SMB
            ? new String[] {"plant.parameters.analyser_delay_switches=0"}
            : new String[0];
    ClosedLoop loop = of.start(prompt);
    loop.fault =
        harness -> {
          double count = harness.get(of.count);
          double shift = count < 4 ? 65533 : count < 5 ? 65535 : -4;
          harness.put(of.count, (count + shift) % 65536);
          if (of == Case.SMB && count > 0) {
            harness.put("AnalysisIndex", (count - 1 + shift) % 65536);
          }
        };
    double end = 6 * of.cycle;
    assertThat(loop.runTo(end).history(of.input, 0, end))
        .containsExactly(of.start(prompt).runTo(end).history(of.input, 0, end), within(1e-9));
  }

  @ParameterizedTest
  @EnumSource(Case.class)
  void joiningMidCycleHoldsTheOutputsAndThenTakesOverGently(Case of) {
    ClosedLoop loop = of.start().runTo(of.at(0.75));
    double held = loop.read(of.input);
    loop.harness = loop.newController();
    loop.runTo(of.at(0.75) + of.slot);
    assertThat(loop.activity()).startsWith("Holding");
    assertThat(loop.runTo(of.at(1)).history(of.input, of.at(0.75), of.at(1))).containsOnly(held);
    assertThat(loop.runTo(of.at(3)).activity()).isEqualTo("Planning");
    assertOnTarget(of, loop, of.at(of == Case.SMB ? 0 : 5), of.at(6));
  }

  @ParameterizedTest
  @EnumSource(Case.class)
  void afterASkippedCycleItGoesOnWithinItsUsualRange(Case of) {
    ClosedLoop loop = of.start().runTo(of.at(0.25)).skipTo(of.at(1.5) - of.slot);
    DoubleSummaryStatistics usual = loop.statistics(of.input, of.at(-1), of.at(0));
    assertThat(loop.runTo(of.at(1.5)).activity()).isEqualTo("Planning");
    assertThat(loop.read(of.input)).isBetween(usual.getMin() - of.bump, usual.getMax() + of.bump);
    assertOnTarget(of, loop, of.at(4), of.at(5));
  }

  @ParameterizedTest
  @ValueSource(doubles = {7380, 7980})
  void joiningABedThatIsOnTargetBarelyMovesTheAir(double seconds) {
    var loop =
        new ClosedLoop(
            "catofin",
            "cold-start",
            "server.tags.EndTemp1Setpoint.initial=681.95",
            "server.tags.EndTemp2Setpoint.initial=651.62");
    loop.skipTo(seconds).runTo(12000);
    for (double temp : loop.history("AirTemp", 7200, 12000)) {
      assertThat(temp).isCloseTo(690, within(Case.CATOFIN.bump));
    }
    assertThat(loop.activity()).isEqualTo("Planning");
  }

  @ParameterizedTest
  @EnumSource(Case.class)
  void aRestoredControllerGoesOnExactlyAsTheOldOneWould(Case of) {
    ClosedLoop loop = of.start().runTo(3.75 * of.cycle);
    SavedState state = loop.harness.controller().save().orElseThrow();
    loop.harness = loop.newController();
    loop.harness.controller().restore(state);
    double end = 6 * of.cycle;
    assertThat(loop.runTo(end).history(of.input, 0, end))
        .containsExactly(of.start().runTo(end).history(of.input, 0, end), within(1e-9));
  }

  @Test
  void aStateThatDoesNotFitIsRefusedAndChangesNothing() {
    ClosedLoop loop = Case.SMB.start().runTo(600);
    SavedState state = loop.harness.controller().save().orElseThrow();
    for (String other :
        List.of(
            "controller.log_odds=false",
            "controller.parameters.henry_a=3.5",
            "controller.parameters.spline_intervals=4")) {
      Controller<?> controller = Case.SMB.start(other).harness.controller();
      assertThatThrownBy(() -> controller.restore(state))
          .isInstanceOf(IllegalArgumentException.class);
      assertThat(controller.save()).isEmpty();
    }
    var arrays = new HashMap<>(state.arrays());
    double[] damaged = requireNonNull(arrays.get("filter")).clone();
    damaged[7] = Double.NaN;
    arrays.put("filter", damaged);
    assertThatThrownBy(() -> loop.harness.controller().restore(new SavedState(1, arrays)))
        .hasMessageContaining("not finite");
  }

  @Test
  void itTracksAnOperatorAndTakesOverFromWhereThePumpsAre() {
    ClosedLoop loop = Case.SMB.start().runTo(4800);
    loop.auto = false;
    loop.runTo(4860).write("Zone1Flow", 10);
    assertThat(loop.runTo(4890).activity()).isEqualTo("Tracking");
    loop.auto = true;
    for (double flow : loop.runTo(5010).history("Zone1Flow", 4920, 5010)) {
      assertThat(flow).isBetween(9.7 - 1e-9, 10.0);
    }
    assertOnTarget(Case.SMB, loop, 8400, 9000);
  }

  @Test
  void tuningTakesEffectAtTheNextPlan() {
    ClosedLoop loop = Case.SMB.start().runTo(690);
    loop.harness.tune("max_move", 0.001);
    assertThat(loop.runTo(810).history("Zone2Flow", 720, 810))
        .containsExactly(loop.history("Zone2Flow", 600, 690), within(0.001 + 1e-12));
  }

  @Test
  void itDoesWithoutAThermocoupleAndItsLatch() {
    var loop = new ClosedLoop("catofin", "setpoint-change").runTo(10800);
    loop.fault = harness -> harness.put("BedTemp2", Double.NaN).put("EndTemp2", Double.NaN);
    loop.runTo(24000);
    assertThat(loop.read("TrueEndTemp1")).isCloseTo(690, within(1.0));
    assertThat(loop.read("TrueEndTemp2")).isCloseTo(660, within(1.0));
    assertThat(loop.number("ReadingsMissing")).isOne();
  }

  @Test
  void withNoAnalysesItRepeatsTheLastCycleAndSaysSo() {
    ClosedLoop loop = Case.SMB.start().runTo(4800);
    loop.fault =
        harness -> harness.put("ExtractPurity", Double.NaN).put("RaffinatePurity", Double.NaN);
    assertThat(loop.runTo(5160).activity()).isEqualTo("Planning");
    assertThat(loop.runTo(6000).activity()).contains("no readings");
    assertThat(loop.number("ReadingsMissing")).isOne();
    assertThat(loop.history("Zone1Flow", 5880, 5970))
        .containsExactly(loop.history("Zone1Flow", 5760, 5850));
    loop.fault = harness -> {};
    assertThat(loop.runTo(6120).activity()).isEqualTo("Planning");
    assertThat(loop.number("ReadingsMissing")).isZero();
    assertOnTarget(Case.SMB, loop, 4800, 7200);
  }
}
