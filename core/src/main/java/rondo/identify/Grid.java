package rondo.identify;

import java.util.Arrays;
import java.util.stream.IntStream;
import rondo.model.SampledTransfer;

/**
 * One output and the inputs on an even grid of time, where a simulation costs a few operations per
 * step. Inputs are averaged over each step, and readings over those nearest to each point.
 */
final class Grid {
  private static final double[] STEP_AT_START = {0, 1};

  final double stepSeconds;

  /** The readings, less their mean. */
  final double[] y;

  private final double[] positions;
  private final double[][] inputs;
  private final double[] simulated;

  Grid(StepTest test, StepTest.Trace output, double stepSeconds) {
    this.stepSeconds = stepSeconds;
    double[] t = test.seconds();
    double[] at = Arrays.stream(t).map(seconds -> (seconds - t[0]) / stepSeconds).toArray();
    simulated = new double[(int) at[at.length - 1] + 2];
    inputs = test.causes().stream().map(cause -> averaged(cause, at)).toArray(double[][]::new);

    double[] sums = new double[simulated.length];
    double[] places = new double[simulated.length];
    int[] counts = new int[simulated.length];
    for (int row = 0; row < at.length; row++) {
      if (!Double.isNaN(output.values()[row])) {
        int k = (int) Math.round(at[row]);
        sums[k] += output.values()[row];
        places[k] += at[row];
        counts[k]++;
      }
    }
    int[] seen = IntStream.range(0, counts.length).filter(k -> counts[k] > 0).toArray();
    y = Basis.centred(Arrays.stream(seen).mapToDouble(k -> sums[k] / counts[k]).toArray());
    positions = Arrays.stream(seen).mapToDouble(k -> places[k] / counts[k]).toArray();
  }

  /** Item k + 1 is the mean change of the input in step k. Item 0 is the rest before. */
  private double[] averaged(StepTest.Trace cause, double[] at) {
    double[] u = new double[simulated.length + 1];
    for (int row = 0; row < at.length; row++) {
      double end = row + 1 < at.length ? at[row + 1] : simulated.length;
      for (int k = (int) at[row]; k < end; k++) {
        u[k + 1] +=
            (cause.values()[row] - cause.start()) * (Math.min(end, k + 1) - Math.max(at[row], k));
      }
    }
    return u;
  }

  int steps() {
    return simulated.length;
  }

  /** The term's response at unit gain where the readings are, less its mean. */
  double[] response(Term term) {
    Arrays.fill(simulated, 0);
    double[] u = term.cause() == Term.START ? STEP_AT_START : inputs[term.cause()];
    new SampledTransfer(term.transfer(1), stepSeconds).run(new double[2], u, 0, simulated);
    double[] response = new double[positions.length];
    for (int i = 0; i < response.length; i++) {
      int k = Math.min((int) positions[i], simulated.length - 2);
      response[i] = simulated[k] + (positions[i] - k) * (simulated[k + 1] - simulated[k]);
    }
    return Basis.centred(response);
  }
}
