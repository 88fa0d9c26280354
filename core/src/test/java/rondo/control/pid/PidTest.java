package rondo.control.pid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rondo.control.Harness;

class PidTest {
  private static Harness pid(String settings) {
    return new Harness("{type: pid, " + settings + "}", 1)
        .range("output", 0, 100)
        .put("output", 40)
        .put("setpoint", 50)
        .put("measurement", 50);
  }

  @Test
  void aSetpointStepGivesTheWeightedKickThenTheIntegralRamp() {
    Harness pid =
        pid("gain: 2, integral_time: 10s, derivative_time: 5s, setpoint_weight: 0.5")
            .auto()
            .put("setpoint", 55);
    assertThat(pid.auto().get("output")).isCloseTo(40 + 2 * 0.5 * 5 + 1, within(1e-12));
    assertThat(pid.auto().get("output")).isCloseTo(47, within(1e-12));
  }

  @Test
  void theDerivativeActsOnTheMeasurementThroughItsFilter() {
    Harness pid = pid("gain: 1, derivative_time: 8s, derivative_filter: 2").auto();
    assertThat(pid.put("measurement", 51).auto().get("output"))
        .isCloseTo(40 - 1 - 8.0 / 5, within(1e-12));
    assertThat(pid.auto().get("output")).isCloseTo(40 - 1 - 8.0 / 5 * 0.8, within(1e-12));
  }

  @Test
  void feedforwardPassesStraightThrough() {
    assertThat(
            pid("gain: 1, feedforward_gain: -3")
                .put("feedforward", 1)
                .auto()
                .put("feedforward", 3)
                .auto()
                .get("output"))
        .isEqualTo(34);
  }

  @Test
  void itLeavesALimitAsSoonAsTheErrorTurns() {
    Harness pid = pid("gain: 1, integral_time: 5s").auto().put("measurement", 30);
    IntStream.range(0, 1000).forEach(i -> pid.auto());
    assertThat(pid.get("output")).isEqualTo(100);
    assertThat(pid.put("measurement", 51).auto().get("output"))
        .isCloseTo(100 - 21 - 0.2, within(1e-9));
  }

  @Test
  void itDoesNotWindUpAgainstALimitThatOnlyTheReadbackShows() {
    Harness pid = pid("gain: 1, integral_time: 5s").auto().put("measurement", 45);
    IntStream.range(0, 1000).forEach(i -> pid.put("output", 42).auto());
    assertThat(pid.get("output")).isCloseTo(42 + 5, within(1e-6));
  }

  @Test
  void aCoarseRegisterDoesNotStallTheIntegral() {
    Harness pid = pid("gain: 1, integral_time: 100s").put("measurement", 49.9);
    pid.frame.putMove(pid.port("output"), Double.POSITIVE_INFINITY, 1);
    IntStream.range(0, 3000).forEach(i -> pid.put("output", Math.rint(pid.auto().get("output"))));
    assertThat(pid.get("output")).isEqualTo(43);
  }

  @Test
  void itTakesOverFromManualAndShadowWithNoStep() {
    Harness pid =
        pid("gain: 5, integral_time: 10s, derivative_time: 2s")
            .auto()
            .put("measurement", 20)
            .put("output", 63);
    assertThat(pid.manual().auto().get("output")).isCloseTo(63, within(1e-12));
    assertThat(pid.put("output", 12).shadow().shadow().auto().get("output"))
        .isCloseTo(12, within(1e-12));
  }

  @Test
  void retuningMakesNoBump() {
    Harness pid = pid("gain: 2").put("feedforward", 4).auto().put("measurement", 45).auto();
    pid.tune("gain", 9);
    pid.tune("setpoint_weight", 0.2);
    pid.tune("feedforward_gain", 3);
    assertThat(pid.auto().get("output")).isCloseTo(50, within(1e-12));
    assertThat(pid.put("measurement", 44).auto().get("output")).isCloseTo(59, within(1e-12));
  }
}
