package rondo.control.repetitive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import rondo.control.ClosedLoop;

/** What takes two runs to show, or a look inside one. */
@Tag("long")
class ComparisonsTest {
  private static double worstError(
      ClosedLoop loop, String signal, double setpoint, double from, double to) {
    return Arrays.stream(loop.runTo(to).history(signal, from, to))
        .map(y -> Math.abs(y - setpoint))
        .max()
        .orElseThrow();
  }

  private static double summedError(ClosedLoop loop, double from, double to) {
    return Arrays.stream(loop.runTo(to).history("RaffinatePurityTrue", from, to))
        .map(y -> Math.abs(y - 0.875))
        .sum();
  }

  @Test
  void theFirstMoveOfTheStaircaseMeetsItsCheckValues() {
    var loop = new ClosedLoop("smb", "purity-staircase").runTo(4890);
    assertThat(Arrays.stream(loop.history("Zone1Flow", 4800, 4890)).map(u -> u - 8.8).toArray())
        .containsExactly(new double[] {0.091, 0.106, 0.111, 0.122}, within(0.02));
    assertThat(Arrays.stream(loop.history("Zone2Flow", 4800, 4890)).map(u -> u - 4.3).toArray())
        .containsExactly(new double[] {0.146, 0.076, 0.059, 0.066}, within(0.02));
    assertThat(loop.array("Zone1FlowPlan")).containsExactly(loop.history("Zone1Flow", 4800, 4890));
    assertThat(loop.harness.frame.isReported(loop.harness.diagnostic("ExtractPurityPrediction")))
        .isTrue();
    double[] ahead = loop.array("ExtractPurityPrediction");
    assertThat(ahead).hasSize(29).isSorted().startsWith(loop.number("ExtractPurityPredicted"));
    assertThat(ahead[1]).isGreaterThan(ahead[0]); // this is the period's last slot
    assertThat(loop.number("ExtractPurityPredicted"))
        .isCloseTo(loop.runTo(4920).read("ExtractPurityTrue"), within(3e-4));
  }

  @Test
  void relinearisingAndALongHorizonBothHelpAfterAChangeOfAffinity() {
    var loop = new ClosedLoop("smb", "henry-step").runTo(12000);
    var fixed = new ClosedLoop("smb", "henry-step-fixed").runTo(9600);
    assertThat(loop.statistics("ExtractPurityTrue", 4800, 9600).getMin())
        .isGreaterThan(fixed.statistics("ExtractPurityTrue", 4800, 9600).getMin() + 0.005);
    var oneCycle =
        new ClosedLoop(
            "smb", "henry-step", "controller.horizon_cycles=1", "controller.r_move=3e-4");
    assertThat(summedError(loop, 4800, 12000)).isLessThan(0.6 * summedError(oneCycle, 4800, 12000));
  }

  @Test
  void logOddsRejectALargeChangeOfFeedSooner() {
    assertThat(
            worstError(
                new ClosedLoop("smb", "feed-step-large-log-odds"),
                "RaffinatePurityTrue",
                0.89,
                10200,
                10800))
        .isLessThan(0.002)
        .isLessThan(
            worstError(
                    new ClosedLoop("smb", "feed-step-large"),
                    "RaffinatePurityTrue",
                    0.89,
                    10200,
                    10800)
                / 3);
  }

  @Test
  void aCostOnUnevenSlotsSteadiesThePumps() {
    DoubleSummaryStatistics free =
        new ClosedLoop("smb", "purity-staircase").runTo(9000).statistics("Zone2Flow", 8880, 8970);
    DoubleSummaryStatistics flat =
        new ClosedLoop("smb", "purity-staircase-steady-pumps")
            .runTo(9000)
            .statistics("Zone2Flow", 8880, 8970);
    assertThat(flat.getMax() - flat.getMin()).isLessThan((free.getMax() - free.getMin()) / 2);
  }

  @Test
  void theLastRegenerationOpensHotterThanItCloses() {
    var loop = new ClosedLoop("catofin", "setpoint-change").runTo(30600);
    double[] predicted = loop.array("EndTemp1Prediction");
    double[] air = loop.runTo(31200).history("AirTemp", 30600, 31140);
    assertThat(air[0] - air[9]).isGreaterThan(4);
    assertThat(Arrays.copyOfRange(predicted, 11, 21))
        .containsExactly(loop.history("BedTemp1", 30660, 31200), within(1.5));
    assertThat(loop.array("BedTempProfile")[0]).isCloseTo(loop.read("TrueEndTemp1"), within(1.5));
  }

  @Test
  void replanningWithinTheCycleHalvesAFaultOfTheHeater() {
    assertThat(
            worstError(
                new ClosedLoop("catofin", "heater-fault"), "TrueEndTemp1", 690, 15600, 15600))
        .isLessThan(
            worstError(
                    new ClosedLoop("catofin", "heater-fault-once-per-cycle"),
                    "TrueEndTemp1",
                    690,
                    15600,
                    15600)
                / 2);
  }
}
