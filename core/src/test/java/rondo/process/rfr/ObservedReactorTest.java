package rondo.process.rfr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.ConfigException;
import rondo.control.Harness;
import rondo.control.Port;

/** The example's {@code observer-mpc}, with its wrong model, on a finer grid than its own. */
@Tag("long")
class ObservedReactorTest {
  private static final String LEAN = "cells_per_monolith: 60, inlet_mean: 2e-3";
  private static final String RICH = "cells_per_monolith: 60, inlet_mean: 17e-3";
  private static final String STEADY = ", inlet_half_width: 0";

  @ParameterizedTest
  @ValueSource(strings = {"ThermalA", "FaceA", "CatalystA", "CatalystB", "FaceB", "ThermalB"})
  void keepsBothLimitsThroughAJumpInTheFeedWithoutAnyOneThermocouple(String place) {
    var loop = new ReactorLoop(LEAN, place.length());
    loop.run(20, "OutletMean");
    loop.lost.add("Temp" + place);
    assertThat(loop.run(160, "OutletMean").getMax()).isBetween(3.5e-4, 4.8e-4);
    loop.change(RICH);
    assertThat(loop.run(260, "HotSpotTemp").getMax()).isBetween(655.0, 673.0);
    assertThat(loop.number("SensorLost")).isOne();
    assertThat(loop.text("LostSensors")).isEqualTo("Temp" + place);
  }

  @Test
  void theAnalyserIsTheOnlySensorThatTheLoopCannotDoWithout() {
    assertThat(ReactorLoop.controller().controller().declaration().ports())
        .filteredOn(port -> port.role() == Port.Role.MEASUREMENT)
        .extracting(Port::name)
        .containsExactly("OutletConcentration", "HalfCycleCount", "FlowForward");
  }

  @Test
  void givesUpControlWhenTooManySensorsStayBad() {
    var loop = new ReactorLoop(LEAN, 1);
    loop.lost.addAll(List.of("TempFaceA", "TempFaceB"));
    loop.run(2, "OutletMean");
    var reasons = new ArrayList<String>();
    loop.sample(harness -> reasons.add(harness.auto().frame.givenUp()));
    assertThat(reasons).containsExactly("too many sensors are bad: TempFaceA, TempFaceB");
    loop.lost.clear();
    loop.sample(Harness::auto);
    assertThat(loop.number("SensorLost")).isZero();
  }

  @Test
  void estimatesTheFeedAndTheHotSpotInManualAndTakesOverAtOnce() {
    var loop = new ReactorLoop(RICH + STEADY, 1);
    loop.hold(500, 0, 0.9);
    for (int k = 0; k < 60; k++) {
      loop.sample(Harness::manual);
    }
    double hotSpot = loop.plant("HotSpotTemp");
    assertThat(loop.number("InletEstimate")).isCloseTo(17e-3, within(0.7e-3));
    assertThat(loop.number("HotSpotEstimate")).isCloseTo(hotSpot, within(3.0));
    assertThat(Arrays.stream(loop.array("TemperatureProfile")).max().orElseThrow())
        .isCloseTo(hotSpot, within(3.0));
    loop.sample(Harness::auto);
    assertThat(loop.text("Activity")).isEqualTo("optimising");
    assertThat(loop.array("DilutionRatePlan")).hasSize(30).containsOnly(loop.plant("DilutionRate"));
    double predicted = loop.array("TemperatureLimitPrediction")[29];
    loop.hold(29, 0, loop.plant("DilutionRate"));
    assertThat(loop.plant("HotSpotTemp")).isCloseTo(predicted, within(4.0));
  }

  @Test
  void followsTheFluctuationOfALeanFeed() {
    var loop = new ReactorLoop(LEAN, 1);
    loop.run(120, "OutletMean");
    double squares = 0;
    for (int k = 0; k < 120; k++) {
      double feed = loop.plant("InletConcentration");
      loop.sample(Harness::auto);
      squares += Math.pow(loop.number("InletEstimate") - feed, 2);
    }
    // The feed's own standard deviation is 0.58e-3.
    assertThat(Math.sqrt(squares / 120)).isLessThan(0.2e-3);
  }

  @ParameterizedTest
  @ValueSource(strings = {LEAN, RICH})
  void joinsARunningPlantWithoutABump(String feed) {
    var loop = new ReactorLoop(feed + STEADY, 1);
    loop.run(451, "HeaterPower");
    double power = loop.plant("HeaterPower");
    double alpha = loop.plant("DilutionRate");
    loop.controller = ReactorLoop.controller();
    loop.lost.add("TempFaceA");
    loop.sample(Harness::auto);
    assertThat(loop.text("Activity")).contains("settles");
    for (int k = 0; k < 40; k++) {
      loop.sample(Harness::auto);
      // 3 % of either input's range
      assertThat(loop.plant("HeaterPower")).isCloseTo(power, within(90.0));
      assertThat(loop.plant("DilutionRate")).isCloseTo(alpha, within(0.03));
    }
    assertThat(loop.text("Activity")).isEqualTo("optimising");
  }

