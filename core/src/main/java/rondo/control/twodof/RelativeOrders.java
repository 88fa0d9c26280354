package rondo.control.twodof;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import rondo.config.InvalidKey;
import rondo.model.ContinuousModel;
import rondo.model.Signal;

/** Finds how often each output must be differentiated in time before an input appears. */
final class RelativeOrders {
  private static final int MAX_ORDER = 10;

  /** One point is not enough: a concentration of zero hides a flow's effect on it. */
  private static final int POINTS = 20;

  private RelativeOrders() {}

  static int[] of(ContinuousModel model) {
    List<Signal> outputs = model.outputs();
    int limit = Math.min(model.states().size(), MAX_ORDER);
    int[] orders = new int[outputs.size()];
    for (int i = 0; i < orders.length; i++) {
      do {
        InvalidKey.require(
            ++orders[i] <= limit,
            "model",
            "no input reaches %s within %s derivatives, so it cannot be controlled"
                .formatted(outputs.get(i).name(), limit));
      } while (!inputAppears(model, orders, i));
    }
    return orders;
  }

  private static boolean inputAppears(ContinuousModel model, int[] orders, int output) {
    ContinuousModel.LieDerivatives lie = model.lieDerivatives(orders);
    double[][] y = new double[orders.length][MAX_ORDER + 1];
    double[][] gain = new double[orders.length][model.inputs().size()];
    var random = new SplittableRandom(1);
    lie.evaluate(model.initialState(), model.initialInputs(), model.initialDisturbances(), y, gain);
    for (int point = 0; point < POINTS && isZero(gain[output]); point++) {
      lie.evaluate(
          draw(model.states(), random),
          draw(model.inputs(), random),
          draw(model.disturbances(), random),
          y,
          gain);
    }
    return !isZero(gain[output]);
  }

  /** Where the model has no value, it shows nothing. */
  private static boolean isZero(double[] gains) {
    return Arrays.stream(gains).allMatch(gain -> gain == 0 || !Double.isFinite(gain));
  }

  private static double[] draw(List<Signal> signals, SplittableRandom random) {
    return signals.stream()
        .mapToDouble(signal -> signal.range().low() + random.nextDouble() * signal.range().span())
        .toArray();
  }
}
