package rondo.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CubicSplineTest {
  @Test
  void meetsTheCheckValuesOfBothProcesses() {
    var even = new CubicSpline(new double[] {0, 1, 2, 3, 4, 5}, CubicSpline.End.NOT_A_KNOT);
    assertThat(even.slope(0))
        .containsExactly(
            new double[] {-1.9222, 3.3778, -2.1222, 0.8222, -0.1778, 0.0222}, within(1e-4));
    var uneven =
        new CubicSpline(new double[] {0, 0.2, 0.4, 0.55, 0.7, 0.85, 1}, CubicSpline.End.ZERO_SLOPE);
    assertThat(uneven.slope(0))
        .containsExactly(
            new double[] {-9.6719, 17.375, -12.8281, 6.5, -1.75, 0.5, -0.125}, within(1e-4));
    assertThat(uneven.slope(1)).containsExactly(new double[7], within(1e-12));
  }

  @Property(tries = 50, seed = "1")
  void isExactForACubic(@ForAll long seed) {
    var random = new Random(seed);
    double[] z = random.doubles(4 + random.nextInt(6), 0.1, 1).toArray();
    Arrays.parallelPrefix(z, Double::sum);
    double[] y = Arrays.stream(z).map(at -> at * at * at - 2 * at).toArray();
    var spline = new CubicSpline(z, CubicSpline.End.NOT_A_KNOT);
    double at = random.nextDouble(z[0], z[z.length - 1]);
    assertThat(Rows.dot(spline.value(at), y, 0)).isCloseTo(at * at * at - 2 * at, within(1e-8));
    assertThat(Rows.dot(spline.slope(at), y, 0)).isCloseTo(3 * at * at - 2, within(1e-8));
    assertThat(Rows.dot(spline.curvature(at), y, 0)).isCloseTo(6 * at, within(1e-8));
  }
}
