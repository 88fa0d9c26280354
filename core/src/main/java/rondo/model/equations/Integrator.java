package rondo.model.equations;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import rondo.expression.Program;

/**
 * Integrates dx/dt = f(x), stiff or not, by Hairer and Wanner's RODAS, an L-stable Rosenbrock
 * method of order 4:
 *
 * <pre>(I/(γh) − ∂f/∂x) kᵢ = f(x + Σ aᵢⱼ kⱼ) + Σ cᵢⱼ kⱼ/h      x⁺ = x + Σ a₆ⱼ kⱼ + k₆</pre>
 *
 * The last stage k₆ estimates the error, and sets the step h. It remembers nothing between calls
 * and allocates nothing. Not thread-safe.
 */
final class Integrator {
  private static final double RELATIVE_TOLERANCE = 1e-8;
  private static final double TOLERANCE_OF_SPAN = 1e-10;
  private static final int MAX_STEPS = 50_000;

  private static final double GAMMA = 0.25;
  private static final double[][] A = {
    {},
    {1.544},
    {0.9466785280815826, 0.2557011698983284},
    {3.314825187068521, 2.896124015972201, 0.9986419139977817},
    {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895},
    {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1}
  };
  private static final double[][] C = {
    {},
    {-5.6688},
    {-2.430093356833875, -0.2063599157091915},
    {-0.1073529058151375, -9.594562251023355, -20.47028614809616},
    {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616},
    {
      8.083246795921522,
      -7.981132988064893,
      -31.52159432874371,
      16.31930543123136,
      -6.058818238834054
    }
  };

  /** Words the failure to integrate one state, which got as far as {@code value}. */
  interface Blame {
    RuntimeException on(int state, double value);
  }

  private final Program f;
  private final Program jacobian;
  private final double[] spans;
  private final Blame blame;
  private final int n;
  private final double[] trial;
  private final DMatrixRMaj matrix;
  private final DMatrixRMaj right;
  private final DMatrixRMaj[] k = new DMatrixRMaj[A.length];
  private final LinearSolverDense<DMatrixRMaj> solver;
  private int worst;

  /** Both programs take {@code argumentCount} values: the states, then what is held. */
  Integrator(Program f, Program jacobian, int argumentCount, double[] spans, Blame blame) {
    this.f = f;
    this.jacobian = jacobian;
    this.spans = spans;
    this.blame = blame;
    n = spans.length;
    trial = new double[argumentCount];
    matrix = new DMatrixRMaj(n, n);
    right = new DMatrixRMaj(n, 1);
    Arrays.setAll(k, i -> new DMatrixRMaj(spans.length, 1));
    solver = LinearSolverFactory_DDRM.lu(n);
  }

  /** Advances the states among the arguments {@code z}, in place. */
  void advance(double[] z, double seconds) {
    System.arraycopy(z, 0, trial, 0, trial.length);
    double remaining = seconds;
    double h = seconds;
    for (int steps = 0; remaining > 0; steps++) {
      if (steps == MAX_STEPS || h < Double.MIN_NORMAL) {
        throw blame.on(worst, z[worst]);
      }
      h = Math.min(h, remaining);
      double error = attempt(z, h);
      if (error <= 1) {
        System.arraycopy(trial, 0, z, 0, n);
        remaining -= h;
      }
      h *= Math.max(0.1, Math.min(5, 0.9 / Math.sqrt(Math.sqrt(error))));
    }
  }

  /** Leaves one step's result in {@code trial}, and gives its error as a share of the tolerance. */
  private double attempt(double[] z, double h) {
    jacobian.evaluate(z, matrix.data);
    for (int i = 0; i < n * n; i++) {
      matrix.data[i] = -matrix.data[i];
    }
    for (int i = 0; i < n; i++) {
      matrix.add(i, i, 1 / (GAMMA * h));
    }
    solver.setA(matrix);
    for (int stage = 0; stage < k.length; stage++) {
      for (int i = 0; i < n; i++) {
        trial[i] = z[i] + combined(A[stage], i);
      }
      f.evaluate(trial, right.data);
      for (int i = 0; i < n; i++) {
        if (!Double.isFinite(right.data[i])) {
          worst = i;
          return Double.POSITIVE_INFINITY;
        }
        right.data[i] += combined(C[stage], i) / h;
      }
      solver.solve(right, k[stage]);
    }
    double error = 0;
    for (int i = 0; i < n; i++) {
      double last = k[k.length - 1].data[i];
      trial[i] += last;
      double tolerance = TOLERANCE_OF_SPAN * spans[i] + RELATIVE_TOLERANCE * Math.abs(z[i]);
      double share =
          Double.isFinite(trial[i]) ? Math.abs(last) / tolerance : Double.POSITIVE_INFINITY;
      if (share > error) {
        error = share;
        worst = i;
      }
    }
    return error;
  }

  private double combined(double[] weights, int i) {
    double sum = 0;
    for (int j = 0; j < weights.length; j++) {
      sum += weights[j] * k[j].data[i];
    }
    return sum;
  }
}
