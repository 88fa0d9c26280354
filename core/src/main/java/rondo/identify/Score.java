package rondo.identify;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import rondo.model.Response;
import rondo.model.Transfer;

/**
 * A free simulation of one output: the model is given the inputs, and no reading corrects it.
 *
 * @param simulated for each row of the test
 * @param level the output at rest with the inputs as they start
 * @param percent 100 (1 − |y − simulated| / |y − mean y|); NaN if y never changes
 * @param noise the standard deviation of the white part of the residual
 */
@SuppressWarnings("ArrayRecordComponent") // too large to copy, and never compared
public record Score(
    StepTest.Trace output, double[] simulated, double level, double percent, double noise) {
  /** Simulates the channels, each under the place of its cause, at the rows' own times. */
  static Score of(
      StepTest test, StepTest.Trace output, Map<Integer, Transfer> channels, boolean fitDrift) {
    double[] t = test.seconds();
    double[] y = output.values();
    double[] simulated = new double[t.length];
    channels.forEach(
        (cause, transfer) -> {
          var response = new Response(transfer, t[0]);
          StepTest.Trace input = cause == Term.START ? null : test.causes().get(cause);
          for (int k = 0; k < t.length; k++) {
            simulated[k] += response.advanceTo(t[k]);
            response.write(input == null ? 1 : input.values()[k] - input.start());
          }
        });
    int[] rows = IntStream.range(0, t.length).filter(k -> !Double.isNaN(y[k])).toArray();
    if (fitDrift) {
      double[] time = Basis.centred(Arrays.stream(rows).mapToDouble(k -> t[k]).toArray());
      double drift = Basis.dot(time, residual(rows, y, simulated)) / Basis.dot(time, time);
      Arrays.setAll(simulated, k -> simulated[k] + drift * (t[k] - t[0]));
    }
    double level = Arrays.stream(residual(rows, y, simulated)).average().orElseThrow();
    Arrays.setAll(simulated, k -> simulated[k] + level);

    double[] residual = residual(rows, y, simulated);
    double[] spread = Basis.centred(Arrays.stream(rows).mapToDouble(k -> y[k]).toArray());
    double error = Math.sqrt(Basis.dot(residual, residual) / Basis.dot(spread, spread));
    double jitter =
        IntStream.range(1, rows.length)
            .mapToDouble(i -> Math.pow(residual[i] - residual[i - 1], 2))
            .average()
            .orElseThrow();
    return new Score(
        output,
        simulated,
        level,
        output.range().span() > 0 ? 100 * (1 - error) : Double.NaN,
        Math.sqrt(jitter / 2));
  }

  private static double[] residual(int[] rows, double[] y, double[] simulated) {
    return Arrays.stream(rows).mapToDouble(k -> y[k] - simulated[k]).toArray();
  }
}
