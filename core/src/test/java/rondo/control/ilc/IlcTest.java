package rondo.control.ilc;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.control.Harness;
import rondo.control.SavedState;
import rondo.math.Range;

/** On an oven that is none of the papers': y⁺ = y + (u − y) / 2, for 20 samples of a second. */
class IlcTest {
  private static final int N = 20;
  private static final String RECIPE = "recipe: [{at: 0s, value: 0}, {at: 20s, value: 10}], ";
  private static final String TUNING = "feedback_gain: 0.5, learning_gain: 0.5, lead: 1";
  private static final String VALVES =
      "feedback_gain: 1, split_range: {raise: {gain: 2, supply: 100}, lower: {gain: 30}}";

  private Harness loop = ilc(RECIPE + TUNING);
  private double y;

  private static Harness ilc(String settings) {
    return new Harness("{type: ilc, " + settings + "}", 1);
  }

  private void run(int from, int to, Consumer<Harness> mode) {
    for (int k = from; k <= to; k++) {
      y = k == 0 ? 0 : y;
      mode.accept(loop.put("time", k).put("phase", k < N ? 1 : 2).put("measurement", y));
      y += (loop.get("output") - y) / 2;
    }
  }

  private void batches(int count) {
    for (int i = 0; i < count; i++) {
      run(0, N, Harness::auto);
    }
  }

  private double number(String name) {
    return loop.frame.number(loop.diagnostic(name));
  }

  private double[] array(String name) {
    return (double[]) requireNonNull(loop.frame.detail(loop.diagnostic(name)));
  }

  private SavedState saved() {
    return loop.controller().save().orElseThrow();
  }

  private void assertTeachesNothing(Runnable badBatch, String reason) {
    batches(2);
    SavedState before = saved();
    badBatch.run();
    assertThat(saved()).usingRecursiveComparison().isEqualTo(before);
    assertThat(loop.frame.detail(loop.diagnostic("Learning"))).asString().contains(reason);
    assertThat(loop.frame.isMadeSafe() && loop.frame.isResting()).isTrue();
    batches(1);
    assertThat(number("BatchesLearned")).isEqualTo(3);
  }

  @Test
  void anExactModelLearnsInOneBatch() {
    String model = "model_integrates: false, model_lag: " + 1 / Math.log(2);
    loop = ilc(RECIPE + "feedback_gain: 0.5, carry: 0, effort_weight: 1e-9, " + model);
    batches(2);
    assertThat(array("PeakErrorPerBatch")[0]).isGreaterThan(5);
    assertThat(number("PeakError")).isLessThan(1e-6);
    assertThat(array("ThisBatch")).containsExactly(array("Recipe"), within(1e-6));
    assertThat(array("PreviousBatch")[N])
        .isCloseTo(10 - array("PeakErrorPerBatch")[0], within(1e-9));
  }

  @Test
  void anAbortedBatchTeachesNothing() {
    assertTeachesNothing(
        () -> {
          run(0, N - 1, Harness::auto);
          loop.put("time", N).put("phase", 3).auto();
        },
        "aborted");
  }

  @Test
  void aBatchThatEndsEarlyTeachesNothing() {
    assertTeachesNothing(
        () -> {
          run(0, 9, Harness::auto);
          loop.put("time", 10).put("phase", 2).auto();
        },
        "end of the recipe");
  }

  @Test
  void aBatchJoinedLateTeachesNothing() {
    assertTeachesNothing(
        () -> {
          loop.controller().restart();
          run(1, N, Harness::auto);
        },
        "joined late");
  }

  @ParameterizedTest
  @CsvSource({"manual, out of Auto", "shadow, out of Auto", "gap, 4 samples", "off, was off"})
  void anInterruptedBatchTeachesNothing(String interruption, String reason) {
    assertTeachesNothing(
        () -> {
          run(0, 5, Harness::auto);
          switch (interruption) {
            case "manual" -> run(6, 9, Harness::manual);
            case "shadow" -> run(6, 9, Harness::shadow);
            case "off" -> run(6, 9, on -> on.auto().controller().restart());
            default -> run(6, 9, skipped -> {});
          }
          run(10, N, Harness::auto);
        },
        reason);
  }

