package rondo.model;

import java.util.Arrays;

/** Directional derivatives of any model: (perturbed run − nominal run) / ε. */
final class DifferencedStep implements LinearStep {
  private static final double EPSILON = 1e-4;

  private final SampledModel model;
  private final double[] x;
  private final double[] u;
  private final double[] d;
  private final double[] nextState;
  private final double[] outputs;

  DifferencedStep(SampledModel model, double[] x, double[] u, double[] d) {
    this.model = model;
    this.x = x.clone();
    this.u = u.clone();
    this.d = d.clone();
    nextState = x.clone();
    outputs = new double[model.outputs().size()];
    model.step(nextState, u, d, outputs);
  }

  @Override
  public double[] nextState() {
    return nextState;
  }

  @Override
  public double[] outputs() {
    return outputs;
  }

  @Override
  public void propagate(double[] dx, double[] du, double[] dd, double[] dy) {
    double[] moved = perturbed(x, dx);
    model.step(moved, perturbed(u, du), perturbed(d, dd), dy);
    Arrays.setAll(dx, i -> (moved[i] - nextState[i]) / EPSILON);
    Arrays.setAll(dy, i -> (dy[i] - outputs[i]) / EPSILON);
  }

  private static double[] perturbed(double[] nominal, double[] direction) {
    double[] result = new double[nominal.length];
    Arrays.setAll(result, i -> nominal[i] + EPSILON * direction[i]);
    return result;
  }
}
