package rondo.process.smb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Node;
import rondo.config.Yaml;
import rondo.math.Rows;
import rondo.model.CyclicModel;
import rondo.model.Plant;
import rondo.model.Signal;

class SmbTest {
  private static final long SECOND = 1_000_000_000;
  private static final String MODEL =
      "henry_b: 1.0, ldf_a_per_s: 0.05, ldf_b_per_s: 0.05, dispersion_cm2_s: 0.03";

  private static Node node(String parameters) {
    return Yaml.parse("{" + parameters + "}", "test");
  }

  private static Plant plant(String parameters, long seed) {
    return new SmbProcess().plant(node(parameters), seed);
  }

  private static CyclicModel model(String parameters) {
    return new SmbProcess().model(CyclicModel.class, node(parameters)).orElseThrow();
  }

  private static double[] read(Plant plant, String... names) {
    List<String> all = plant.signals().stream().map(Signal::name).toList();
    return Stream.of(names).mapToDouble(name -> plant.read(all.indexOf(name))).toArray();
  }

  private static double[] outputs(CyclicModel model, double[] x) {
    return Stream.of(model.outputMatrix()).mapToDouble(row -> Rows.dot(row, x, 0)).toArray();
  }

  private static double[] everySlot(double zone1, double zone2) {
    return new double[] {zone1, zone2, zone1, zone2, zone1, zone2, zone1, zone2};
  }

  private static double[] steadyPurities(CyclicModel model, double zone1, double zone2) {
    double[] x = model.startState(new double[] {zone1, zone2});
    for (int period = 0; period < 20; period++) {
      x = model.linearise(x, everySlot(zone1, zone2), 0).next;
    }
    return outputs(model, x);
  }

  /** Figures from an independent implementation of the same equations, on 160 cells. */
  @ParameterizedTest
  @CsvSource({
    "8.8, 4.3, 8.8, 4.3, 660, 0.9675 0.9631 0.0838 0.0028 0.0083 0.2164",
    "8.8, 4.3, 8.8, 4.3, 1260, 0.9588 0.9540 0.2391 0.0103 0.0123 0.2538",
    "8.8, 4.3, 8.8, 4.3, 4860, 0.9551 0.8697 0.2850 0.0134 0.0392 0.2618",
    "9.6, 4.6, 9.6, 4.6, 7260, 0.9746 0.8917 0.2644 0.0069 0.0356 0.2931",
    "9, 5, 11, 4, 7260, 0.9690 0.9134 0.2476 0.0079 0.0307 0.3237"
  })
  void thePlantMeetsTheCheckValues(
      double early1, double early2, double late1, double late2, int seconds, String expected) {
    Plant plant = plant("", 1);
    for (int t = 0; t < seconds; t += 60) {
      plant.write(0, t % 120 == 0 ? early1 : late1);
      plant.write(1, t % 120 == 0 ? early2 : late2);
      plant.advanceTo((t + 60) * SECOND);
    }
    assertThat(
            read(
                plant,
                "ExtractPurity",
                "RaffinatePurity",
                "ExtractConcA",
                "ExtractConcB",
                "RaffinateConcA",
                "RaffinateConcB"))
        .containsExactly(
            Stream.of(expected.split(" ", -1)).mapToDouble(Double::parseDouble).toArray(),
            within(5e-4));
  }

  @Test
  void anAnalysisAppearsLateAndNoisyButTheTruthDoesNot() {
    Plant plant = plant("analyser_delay_switches: 1, analyser_noise_sd: 0.0005", 1);
    plant.advanceTo(150 * SECOND);
    assertThat(read(plant, "SwitchCount", "PhaseTime", "AnalysisIndex", "ExtractPurity"))
        .containsExactly(1, 30, -1, 0);
    plant.advanceTo(600 * SECOND);
    double truth = read(plant, "RaffinatePurityTrue")[0];
    plant.advanceTo(720 * SECOND);
    assertThat(read(plant, "SwitchCount", "AnalysisIndex")).containsExactly(6, 4);
    assertThat(read(plant, "RaffinatePurity")[0])
        .isNotEqualTo(truth)
        .isCloseTo(truth, within(0.002));
  }

