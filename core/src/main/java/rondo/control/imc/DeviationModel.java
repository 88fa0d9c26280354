package rondo.control.imc;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import rondo.model.LinearStep;
import rondo.model.SampledModel;

/**
 * The paper's two models. The nominal trajectory (x0, y0) is the nonlinear model under constant u0
 * and d0; it never sees the plant. Along it runs the time-varying linear model
 *
 * <pre>δx⁺ = A(k) δx + B(k) (u − u0) + E(k) (d − d0),   δx(0) = 0,   ym = y0 + δy</pre>
 */
final class DeviationModel {
  /** Outputs 1 to N samples ahead, for an input u held from now: y(j) = free(j) + S(j) (u − u0). */
  static final class Prediction {
    /** By sample and output. */
    final double[][] free;

    /** S by sample, input and output. */
    final double[][][] stepResponse;

    Prediction(int horizon, int inputs, int outputs) {
      free = new double[horizon][outputs];
      stepResponse = new double[horizon][inputs][outputs];
    }
  }

  private final SampledModel model;
  private final double[] u0;
  private final double[] d0;
  private final int horizon;

  /** The nominal steps from now on. Each is linearised once, as it enters the horizon. */
  private final Deque<LinearStep> ahead = new ArrayDeque<>();

  private double[] x0;
  private double[] dx;

  DeviationModel(SampledModel model, double[] u0, double[] d0, int horizon) {
    this.model = model;
    this.u0 = u0.clone();
    this.d0 = d0.clone();
    this.horizon = horizon;
    x0 = model.initialState();
    dx = new double[x0.length];
  }

  void restart(double[] nominalState, double[] deviation) {
    x0 = nominalState;
    dx = deviation;
    ahead.clear();
  }

  double[] nominalState() {
    return x0;
  }

  double[] deviation() {
    return dx;
  }

  /** Advances one sample, and gives the model's output ym for it. */
  double[] advance(double[] u, double[] d) {
    extend(1);
    LinearStep step = ahead.removeFirst();
    x0 = step.nextState();
    return outputs(step, dx, minus(u, u0), minus(d, d0));
  }

  /** Runs one direction for the free response, and one for each input's step response. */
  Prediction predict(double[] d) {
    extend(horizon);
    var prediction = new Prediction(horizon, u0.length, model.outputs().size());
    double[] free = dx.clone();
    double[] dd = minus(d, d0);
    double[][] forced = new double[u0.length][dx.length];
    double[][] unitSteps = SimpleMatrix.identity(u0.length).toArray2();
    int j = 0;
    for (LinearStep step : ahead) {
      prediction.free[j] = outputs(step, free, new double[u0.length], dd);
      for (int i = 0; i < u0.length; i++) {
        step.propagate(
            forced[i], unitSteps[i], new double[d0.length], prediction.stepResponse[j][i]);
      }
      j++;
    }
    return prediction;
  }

  private void extend(int steps) {
    while (ahead.size() < steps) {
      ahead.addLast(model.linearise(ahead.isEmpty() ? x0 : ahead.getLast().nextState(), u0, d0));
    }
  }

  private static double[] outputs(LinearStep step, double[] dx, double[] du, double[] dd) {
    double[] y = new double[step.outputs().length];
    step.propagate(dx, du, dd, y);
    Arrays.setAll(y, i -> step.outputs()[i] + y[i]);
    return y;
  }

  private static double[] minus(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] - b[i]).toArray();
  }
}