  @Test
  void aCounterThatWrapsLeapsOrResetsChangesNothing() {
    var plain = new ReactorLoop(LEAN, 1);
    var odd = new ReactorLoop(LEAN, 1);
    plain.run(100, "HeaterPower");
    odd.run(100, "HeaterPower");
    // Three samples from each. From 992 to 0 could pass for a wrap and a skip.
    for (double count : new double[] {65_533, 0, 990, 0}) {
      odd.countOffset = count - odd.plant("HalfCycleCount");
      assertThat(odd.run(3, "HeaterPower").getSum())
          .isPositive()
          .isEqualTo(plain.run(3, "HeaterPower").getSum());
    }
  }

  @Test
  void skippedSamplesAreMadeUpByTheModel() {
    var loop = new ReactorLoop(LEAN + STEADY, 1);
    loop.run(450, "HeaterPower");
    double power = loop.plant("HeaterPower");
    for (int skipped : new int[] {1, 2, 7}) {
      loop.hold(skipped, power, 1);
      loop.sample(Harness::auto);
      assertThat(loop.text("Activity")).isEqualTo("optimising");
      assertThat(loop.plant("HeaterPower")).isCloseTo(power, within(20.0));
    }
  }

  @Test
  void aRestoredControllerGoesOnAsTheOriginalWould() {
    var original = new ReactorLoop(LEAN, 1);
    var restored = new ReactorLoop(LEAN, 1);
    original.run(80, "HeaterPower");
    restored.run(80, "HeaterPower");
    restored.controller = ReactorLoop.controller();
    restored.controller.controller().restore(original.controller.controller().save().orElseThrow());
    for (ReactorLoop loop : List.of(original, restored)) {
      loop.hold(2, 300, 1);
      loop.run(3, "HeaterPower");
    }
    assertThat(restored.plant("HeaterPower")).isPositive().isEqualTo(original.plant("HeaterPower"));
  }

  @Test
  void aRestartWithinOneSampleKeepsTheEstimate() {
    var loop = new ReactorLoop(RICH + ", initial_peak_temperature: 700", 1);
    loop.run(30, "HeaterPower");
    loop.sample(
        original -> {
          var state = original.manual().controller().save().orElseThrow();
          double feed = loop.number("InletEstimate");
          original.controller().restart();
          original.controller().restore(state);
          original.auto();
          assertThat(loop.text("Activity")).isEqualTo("optimising");
          assertThat(loop.number("InletEstimate")).isEqualTo(feed);
        });
  }

  @Test
  void aSavedStateThatDoesNotFitTheModelOrThePlantIsNotUsed() {
    var before = new ReactorLoop(LEAN, 1);
    before.run(5, "HeaterPower");
    var state = before.controller.controller().save().orElseThrow();
    Harness coarser = ReactorLoop.controller("parameters.cells_per_monolith=8");
    assertThatThrownBy(() -> coarser.controller().restore(state))
        .isInstanceOf(IllegalArgumentException.class);
    assertThat(coarser.controller().save()).isEmpty();

    var hotter = new ReactorLoop(LEAN + ", initial_peak_temperature: 700", 1);
    hotter.hold(5, 0, 1);
    hotter.controller.controller().restore(state);
    hotter.sample(Harness::auto);
    assertThat(hotter.text("Activity")).contains("settles");
    assertThat(hotter.number("HotSpotEstimate")).isGreaterThan(630);
  }

  @Test
  void relightsAColdBedEvenWithAThermocoupleLost() {
    var loop = new ReactorLoop(LEAN + ", initial_peak_temperature: 293.15", 1);
    loop.lost.add("TempCatalystB");
    assertThat(loop.run(5, "HeaterPower").getMin()).isEqualTo(1500);
    assertThat(loop.text("Activity")).contains("relighting");
    assertThat(loop.run(200, "HotSpotTemp").getMax()).isLessThan(673);
    assertThat(loop.plant("DilutionRate")).isOne();
    assertThat(loop.plant("OutletConcentrationTrue")).isLessThan(4.7e-4);
  }

  @Test
  void aWiderMarginTakesEffectOnline() {
    var loop = new ReactorLoop(RICH + STEADY, 1);
    loop.hold(400, 0, 0.9);
    loop.run(60, "HotSpotTemp");
    double before = loop.plant("HotSpotTemp");
    loop.controller.tune("limits.TemperatureLimit.margin", 25);
    loop.run(120, "HotSpotTemp");
    assertThat(loop.plant("HotSpotTemp")).isCloseTo(before - 20, within(5.0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sensors.TempFaceA=null | sensors.TempFaceA: missing",
        "sensors.TempFaceC={noise: 1} | did you mean",
        "unknowns.Inlet.initial=-1 | must be within 0 to 0.1",
        "limits.TemperatureLimit.output=HotSpat | did you mean 'HotSpot'",
        "limits.TemperatureLimit.assume.Inlit=1 | did you mean 'Inlet'",
        "limits.TemperatureLimit.port=OutletLimit | two ports are named OutletLimit",
        "limits.OutletLimit.no_credit=[DilutionRat] | did you mean 'DilutionRate'",
        "limits.OutletLimit.floor=null | log-mean needs it",
        "limits.OutletWindow.window=null | window needs it",
        "horizon=5 | beyond the horizon of 5",
        "max_missing=7 | less than the number of sensors",
        "parameters.cells_per_monolith=200 | use a coarser grid"
      })
  void badSettingsAreRefusedWithTheirMend(String override, String message) {
    assertThatThrownBy(() -> ReactorLoop.controller(override))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message);
  }
}
