package rondo.math;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.simple.SimpleMatrix;

/**
 * Linear matrix inequalities of up to a few hundred unknowns:
 *
 * <pre>maximise log det F_0(y)   subject to   F_b(y) ≻ 0 for every block b</pre>
 *
 * A barrier method with damped Newton steps. The barrier is self-concordant, so a step of 1 / (1 +
 * decrement) stays feasible and needs no line search. The feasible set must be bounded.
 */
public final class LmiSolver {
  /** How a solve ended. */
  public enum Status {
    SOLVED,
    /** No y makes every block positive definite, to the precision of the arithmetic. */
    INFEASIBLE,
    /** Feasible, but unbounded or too badly scaled. */
    NOT_CONVERGED
  }

  private static final int MAX_STEPS_TO_CENTRE = 200;
  private static final double CENTRED = 1e-3;
  private static final double MAX_SHIFT_COST = 1e11;
  private static final double MAX_OBJECTIVE_WEIGHT = 1e4;
  private static final double REGULARISATION = 1e-13;

  private final int count;
  private final List<LmiBlock> blocks;

  /** The unknowns, then σ. Every block is held as F(y) + σ I, and σ is 0 in phase 2. */
  private final double[] y;

  private int newtonSteps;

  /** Each block is a symmetric matrix, affine in the {@code count} unknowns. */
  public LmiSolver(int count, List<Function<double[], SimpleMatrix>> blocks) {
    this.count = count;
    this.blocks = blocks.stream().map(f -> new LmiBlock(count + 1, at -> shifted(f, at))).toList();
    y = new double[count + 1];
  }

  private static SimpleMatrix shifted(Function<double[], SimpleMatrix> f, double[] at) {
    SimpleMatrix block = f.apply(Arrays.copyOf(at, at.length - 1));
    return block.plus(at[at.length - 1], SimpleMatrix.identity(block.getNumRows()));
  }

  public Status solve() {
    // Phase 1: drive σ below 0, from a value that makes y = 0 feasible.
    Arrays.fill(y, 0);
    y[count] =
        1 - Math.min(0, blocks.stream().mapToDouble(LmiBlock::lowerBoundAtZero).min().orElse(0));
    for (double cost = 10; y[count] >= 0; cost *= 10) {
      if (cost > MAX_SHIFT_COST || !centre(cost, 1)) {
        return Status.INFEASIBLE;
      }
    }
    // Phase 2: let the objective outweigh the barriers.
    y[count] = 0;
    for (double weight = 1; weight <= MAX_OBJECTIVE_WEIGHT; weight *= 10) {
      if (!centre(0, weight)) {
        return Status.NOT_CONVERGED;
      }
    }
    return Status.SOLVED;
  }

  /** The unknowns, once solved. */
  public double[] solution() {
    return Arrays.copyOf(y, count);
  }

  /** If infeasible: the least σ found that makes every F(y) + σ I positive definite. */
  double shortfall() {
    return y[count];
  }

  public int newtonSteps() {
    return newtonSteps;
  }

  /** Minimises cost σ − weight log det F_0 − Σ log det F_b. With no cost, σ stays as it is. */
  private boolean centre(double shiftCost, double objectiveWeight) {
    int free = shiftCost > 0 ? count + 1 : count;
    for (int step = 0; step < MAX_STEPS_TO_CENTRE; step++) {
      double[] gradient = new double[count + 1];
      double[][] hessian = new double[count + 1][count + 1];
      gradient[count] = shiftCost;
      for (int b = 0; b < blocks.size(); b++) {
        if (!blocks.get(b).addBarrier(y, b == 0 ? objectiveWeight : 1, gradient, hessian)) {
          return false;
        }
      }
      double decrement = newtonStep(gradient, hessian, free);
      if (!Double.isFinite(decrement)) {
        return false;
      }
      if (decrement < CENTRED || y[count] < 0) {
        return true;
      }
    }
    return false;
  }

  /** Moves the first {@code free} unknowns. Gives the Newton decrement, or NaN if it cannot. */
  private double newtonStep(double[] gradient, double[][] hessian, int free) {
    newtonSteps++;
    // (U H U + ε I) v = −U g and Δy = U v, where U scales the diagonal of H to 1.
    double[] u = new double[free];
    Arrays.setAll(u, j -> hessian[j][j] > 0 ? 1 / Math.sqrt(hessian[j][j]) : 0);
    var scaled = new DMatrixRMaj(free, free);
    var v = new DMatrixRMaj(free, 1);
    for (int j = 0; j < free; j++) {
      for (int k = 0; k < j; k++) {
        scaled.set(j, k, u[j] * hessian[j][k] * u[k]);
        scaled.set(k, j, scaled.get(j, k));
      }
      scaled.set(j, j, 1 + REGULARISATION);
      v.set(j, -u[j] * gradient[j]);
    }
    var cholesky = LinearSolverFactory_DDRM.chol(free);
    if (!cholesky.setA(scaled)) {
      return Double.NaN;
    }
    cholesky.solve(v.copy(), v);
    double descent = 0;
    for (int j = 0; j < free; j++) {
      descent -= gradient[j] * u[j] * v.get(j);
    }
    double decrement = Math.sqrt(Math.max(0, descent));
    for (int j = 0; j < free; j++) {
      y[j] += u[j] * v.get(j) / (1 + decrement);
    }
    return decrement;
  }
}
