package rondo.control.mpc;

import java.util.Arrays;
import org.ejml.simple.SimpleMatrix;
import rondo.control.Context;

/**
 * What makes signals comparable, so that weights of 1 suit any units. An input's scale is its
 * range. An output's is how far the inputs can move it within the horizon.
 *
 * @param moveCost what a move weight of 1 stands for
 */
@SuppressWarnings("ArrayRecordComponent") // never changed or compared
record Scales(double[] inputs, double[] outputs, double moveCost) {
  /** Cheaper moves would lean on the small differences between gains, which no model gets right. */
  private static final double LEAST_MOVE_COST = 0.1;

  static Scales of(Predictor predictor, Horizon horizon, Context context) {
    Predictor.Signals signals = predictor.signals();
    double[] inputs =
        signals.inputs().stream()
            .mapToDouble(u -> Math.min(context.ranges().apply(u.name()).span(), u.range().span()))
            .map(Scales::usable)
            .toArray();
    double[] outputs = new double[signals.outputs().size()];
    double[] response = new double[horizon.samples()];
    var gains = new SimpleMatrix(outputs.length, inputs.length);
    for (int i = 0; i < outputs.length; i++) {
      for (int j = 0; j < inputs.length; j++) {
        predictor.stepResponse(i, j, response);
        gains.set(i, j, inputs[j] * response[response.length - 1]);
        outputs[i] =
            Math.hypot(
                outputs[i], inputs[j] * Arrays.stream(response).map(Math::abs).max().orElse(0));
      }
      if (outputs[i] == 0) {
        context.warn(
            "in the model, no input moves "
                + signals.outputs().get(i).name()
                + " within the horizon");
        outputs[i] = usable(signals.outputs().get(i).range().span());
      }
    }
    return new Scales(inputs, outputs, moveCost(gains));
  }

  /**
   * Where inputs act alike, some blend of the outputs answers with only σ, the least singular value
   * of the gains in rows of length 1. A cost of σ² gives that blend the pace of a single loop.
   */
  private static double moveCost(SimpleMatrix gains) {
    for (int i = 0; i < gains.getNumRows(); i++) {
      SimpleMatrix row = gains.getRow(i);
      if (!(row.normF() > 0 && Double.isFinite(row.normF()))) {
        return 1;
      }
      gains.setRow(i, row.divide(row.normF()));
    }
    double sigma = Arrays.stream(gains.svd(true).getSingularValues()).min().orElseThrow();
    return Math.max(LEAST_MOVE_COST, Math.min(1, sigma * sigma));
  }

  private static double usable(double span) {
    return Double.isFinite(span) && span > 0 ? span : 1;
  }
}