  @Test
  void theFlowsAreClampedSoThatEveryStreamRunsForward() {
    Plant plant = plant("desorbent_flow_ml_min: 8", 1);
    plant.write(0, 0);
    plant.write(1, 99);
    assertThat(read(plant, "Zone1FlowActual", "Zone2FlowActual")).containsExactly(8.5, 6.5);
    assertThatThrownBy(() -> plant("desorbent_flow_ml_min: 1", 1))
        .hasMessageContaining("no raffinate");
    assertThatThrownBy(() -> plant.change(node("switch_time_s: 90")))
        .hasMessageContaining("cannot change");
  }

  @Test
  void theModelMeetsItsSteadyCheckValues() {
    CyclicModel model = model(MODEL);
    double[] y = steadyPurities(model, 8.8, 4.3);
    assertThat(y).containsExactly(new double[] {0.9629, 0.8761}, within(3e-4));
    double[] byZone1 = steadyPurities(model, 8.801, 4.3);
    double[] byZone2 = steadyPurities(model, 8.8, 4.301);
    assertThat((byZone1[0] - y[0]) / 1e-3).isCloseTo(0.002, within(5e-4)); // given to one digit
    assertThat((byZone2[0] - y[0]) / 1e-3).isCloseTo(0.072, withinPercentage(5));
    assertThat((byZone1[1] - y[1]) / 1e-3).isCloseTo(0.065, withinPercentage(5));
    assertThat((byZone2[1] - y[1]) / 1e-3).isCloseTo(-0.059, withinPercentage(5));
  }

  @Test
  void withinOnePeriodEachFlowReachesOnlyOneProduct() {
    CyclicModel model = model(MODEL);
    double[][] b =
        model.linearise(model.startState(new double[] {8.8, 4.3}), everySlot(8.8, 4.3), 0).b;
    double[][] g = Rows.times(model.outputMatrix(), b, 0);
    assertThat(Rows.dot(g[0], everySlot(1, 0), 0)).isCloseTo(0.0026, withinPercentage(5));
    assertThat(Rows.dot(g[0], everySlot(0, 1), 0)).isCloseTo(0, within(1e-4));
    assertThat(Rows.dot(g[1], everySlot(1, 0), 0)).isCloseTo(0, within(1e-4));
    assertThat(Rows.dot(g[1], everySlot(0, 1), 0)).isCloseTo(-0.0058, withinPercentage(5));
  }

  @ParameterizedTest
  @CsvSource({"3, 0.006", "4, 0.0015", "5, 0.0005", "8, 0.0006"})
  void aFewSplineIntervalsMatchTheFineGrid(int intervals, double tolerance) {
    assertThat(steadyPurities(model("spline_intervals: " + intervals), 9.6, 4.6))
        .containsExactly(new double[] {0.9746, 0.8917}, within(tolerance));
  }

  @Property(tries = 5, seed = "1")
  void theJacobiansPredictASmallChangeOfEverything(@ForAll long seed) {
    var random = new Random(seed);
    CyclicModel model = model(MODEL);
    double[] x = model.startState(new double[] {9, 4.5});
    double[] u =
        Arrays.stream(everySlot(9.5, 4.8)).map(flow -> flow + random.nextDouble(-1, 1)).toArray();
    double[] dx = random.doubles(x.length, -1e-5, 1e-5).toArray();
    double[] du = random.doubles(u.length, -1e-5, 1e-5).toArray();
    CyclicModel.Transition step = model.linearise(x, u, 0);
    Arrays.setAll(x, i -> x[i] + dx[i]);
    Arrays.setAll(u, i -> u[i] + du[i]);
    double[] predicted = new double[x.length];
    Arrays.setAll(
        predicted, i -> step.next[i] + Rows.dot(step.a[i], dx, 0) + Rows.dot(step.b[i], du, 0));
    assertThat(model.linearise(x, u, 0).next).containsExactly(predicted, within(2e-9));
  }
}
