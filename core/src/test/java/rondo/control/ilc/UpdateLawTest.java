package rondo.control.ilc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import rondo.config.Records;

class UpdateLawTest {
  private static final IlcSettings NORM_OPTIMAL =
      Records.read(
          "{time_unit: 1h, feedback_gain: 20, carry: 0, effort_weight: 0.001, model_lag: 140}",
          IlcSettings.class);

  @Test
  void theDerivativeOfAQuarticIsExactAtEveryPoint() {
    double[] e = IntStream.rangeClosed(0, 200).mapToDouble(k -> Math.pow(k * 0.01, 4)).toArray();
    double[] slope = UpdateLaw.derivative(e, 0.01);
    for (int k = 0; k <= 200; k++) {
      assertThat(slope[k]).isCloseTo(4 * Math.pow(k * 0.01, 3), within(1e-10));
    }
  }

  @Test
  void theNormOptimalGainMatchesTheCheckValues() {
    double[] pulse = NormOptimal.closedLoopPulse(NORM_OPTIMAL, 200, 0.01);
    double[] firstColumn = {0.0011822, 0.0031536, 0.0045778, 0.0055024};
    for (int k = 0; k < 4; k++) {
      assertThat(pulse[k]).isCloseTo(firstColumn[k], withinPercentage(0.01));
    }
    var gain = new NormOptimal(NORM_OPTIMAL, 200, 0.01);
    double[] row100 = {-0.65116, 0.81195, 1.7532};
    for (int j = 0; j < 3; j++) {
      double[] e = new double[201];
      e[101 + j] = 1;
      assertThat(gain.correction(e)[100]).isCloseTo(row100[j], withinPercentage(0.01));
    }
  }

  @Property(tries = 50, seed = "1")
  void theFilterKeepsALevelAndDoesNotShiftAPulse(@ForAll @DoubleRange(max = 5) double sigma) {
    double[] x = new double[101];
    Arrays.fill(x, 7);
    assertThat(UpdateLaw.smooth(x, sigma)).containsExactly(x, within(1e-12));
    x[50]++;
    double[] smoothed = UpdateLaw.smooth(x, sigma);
    for (int d = 1; d <= 50; d++) {
      assertThat(smoothed[50 - d]).isCloseTo(smoothed[50 + d], within(1e-12));
    }
  }
}
