package rondo.control.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import rondo.control.Harness;

class MpcTest {
  private static String single(String channel) {
    return "{version: 1, inputs: {U: {range: [-10, 10], nominal: 0}}, outputs: {Y: {range: [-1e4, 1e4], nominal: 0}}, channels: {Y: {U: {"
        + channel
        + "}}}}";
  }

  @Property(tries = 40, seed = "8", shrinking = ShrinkingMode.OFF)
  void theDefaultsLeaveNoOffsetOnAnyChannelThatIsThirtyPercentOff(@ForAll long seed) {
    var random = new Random(seed);
    double lag = Math.exp(random.nextDouble(-1, 4));
    String[] forms = {
      "",
      ", second_lag: " + lag * random.nextDouble(),
      ", damping: " + random.nextDouble(0.3, 1),
      ", integrating: true"
    };
    String channel =
        "gain: -3, lag: "
            + lag
            + ", delay: "
            + random.nextInt(3) * random.nextDouble(10)
            + forms[random.nextInt(4)];
    String plant =
        "gain_factor: "
            + (random.nextBoolean() ? 1.3 : 0.7)
            + ", bias: {U: 0.1}, delay_factor: "
            + random.nextDouble(0.85, 1.15);
    var rig = new Rig(single(channel), 1, "", plant);
    rig.loop.put("YSetpoint", 2);
    rig.auto(2000);
    for (int k = 0; k < 50; k++) {
      assertThat(rig.auto(1).get("Y")).as("%s; %s", channel, plant).isCloseTo(2, within(2e-3));
    }
  }

  @Property(tries = 30, seed = "8", shrinking = ShrinkingMode.OFF)
  void noPlanBreaksAnInputOrRateLimitWhateverIsAsked(@ForAll long seed) {
    var random = new Random(seed);
    var rig =
        new Rig(
            Rig.square(3, random),
            1,
            "inputs: {U0: {low: -0.2, high: 0.3, rate_limit: 0.02}, U2: {ideal: 0.5}}, outputs: {Y0: {high: 0.1, priority: 2}, Y1: {setpoint: false, low: 0.5, high: 0.6}}",
            "");
    rig.loop.frame.putMove(rig.loop.port("U1"), 0.05, 0);
    rig.run(
        150,
        loop -> {
          if (random.nextInt(15) == 0) {
            loop.put("Y0Setpoint", random.nextDouble(-5, 5))
                .put("Y2Setpoint", random.nextDouble(-5, 5));
            loop.tune("inputs.U2.enabled", random.nextInt(2));
            rig.change("bias: {Y1: " + random.nextDouble(-4, 4) + "}");
          }
          double u0 = loop.get("U0");
          double u1 = loop.get("U1");
          loop.auto();
          assertThat(loop.frame.result(loop.port("U0")))
              .isBetween(-0.2, 0.3)
              .isCloseTo(u0, within(0.02 + 1e-9));
          assertThat(loop.frame.result(loop.port("U1")))
              .isBetween(-1.0, 1.0)
              .isCloseTo(u1, within(0.05 + 1e-9));
          double[] plan = (double[]) loop.frame.detail(loop.diagnostic("U0Plan"));
          for (int k = 1; k < plan.length; k++) {
            assertThat(plan[k])
                .isBetween(-0.2 - 1e-9, 0.3 + 1e-9)
                .isCloseTo(plan[k - 1], within(0.02 + 1e-9));
          }
        });
  }

  @Test
  void inputsThatActAlikeDoNotSlowTheDefaults() {
    double alone = errorOfAStep(0);
    assertThat(errorOfAStep(0.6)).isLessThan(1.3 * alone);
  }

  private static double errorOfAStep(double coupling) {
    String model =
        """
        version: 1
        inputs: {U: {range: [-9, 9], nominal: 0}, V: {range: [-9, 9], nominal: 0}}
        outputs: {Y: {range: [-9, 9], nominal: 0}, Z: {range: [-9, 9], nominal: 0}}
        channels:
          Y: {U: {gain: 1, lag: 20}, V: {gain: C, lag: 20}}
          Z: {U: {gain: C, lag: 20}, V: {gain: 1, lag: 20}}
        """;
    var rig = new Rig(model.replace("C", String.valueOf(coupling)), 1, "", "");
    rig.loop.put("YSetpoint", 0.1).put("ZSetpoint", -0.1);
    return IntStream.range(0, 100).mapToDouble(k -> Math.abs(rig.auto(1).get("Y") - 0.1)).sum();
  }

  @Test
  void withAnExactModelThePredictionComesTrue() {
    Rig rig = Rig.column("");
    rig.run(2, Harness::manual).run(1, loop -> loop.manual().put("Reflux", 2.1));
    rig.change("noise_factor: 0, disturbances: {Feed: 2.6}");
    double[] predicted =
        (double[])
            rig.run(1, Harness::manual).loop.frame.detail(rig.loop.diagnostic("BottomPrediction"));
    for (double value : predicted) {
      assertThat(rig.get("Bottom")).isCloseTo(value, within(1e-9));
      rig.run(1, Harness::manual);
    }
  }

  @Test
  void itTakesOverWithNoStepAfterTrackingAnUnmeasuredLoad() {
    Rig rig = Rig.column("");
    rig.change("noise_factor: 0, bias: {Feed: 0.3}");
    rig.run(400, Harness::manual);
    rig.loop.put("TopSetpoint", rig.get("Top")).put("BottomSetpoint", rig.get("Bottom"));
    assertThat(rig.auto(5).get("Reflux")).isCloseTo(1.95, within(1e-6));
  }

