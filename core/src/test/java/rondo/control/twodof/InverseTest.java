package rondo.control.twodof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.config.Yaml;
import rondo.math.Range;
import rondo.model.ContinuousModel;
import rondo.model.Processes;
import rondo.model.Signal;

/** The algebra of the linearising law. */
class InverseTest {
  private static final double[] NONE = {};

  /** A model at its initial state, with its law. */
  private static final class Law {
    final ContinuousModel model;
    final int[] orders;
    final List<Range> bounds;
    final Inverse inverse;
    final double[] epsilon;

    Law(Path folder, String file, double... epsilon) {
      model =
          Processes.find(file, folder)
              .model(ContinuousModel.class, Yaml.parse("", "none"))
              .orElseThrow();
      orders = RelativeOrders.of(model);
      bounds = model.inputs().stream().map(Signal::range).toList();
      inverse = new Inverse(model, orders, bounds);
      this.epsilon = epsilon;
      inverse.evaluate(model.initialState(), model.initialInputs(), NONE, epsilon);
    }

    double[] solve(double... v) {
      double[] u = model.initialInputs();
      assertThat(inverse.solve(model.initialState(), NONE, v, epsilon, u)).isTrue();
      return u;
    }

    SteadyStates.Point steady(double... y) {
      return new SteadyStates(model, bounds).find(y, NONE).orElseThrow();
    }

    double zero(double... y) {
      return new SetpointCheck(model, orders, bounds).rightmostZero(steady(y), NONE);
    }
  }

  private final Law series = new Law(Trial.SERIES, "reactors.yaml", 700, 500, 800);

  private static void assertClose(double[] actual, double... expected) {
    assertThat(actual).hasSameSizeAs(expected);
    for (int i = 0; i < expected.length; i++) {
      assertThat(actual[i]).isCloseTo(expected[i], within(1e-5 * Math.abs(expected[i])));
    }
  }

  @Test
  void vanDeVusse() {
    var law = new Law(Trial.VAN_DE_VUSSE, "reactor.yaml", 48);
    assertThat(law.orders).containsExactly(1);
    assertClose(law.inverse.phi, 0.6333333);
    assertClose(law.inverse.jacobian.data, -0.464);
    assertClose(law.solve(0.99), 9.231322);
    assertThat(law.steady(1.22).u[0]).isCloseTo(1.994, within(1e-3));
    assertThat(law.zero(0.99)).isCloseTo(-0.0714, within(1e-4));
    assertThat(law.zero(1.22)).isCloseTo(-0.0241, within(1e-4));
  }

  @Test
  void seriesReactors() {
    assertThat(series.orders).containsExactly(2, 2, 1);
    assertClose(series.inverse.phi, 311.683, 386.093, 0.3038621);
    assertClose(
        series.inverse.jacobian.data, 0.5444444, 0, 0, 0, 0.2314815, 146295.9, 0, 0, 10517.33);
    assertClose(series.solve(344, 381.8, 0.5), 369.3578, 315.4683, 2.38649e-4);
    assertClose(series.solve(344, 381.8, -3), 369.3578, 380, 0);
    assertClose(series.solve(311.7, 384.4, 5), 310.0313, 290, 6.665141e-4);
    assertThat(series.zero(344, 381.8, 0.5)).isCloseTo(-0.00065, within(1e-6));
    assertThat(series.zero(352.6, 384.5, 0.7)).isCloseTo(-0.00065, within(1e-6));
  }

  @Test
  void aModelThatIsNotAffineInItsInput(@TempDir Path folder) throws IOException {
    Files.writeString(
        folder.resolve("m.yaml"),
        """
        version: 1
        inputs: {u: {range: [-2, 2], initial: 0}}
        states: {x1: {range: [-3, 3], initial: 0.5}, x2: {range: [-3, 3], initial: 1}}
        derivatives: {x1: x2*exp(-x1), x2: u + u^3 - x2}
        outputs: [x1]
        """);
    var law = new Law(folder, "m.yaml", 2);
    assertThat(law.orders).containsExactly(2);
    assertClose(law.inverse.phi, -0.9715178);
    assertClose(law.inverse.jacobian.data, 2.426123);
    assertClose(law.solve(3), 0.9023227);
    assertClose(law.solve(40), 2);
  }

  @Property(tries = 500, seed = "1")
  void eachInputMeetsItsEquationOrPressesOnABound(
      @ForAll @DoubleRange(min = 250, max = 400) double t1,
      @ForAll @DoubleRange(min = 340, max = 430) double t2,
      @ForAll @DoubleRange(min = -3, max = 3) double c) {
    double[] v = {t1, t2, c};
    double[] u = series.solve(v);
    series.inverse.evaluate(series.model.initialState(), u, NONE, series.epsilon);
    for (int i = 0; i < v.length; i++) {
      double wanted = u[i] + (v[i] - series.inverse.phi[i]) / series.inverse.jacobian.get(i, i);
      Range range = series.bounds.get(i);
      assertThat(u[i]).isCloseTo(range.clamp(wanted), within(1e-8 * range.span()));
    }
  }
}