  @Test
  void threeMissingSamplesAreBridged() {
    loop = ilc(RECIPE + "learning_gain: 1");
    run(0, 5, Harness::auto);
    run(9, N, Harness::auto);
    // Nothing moved, so the error was the recipe itself, and that is a straight line.
    assertThat(array("Feedforward"))
        .containsExactly(Arrays.copyOf(array("Recipe"), N), within(1e-12));
    assertThat(array("ThisBatch")[7]).isNaN();
  }

  @Test
  void aPlcThatZeroesItsClockWhileIdleIsStillLearnedFrom() {
    loop.put("time", 0).put("phase", 0).auto();
    run(1, N, Harness::auto);
    assertThat(number("BatchesLearned")).isEqualTo(1);
  }

  @Test
  void itLearnsFromTheInputReallyAppliedAndSoDoesNotWindUp() {
    loop = ilc(RECIPE + "feedback_gain: 1");
    for (int i = 0; i < 10; i++) {
      run(0, N, stuck -> stuck.auto().put("output", 2));
    }
    assertThat(Arrays.copyOf(array("Feedforward"), N - 1)).containsOnly(2);
  }

  @Test
  void aRestoredControllerGoesOnAsIfNeverStopped() {
    String settings = RECIPE + TUNING + ", memory: [0.8, 0.2], derivative_gains: [0.1, 0.05]";
    loop = ilc(settings);
    batches(3);
    SavedState state = saved();
    batches(2);
    SavedState unbroken = saved();
    loop = ilc(settings);
    loop.controller().restore(state);
    batches(2);
    assertThat(saved()).usingRecursiveComparison().isEqualTo(unbroken);
    assertThatThrownBy(() -> ilc(settings.replace("10}", "11}")).controller().restore(state))
        .hasMessageContaining("another recipe");
  }

  @Test
  void divergenceIsFlaggedAndCanBeFrozenAndForgotten() {
    batches(40);
    assertThat(number("LearningWorse")).isZero();
    loop.tune("learning_gain", 8);
    batches(20);
    assertThat(number("LearningWorse")).isOne();
    loop.tune("learn", 0);
    double[] frozen = array("Feedforward");
    batches(1);
    assertThat(array("Feedforward")).containsExactly(frozen);
    loop.put("forget", 1);
    batches(1);
    assertThat(array("Feedforward")).containsOnly(0);
    assertThat(number("LearningWorse")).isZero();
  }

  @Property(tries = 200, seed = "1")
  void theValvesMeetTheDemandAsFarAsTheyCanAndNeverBothOpen(
      @ForAll @DoubleRange(min = -200, max = 200) double demand,
      @ForAll @DoubleRange(max = 120) double medium) {
    Harness split = ilc(RECIPE + VALVES).range("raise", 0, 100).range("lower", 0, 100);
    split.put("phase", 1).put("measurement", -demand).put("medium", medium).auto();
    double up = 2 * Math.max(100 - medium, 1);
    assertThat(split.get("raise") * split.get("lower")).isZero();
    assertThat((split.get("raise") * up - split.get("lower") * 30) / 100)
        .isCloseTo(new Range(-30, up).clamp(demand), within(1e-9))
        .isCloseTo(split.get("output"), within(1e-9));
  }

  @Test
  void aSlowValveShutsBeforeTheOtherOpens() {
    Harness split = ilc(RECIPE + VALVES).range("raise", 0, 1).range("lower", 0, 1);
    split.frame.putMove(split.port("lower"), 0.6, 0);
    split.put("lower", 1).put("phase", 1).put("measurement", -50);
    assertThat(split.auto().get("raise")).isZero();
    assertThat(split.auto().get("raise")).isPositive();
    assertThat(split.get("lower")).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "| | at least two points",
        "1s | 20s | starts at 0s",
        "0s | 0s | later than the point before",
        "0s | 20.5s | whole number of periods",
        "0s | 1d | from 4 to 10000"
      })
  void aBadRecipeIsRefused(@Nullable String start, @Nullable String end, String reason) {
    String points =
        start == null ? "" : "{at: " + start + ", value: 0}, {at: " + end + ", value: 1}";
    assertThatThrownBy(() -> ilc("recipe: [" + points + "]")).hasMessageContaining(reason);
  }

  @Test
  void normOptimalLearningRefusesWhatItCannotDesignFor() {
    assertThatThrownBy(() -> ilc(RECIPE + "effort_weight: 1")).hasMessageContaining("carry: 0");
    assertThatThrownBy(() -> ilc(RECIPE + "effort_weight: 1, carry: 0, feedback_gain: 1e9"))
        .hasMessageContaining("unstable");
  }
}