  @Test
  void ofTwoLimitsInConflictTheOneOfHigherPriorityIsKept() {
    Rig rig =
        Rig.column(
            "inputs: {Steam: {enabled: false}}, outputs: {Top: {setpoint: false, low: 97.5}, Bottom: {setpoint: false, high: 0.8, priority: 2}}");
    assertThat(rig.auto(300).get("Top")).isCloseTo(97.5, within(1e-3));
    assertThat(rig.loop.frame.detail(rig.loop.diagnostic("Activity")))
        .isEqualTo("Steam is held; Bottom cannot keep its limit");
    rig.loop.tune("outputs.Top.priority", 3);
    assertThat(rig.auto(300).get("Bottom")).isCloseTo(0.8, within(1e-3));
    assertThat(rig.get("Steam")).isEqualTo(1.71);

    rig.loop.tune("inputs.Steam.enabled", 1);
    assertThat(rig.auto(400).get("Top")).isGreaterThan(97.499);
    assertThat(rig.get("Bottom")).isLessThan(0.801);
    assertThat(rig.loop.frame.number(rig.loop.diagnostic("LimitGivenUp"))).isZero();
  }

  @Test
  void nothingMovesInsideAZone() {
    Rig rig =
        Rig.column(
            "outputs: {Top: {setpoint: false, low: 95, high: 98}, Bottom: {setpoint: false, high: 2}}");
    rig.change("noise_factor: 1, bias: {Feed: 0.1}");
    assertThat(rig.auto(100).get("Reflux")).isEqualTo(1.95);
  }

  @Test
  void aSpareInputRestsAtItsIdealValue() {
    Rig rig = Rig.column("inputs: {Steam: {ideal: 1.6}}, outputs: {Bottom: {setpoint: false}}");
    rig.loop.put("TopSetpoint", 97);
    assertThat(rig.auto(400).get("Top")).isCloseTo(97, within(1e-3));
    assertThat(rig.get("Steam")).isCloseTo(1.6, within(1e-3));
  }

  @Test
  void anInputAndAnOutputDropOutAndReturn() {
    Rig rig = Rig.column("");
    rig.loop.put("TopSetpoint", 96.75).put("SteamHeld", 1).put("Steam", 1.7);
    rig.change("noise_factor: 0, failed: [Bottom]");
    assertThat(rig.auto(200).get("Top")).isCloseTo(96.75, within(1e-3));
    assertThat(rig.get("Steam")).isEqualTo(1.7);
    rig.loop.put("SteamHeld", 0);
    rig.change("noise_factor: 0");
    assertThat(rig.auto(300).get("Bottom")).isCloseTo(0.5, within(1e-3));

    double reflux = rig.get("Reflux");
    rig.change("failed: [Top, Bottom]");
    assertThat(rig.auto(2).get("Reflux")).isEqualTo(reflux);
    assertThat(rig.loop.frame.givenUp()).isNull();
    assertThat(rig.auto(1).loop.frame.givenUp()).startsWith("no output has had a good reading");
  }

  @Test
  void anInputFoundOutsideANewLimitReturnsAtItsRate() {
    Rig rig = Rig.column("inputs: {Reflux: {rate_limit: 1e-3}}");
    rig.loop.tune("inputs.Reflux.high", 1.8);
    assertThat(rig.auto(1).get("Reflux")).isCloseTo(1.89, within(1e-6));
    assertThat(rig.auto(2).get("Reflux")).isLessThanOrEqualTo(1.8);
  }

  @Test
  void aNonlinearModelWithAWrongParameterLeavesNoOffset() {
    String tanks =
        """
        version: 1
        parameters: {k: 0.2}
        inputs: {Inflow: {range: [0, 1], initial: 0.2}}
        states: {Upper: {range: [0.001, 20], initial: 1}, Lower: {range: [0.001, 20], initial: 1}}
        derivatives: {Upper: Inflow - k*sqrt(Upper), Lower: k*sqrt(Upper) - 0.2*sqrt(Lower) - 0.01*(k - 0.2)}
        outputs: [Lower]
        """;
    var rig = new Rig(tanks, 1, "", "k: 0.26, inflow_bias: -0.05");
    for (double level : new double[] {6, 0.5}) {
      rig.loop.put("LowerSetpoint", level);
      assertThat(rig.auto(400).get("Lower")).isCloseTo(level, within(1e-3));
    }
  }

  @Test
  void itHoldsEquationsThatAreUnstableOrIntegrate() {
    for (String rate : new String[] {"0.1*X + 0.02*X^2 + U", "U"}) {
      var rig =
          new Rig(
              "{version: 1, inputs: {U: {range: [-2, 2], initial: 0}}, states: {X: {range: [-5, 5], initial: 0}}, derivatives: {X: "
                  + rate
                  + "}, outputs: [X]}",
              0.5,
              "",
              "u_bias: 0.2");
      rig.loop.put("XSetpoint", 1);
      assertThat(rig.auto(400).get("X")).as(rate).isCloseTo(1, within(1e-4));
    }
  }

  @Test
  void impossibleSettingsAreRefusedByName() {
    assertThatThrownBy(() -> Rig.column("outputs: {Botom: {}}"))
        .hasMessageContaining("did you mean 'Bottom'");
    assertThatThrownBy(() -> Rig.column("inputs: {Steam: {low: 5}}"))
        .hasMessageContaining("outside its range");
    assertThatThrownBy(() -> Rig.column("horizon: 5min, blocks: [2, 4]"))
        .hasMessageContaining("too few for the moves");
    assertThatThrownBy(() -> Rig.column("").loop.tune("inputs.Steam.low", 3))
        .hasMessageContaining("below low");
  }
}
