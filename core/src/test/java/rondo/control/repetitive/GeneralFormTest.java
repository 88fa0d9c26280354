package rondo.control.repetitive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.ConfigException;
import rondo.config.Records;
import rondo.control.Configured;
import rondo.control.Harness;
import rondo.control.Port;
import rondo.math.Range;
import rondo.math.Rows;
import rondo.model.CyclicModel;
import rondo.model.Signal;

/** The controller on a model that is neither of the processes: two slots of x⁺ = 0.8 x + 0.5 u. */
class GeneralFormTest {
  /** As two stages, or lifted into one. */
  private record Toy(int stages, List<CyclicModel.Target> targets) implements CyclicModel {
    @Override
    public Timing timing() {
      return new Timing(stages, 2 / stages, 1);
    }

    @Override
    public List<Signal> inputs() {
      return List.of(Signal.manipulated("u", "", -2, 2));
    }

    @Override
    public List<Signal> outputs() {
      return List.of(Signal.measured("y", "", -10, 10));
    }

    @Override
    public double[][] outputMatrix() {
      return new double[][] {{1}};
    }

    @Override
    public List<Field> fields() {
      return List.of(new Field("x", "", Field.Kind.DISTURBED, Range.ANY, 0, List.of(0.0), "", 0));
    }

    @Override
    public Signal cycleCount() {
      return Signal.measured("count", "", 0, 1000);
    }

    @Override
    public Signal cycleTime() {
      return Signal.measured("time", "s", 0, 2);
    }

    @Override
    public boolean isMeasured(int stage) {
      return targets.stream().anyMatch(target -> target.stage() == stage);
    }

    @Override
    public double[] startState(double[] slotInputs) {
      return new double[1];
    }

    @Override
    public Transition linearise(double[] x, double[] u, int stage) {
      double a = stages == 2 ? 0.8 : 0.8 * 0.8;
      double[] b = stages == 2 ? new double[] {0.5} : new double[] {0.8 * 0.5, 0.5};
      var step = new Transition(new double[] {a * x[0] + Rows.dot(b, u, 0)}, u.length);
      step.a[0][0] = a;
      step.b[0] = b;
      return step;
    }
  }

  private static Harness harness(Toy toy, String more) {
    RepetitiveSettings settings =
        Records.read(
            "{model: toy, r_move: 0.1, var_state: 0.01, var_drift: 0.01, var_bias: 0.01, var_meas: 0.01, "
                + more
                + "}",
            RepetitiveSettings.class);
    return new Harness(
        new Configured<>(new RepetitiveAlgorithm(), settings, new Repetitive(settings, toy)), 1);
  }

  /** (u0, y, u1, y) of each cycle. A cycle of zeros comes first, so that z starts at 0. */
  private static double[][] run(Harness harness, int cycles) {
    harness.put("time", 0).auto().put("time", 1).auto();
    double[][] log = new double[cycles][4];
    double x = 0;
    for (int k = 0; k < cycles; k++) {
      for (int t = 0; t < 2; t++) {
        double u = harness.put("count", k + 1).put("time", t).put("y", x).auto().get("u");
        x = 0.7 * x + 0.6 * u + (t == 0 ? 0.1 : -0.1) + (k >= 100 ? 0.2 : 0);
        log[k][2 * t] = u;
        log[k][2 * t + 1] = x;
      }
    }
    return log;
  }

  /** Figures from an independent implementation. */
  @Test
  void meetsTheCheckValues() {
    var toy =
        new Toy(
            2,
            List.of(new CyclicModel.Target("first", 0, 0), new CyclicModel.Target("last", 1, 0)));
    double[][] log =
        run(harness(toy, "real_time: true").put("firstSetpoint", 1).put("lastSetpoint", 2), 131);
    assertThat(log[0]).containsExactly(new double[] {1.8412, 1.2047, 1.8010, 1.8239}, within(1e-4));
    assertThat(log[1])
        .containsExactly(new double[] {-0.3210, 1.1841, 1.8927, 1.8645}, within(1e-4));
    assertThat(log[99]).containsExactly(new double[] {-0.5128, 1.1026, 2, 1.8718}, within(1e-4));
    assertThat(log[130]).containsExactly(new double[] {-1.1667, 1, 2, 2}, within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"horizon_cycles: 1", "horizon_cycles: 4, max_move: 0.2, flat_weight: 0.3"})
  void aWholeCycleAsOneStageGivesTheSameInputs(String more) {
    double[][] byStage =
        run(
            harness(new Toy(2, List.of(new CyclicModel.Target("last", 1, 0))), more)
                .put("lastSetpoint", 2),
            120);
    double[][] lifted =
        run(
            harness(new Toy(1, List.of(new CyclicModel.Target("last", 0, 0))), more)
                .put("lastSetpoint", 2),
            120);
    assertThat(Saved.flat(lifted)).containsExactly(Saved.flat(byStage), within(1e-10));
    assertThat(lifted[99][3]).isCloseTo(2, within(1e-3));
  }

  @Property(tries = 50, seed = "1")
  void whateverItReadsItsOutputKeepsItsRangeAndRateLimit(@ForAll long seed) {
    var random = new Random(seed);
    Harness harness =
        harness(new Toy(2, List.of(new CyclicModel.Target("last", 1, 0))), "real_time: true")
            .range("u", -1, 5);
    Port u = harness.port("u");
    harness.frame.putMove(u, 0.25, 0);
    for (int sample = 0; sample < 100; sample++) {
      int cycle = sample / 2;
      double before = harness.get("u");
      harness
          .put("count", random.nextInt(10) == 0 ? random.nextInt(1000) : cycle)
          .put("time", random.nextInt(30) == 0 ? random.nextDouble(-5, 5) : sample % 2)
          .put("y", random.nextInt(4) == 0 ? Double.NaN : 100 * random.nextGaussian())
          .put("lastSetpoint", random.nextGaussian())
          .auto();
      assertThat(harness.frame.result(u))
          .isBetween(-1 - 1e-12, 2 + 1e-12)
          .isCloseTo(before, within(0.25 + 1e-12));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "30 | model: smb, q: {Extract: 1} | ExtractPurity",
        "30 | model: smb, r: {Zone3Flow: 1} | r.Zone3Flow",
        "30 | model: smb, ekf: {FluidA: 1} | not delayed",
        "60 | model: smb | make them equal",
        "60 | model: catofin, log_odds: true | fractions",
        "60 | model: catofin, adapt: {HenryA: 1} | has none",
        "60 | model: catofin, limits: {Hot: {field: Temp, weight: 1}} | BedTemp",
        "10 | model: rfr | cannot use the model"
      })
  void settingsThatDoNotFitTheModelAreRefused(double period, String settings, String reason) {
    assertThatThrownBy(
            () -> new Harness("{type: repetitive, var_meas: 1, " + settings + "}", period))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(reason);
  }
}
