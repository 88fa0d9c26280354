package rondo.control.twodof;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import org.ejml.simple.SimpleMatrix;
import rondo.config.InvalidKey;
import rondo.math.Range;
import rondo.model.ContinuousModel;

/**
 * The linearising law: finds the input u, within its bounds, at which each output of relative order
 * r answers as (ε s + 1)ʳ y = v.
 *
 * <pre>Φᵢ(x, u) = Σₖ C(rᵢ, k) εᵢᵏ dᵏyᵢ/dtᵏ = vᵢ      J = ∂Φ/∂u</pre>
 *
 * An input on a bound gives up the equation of its own output, and the others are solved with it
 * there. Clamping the unbounded answer instead would upset them.
 */
final class Inverse {
  private static final int MAX_ITERATIONS = 10;
  private static final int MAX_PIVOTS = 200;
  private static final double STEP_OF_SPAN = 1e-9;

  /** A pair is singular below this share of its gain at the initial state. */
  private static final double LEAST_GAIN = 1e-3;

  private final ContinuousModel.LieDerivatives lie;
  private final int[] orders;
  private final List<Range> bounds;
  private final int m;
  private final double[] initialGains;

  private final double[][] y;
  private final double[][] gain;
  final double[] phi;
  final DMatrixRMaj jacobian;
  private final double[] trial;

  /** −1 for an input held at its lower bound, 1 at its upper, 0 if it is free. */
  private final int[] pinned;

  private final DMatrixRMaj matrix;
  private final DMatrixRMaj right;
  private final DMatrixRMaj step;
  private final LinearSolverDense<DMatrixRMaj> solver;
  private int iterations;

  /** Refuses a model that is singular at its initial state. */
  Inverse(ContinuousModel model, int[] orders, List<Range> bounds) {
    this.orders = orders;
    this.bounds = bounds;
    lie = model.lieDerivatives(orders);
    m = orders.length;
    y = Arrays.stream(orders).mapToObj(r -> new double[r + 1]).toArray(double[][]::new);
    gain = new double[m][m];
    phi = new double[m];
    jacobian = new DMatrixRMaj(m, m);
    trial = new double[m];
    pinned = new int[m];
    matrix = new DMatrixRMaj(m, m);
    right = new DMatrixRMaj(m, 1);
    step = new DMatrixRMaj(m, 1);
    solver = LinearSolverFactory_DDRM.lu(m);

    lie.evaluate(model.initialState(), model.initialInputs(), model.initialDisturbances(), y, gain);
    initialGains = new double[m];
    for (int i = 0; i < m; i++) {
      initialGains[i] = gain[i][i];
      InvalidKey.require(
          gain[i][i] != 0 && Double.isFinite(gain[i][i]),
          "model",
          ("%s is paired with %s, which does not move its derivative of order %s at the initial state;"
                  + " list the inputs in the order of their outputs, or start from another state")
              .formatted(model.outputs().get(i).name(), model.inputs().get(i).name(), orders[i]));
    }
    InvalidKey.require(
        !isSingular(new SimpleMatrix(gain), bounds),
        "model",
        "the inputs cannot move the outputs independently at the initial state");
  }

  /** Whether a matrix with a column for each input loses rank, whatever its units. */
  static boolean isSingular(SimpleMatrix gains, List<Range> inputs) {
    SimpleMatrix scaled =
        gains.mult(SimpleMatrix.diag(inputs.stream().mapToDouble(Range::span).toArray()));
    for (int i = 0; i < scaled.getNumRows(); i++) {
      scaled.setRow(i, scaled.getRow(i).divide(scaled.getRow(i).normF()));
    }
    return scaled.hasUncountable() || scaled.conditionP2() > 1e10;
  }

  /** How input i first moves output i at the initial state. */
  double initialGain(int i) {
    return initialGains[i];
  }

  int iterations() {
    return iterations;
  }

  /** Newton's method from {@code u}, in place. At a singular point it leaves u and gives false. */
  boolean solve(double[] x, double[] d, double[] v, double[] epsilon, double[] u) {
    for (int i = 0; i < m; i++) {
      trial[i] = bounds.get(i).clamp(u[i]);
    }
    for (iterations = 1; ; iterations++) {
      evaluate(x, trial, d, epsilon);
      if (hasLostGain() || !boundedStep(v)) {
        return false;
      }
      boolean converged = true;
      for (int i = 0; i < m; i++) {
        Range range = bounds.get(i);
        converged &= Math.abs(step.get(i)) < STEP_OF_SPAN * range.span();
        trial[i] = pinned[i] == 0 ? range.clamp(trial[i] + step.get(i)) : pinnedValue(i);
      }
      if (converged) {
        System.arraycopy(trial, 0, u, 0, m);
        return true;
      }
      if (iterations == MAX_ITERATIONS) {
        return false;
      }
    }
  }

  /** Fills {@link #phi} and {@link #jacobian}. */
  void evaluate(double[] x, double[] u, double[] d, double[] epsilon) {
    lie.evaluate(x, u, d, y, gain);
    for (int i = 0; i < m; i++) {
      double weight = 1; // C(r, k) εᵏ
      phi[i] = y[i][0];
      for (int k = 1; k <= orders[i]; k++) {
        weight *= epsilon[i] * (orders[i] - k + 1) / k;
        phi[i] += weight * y[i][k];
      }
      for (int j = 0; j < m; j++) {
        jacobian.set(i, j, weight * gain[i][j]);
      }
    }
  }

  private boolean hasLostGain() {
    for (int i = 0; i < m; i++) {
      if (Math.abs(gain[i][i]) < LEAST_GAIN * Math.abs(initialGains[i])) {
        return true;
      }
    }
    return false;
  }

  /** Solves the linearised equations, pinning or freeing one input at a time, the lowest first. */
  private boolean boundedStep(double[] v) {
    Arrays.fill(pinned, 0);
    for (int pivots = 0; pivots < MAX_PIVOTS; pivots++) {
      for (int i = 0; i < m; i++) {
        for (int j = 0; j < m; j++) {
          matrix.set(i, j, pinned[i] == 0 ? jacobian.get(i, j) : i == j ? 1 : 0);
        }
        right.set(i, pinned[i] == 0 ? v[i] - phi[i] : pinnedValue(i) - trial[i]);
      }
      solver.setA(matrix);
      solver.solve(right, step);
      if (MatrixFeatures_DDRM.hasUncountable(step)) {
        return false;
      }
      if (!pivot(v)) {
        return true;
      }
    }
    return false;
  }

  /** Pins an input that is out of range, or frees one that pulls inward. False if there is none. */
  private boolean pivot(double[] v) {
    for (int i = 0; i < m; i++) {
      Range range = bounds.get(i);
      if (pinned[i] == 0) {
        double next = trial[i] + step.get(i);
        if (!range.contains(next)) {
          pinned[i] = next < range.low() ? -1 : 1;
          return true;
        }
      } else if (pinned[i] * correction(i, v) < -STEP_OF_SPAN * range.span()) {
        pinned[i] = 0;
        return true;
      }
    }
    return false;
  }

  /** How far input i alone would have to move, after the step, to meet its equation. */
  private double correction(int i, double[] v) {
    double residual = phi[i] - v[i];
    for (int j = 0; j < m; j++) {
      residual += jacobian.get(i, j) * step.get(j);
    }
    return -residual / jacobian.get(i, i);
  }

  private double pinnedValue(int i) {
    return pinned[i] < 0 ? bounds.get(i).low() : bounds.get(i).high();
  }
}
