package rondo.control.mpc;

import java.util.Arrays;
import rondo.control.Context;

/**
 * What makes signals comparable, so that weights of 1 suit any units. An input's scale is its
 * range. An output's is how far the inputs can move it within the horizon.
 */
@SuppressWarnings("ArrayRecordComponent") // never changed or compared
record Scales(double[] inputs, double[] outputs) {
  static Scales of(Predictor predictor, Horizon horizon, Context context) {
    Predictor.Signals signals = predictor.signals();
    double[] inputs =
        signals.inputs().stream()
            .mapToDouble(u -> Math.min(context.ranges().apply(u.name()).span(), u.range().span()))
            .map(Scales::usable)
            .toArray();
    double[] outputs = new double[signals.outputs().size()];
    double[] response = new double[horizon.samples()];
    for (int i = 0; i < outputs.length; i++) {
      for (int j = 0; j < inputs.length; j++) {
        predictor.stepResponse(i, j, response);
        outputs[i] =
            Math.hypot(
                outputs[i], inputs[j] * Arrays.stream(response).map(Math::abs).max().orElse(0));
      }
      if (outputs[i] == 0) {
        context
            .warnings()
            .accept(
                "in the model, no input moves "
                    + signals.outputs().get(i).name()
                    + " within the horizon");
        outputs[i] = usable(signals.outputs().get(i).range().span());
      }
    }
    return new Scales(inputs, outputs);
  }

  private static double usable(double span) {
    return Double.isFinite(span) && span > 0 ? span : 1;
  }
}
