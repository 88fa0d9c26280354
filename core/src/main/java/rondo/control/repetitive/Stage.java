package rondo.control.repetitive;

import java.util.Arrays;
import rondo.math.Rows;
import rondo.model.CyclicModel;

/** One stage of the cycle, linearised at the state x and inputs u. It never changes. */
final class Stage {
  final int index;
  final double[] x;
  final double[] u;
  final double[] next;
  final double[][] a;
  final double[][] b;

  /** The model's outputs at the end, and their Jacobian, both on the controller's scale. */
  final double[] y;

  final double[][] c;

  Stage(CyclicModel model, OutputScale scale, int index, double[] x, double[] u) {
    this.index = index;
    this.x = x.clone();
    this.u = u.clone();
    CyclicModel.Transition transition = model.linearise(x, u, index);
    next = transition.next;
    a = transition.a;
    b = transition.b;
    if (!Arrays.stream(next).allMatch(Double::isFinite)) {
      throw new IllegalStateException("the model has diverged");
    }
    double[][] plain = model.outputMatrix();
    y = new double[plain.length];
    c = new double[plain.length][];
    for (int i = 0; i < y.length; i++) {
      double output = Rows.dot(plain[i], next, 0);
      double slope = scale.slope(output);
      y[i] = scale.scaled(output);
      c[i] = Arrays.stream(plain[i]).map(weight -> slope * weight).toArray();
    }
  }
}
