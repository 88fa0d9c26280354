package rondo.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ExteriorPenaltyTest {
  /** The second method: exact line searches along each axis of the box, until nothing moves. */
  private static double[] coordinateDescent(ExteriorPenalty problem, double[] low, double[] high) {
    double[] v = low.clone();
    for (double gain = 1; gain > 1e-14; ) {
      double before = problem.cost(v);
      for (int k = 0; k < v.length; k++) {
        double a = low[k];
        double b = high[k];
        while (b - a > 1e-10) {
          v[k] = a + (b - a) / 3;
          double left = problem.cost(v);
          v[k] = b - (b - a) / 3;
          if (left < problem.cost(v)) {
            b = v[k];
          } else {
            a += (b - a) / 3;
          }
        }
      }
      gain = before - problem.cost(v);
    }
    return v;
  }

  @Property(tries = 300, seed = "1")
  void theTransformationFindsWhatABoxSolverFinds(@ForAll long seed) {
    var random = new Random(seed);
    int n = 1 + random.nextInt(3);
    double[] low = random.doubles(n, -1, 0).toArray();
    double[] high = random.doubles(n, 0, 1).toArray();
    var problem = new ExteriorPenalty(random.doubles(n, -1.2, 1.2).toArray());
    for (int row = random.nextInt(10); row > 0; row--) {
      problem.addLimit(
          random.nextGaussian() * 2, random.doubles(n, -5, 5).toArray(), new double[n]);
    }
    assertThat(problem.solve(low, high))
        .containsExactly(coordinateDescent(problem, low, high), within(1e-4));
  }

  @Test
  void aLimitThatIsNotFiniteGivesNoAnswer() {
    var problem = new ExteriorPenalty(new double[] {0});
    problem.addLimit(Double.NaN, new double[] {1}, new double[] {0});
    assertThat(problem.solve(new double[] {-1}, new double[] {1})[0]).isNaN();
  }
}
