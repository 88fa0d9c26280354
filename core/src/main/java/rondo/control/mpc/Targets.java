package rondo.control.mpc;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import rondo.math.QpSolver;
import rondo.math.QuadraticProgram;

/**
 * Decides where the outputs can end up, at y = free + G v for a lasting move v within the input
 * limits. Wishes are granted in strict order, each as nearly as those before it allow: the output
 * limits by priority, then the setpoints, then the ideal inputs. The demands are then eased to what
 * was granted, so that the plan has no conflict left and needs no extreme weights.
 */
final class Targets {
  /** Of equally good moves, the least is taken. It costs no offset, as v = 0 at rest. */
  private static final double MOVE_COST = 1e-7;

  /** Room for rounding, in what an earlier stage has settled. */
  private static final double SLACK = 1e-8;

  private final int nu;
  private final int ny;

  // Variables: v, then a shortfall for each output. Rows: each output's limits, then its setpoint.
  private final QuadraticProgram qp;
  private final QpSolver solver;
  private final double[] solution;
  private final double[] ends;

  Targets(int inputs, int outputs) {
    nu = inputs;
    ny = outputs;
    qp = new QuadraticProgram(nu + ny, 2 * ny);
    solver = new QpSolver(qp);
    solution = new double[nu + ny];
    ends = new double[ny];
  }

  /** Sets an item of G, the response at the end of the horizon. */
  void setGain(int output, int input, double gain) {
    qp.rows[output][input] = gain;
    qp.rows[ny + output][input] = gain;
  }

  /** Where an output is to end up. */
  double end(int output) {
    double y = ends[output];
    for (int j = 0; j < nu; j++) {
      y += qp.rows[output][j] * solution[j];
    }
    return y;
  }

  void reconcile(Demands demands, List<MpcSettings.Output> outputs) {
    Arrays.fill(qp.rowLow, Double.NEGATIVE_INFINITY);
    Arrays.fill(qp.rowHigh, Double.POSITIVE_INFINITY);
    for (int j = 0; j < nu; j++) {
      qp.hessian[j][j] = MOVE_COST;
      qp.gradient[j] = 0;
      qp.low[j] = demands.inputLow[j];
      qp.high[j] = demands.inputHigh[j];
      solution[j] = Math.max(qp.low[j], Math.min(qp.high[j], 0));
    }
    for (int i = 0; i < ny; i++) {
      qp.hessian[nu + i][nu + i] = outputs.get(i).weight();
      ends[i] = demands.free[i][demands.free[i].length - 1];
    }
    int[] priorities =
        outputs.stream()
            .filter(y -> y.limitCount() > 0)
            .mapToInt(MpcSettings.Output::priority)
            .distinct()
            .sorted()
            .toArray();
    for (int priority : priorities) {
      grant(0, i -> outputs.get(i).priority() == priority, demands.outputLow, demands.outputHigh);
    }
    grant(ny, i -> !Double.isNaN(demands.setpoint[i]), demands.setpoint, demands.setpoint);
    if (Arrays.stream(demands.ideal).anyMatch(Double::isFinite)) {
      approachIdeals(demands.ideal);
    }
    for (int i = 0; i < ny; i++) {
      double end = end(i);
      demands.setpoint[i] = Double.isNaN(demands.setpoint[i]) ? Double.NaN : end;
      demands.outputLow[i] = Math.min(demands.outputLow[i], end);
      demands.outputHigh[i] = Math.max(demands.outputHigh[i], end);
    }
  }

  /** Brings the chosen outputs as near to their bands as can be, and binds later stages to that. */
  private void grant(int firstRow, IntPredicate chosen, double[] low, double[] high) {
    int[] outputs = IntStream.range(0, ny).filter(chosen).toArray();
    for (int i : outputs) {
      qp.rows[firstRow + i][nu + i] = 1;
      qp.rowLow[firstRow + i] = low[i] - ends[i];
      qp.rowHigh[firstRow + i] = high[i] - ends[i];
    }
    solve();
    for (int i : outputs) {
      int row = firstRow + i;
      double change = end(i) - ends[i];
      qp.rows[row][nu + i] = 0;
      qp.rowLow[row] = Math.min(firstRow == 0 ? qp.rowLow[row] : change, change - SLACK);
      qp.rowHigh[row] = Math.max(firstRow == 0 ? qp.rowHigh[row] : change, change + SLACK);
    }
  }

  private void approachIdeals(double[] ideal) {
    for (int j = 0; j < nu; j++) {
      if (!Double.isNaN(ideal[j])) {
        qp.hessian[j][j] = 1;
        qp.gradient[j] = -ideal[j];
      }
    }
    solve();
    Arrays.setAll(ideal, j -> Double.isNaN(ideal[j]) ? Double.NaN : solution[j]);
  }

  /** The last stage's move is feasible here, so it stands if rounding finds no room around it. */
  private void solve() {
    solver.forget();
    QpSolver.Status status = solver.solve(solution);
    if (status != QpSolver.Status.SOLVED && status != QpSolver.Status.INFEASIBLE) {
      throw new IllegalStateException("the search for targets ended as " + status);
    }
  }
}
