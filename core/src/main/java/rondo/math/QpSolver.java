package rondo.math;

import static rondo.math.Vectors.addScaled;
import static rondo.math.Vectors.dot;

import java.util.Arrays;

/**
 * Solves a {@link QuadraticProgram} as often as its data change, and allocates nothing to do so.
 * From the free minimum it makes the most violated constraint active, dropping any whose multiplier
 * reaches zero on the way, until none is violated. Goldfarb and Idnani, "A numerically stable dual
 * method for solving strictly convex quadratic programs", Math. Programming 27 (1983) 1–33.
 *
 * <p>Each solve starts from the constraints that were active in the last, and keeps the factors if
 * the Hessian and those rows are unchanged. After a failure the next solve starts cold. Scale the
 * variables to about 1: limits are met to 1e-10 of that, or of x if larger. Not thread-safe.
 */
public final class QpSolver {
  /** How a solve ended. */
  public enum Status {
    SOLVED,
    /** No point keeps all the limits. */
    INFEASIBLE,
    ITERATION_LIMIT,
    /** The Hessian is not positive definite, to working precision. */
    NOT_CONVEX,
    /** The data hold a NaN, or an infinity that is not an absent limit; or x overflowed. */
    NOT_FINITE
  }

  private static final double TOLERANCE = 1e-10;
  private static final int NONE = -1;

  private final QuadraticProgram problem;
  private final int maxIterations;
  private final QpFactors factors;
  private final double[] x;
  private final double[] gaps;

  // Side 2c is the low limit of constraint c, and 2c + 1 its high limit; the bounds come before the
  // rows. Each is written a'x ≥ b. The slot after the active sides holds the one being added.
  private final int[] sides;
  private final double[][] normals;
  private final double[] multipliers;
  private final boolean[] isActive;
  private int active;
  private int n;
  private int iterations;

  /** A solver with a cap of ten iterations for each variable and row that there is room for. */
  public QpSolver(QuadraticProgram problem) {
    this(problem, 10 * (problem.gradient.length + problem.rows.length));
  }

  /** An iteration adds or drops one constraint, at a cost of O(n² + n rows). */
  public QpSolver(QuadraticProgram problem, int maxIterations) {
    this.problem = problem;
    this.maxIterations = maxIterations;
    int capacity = problem.gradient.length;
    factors = new QpFactors(capacity);
    x = new double[capacity];
    gaps = new double[capacity];
    sides = new int[capacity + 1];
    normals = Rows.zeros(capacity + 1, capacity);
    multipliers = new double[capacity + 1];
    isActive = new boolean[capacity + problem.rows.length];
  }

  /** Writes the minimiser, exactly within its bounds, if there is one; otherwise writes nothing. */
  public Status solve(double[] solution) {
    if (n != problem.variableCount()) {
      n = problem.variableCount();
      forget();
    }
    iterations = 0;
    Status status = search();
    if (status != Status.SOLVED) {
      forget();
      return status;
    }
    for (int i = 0; i < n; i++) {
      solution[i] = Math.max(problem.low[i], Math.min(problem.high[i], x[i]));
    }
    for (int k = 0; k < active; k++) {
      int c = sides[k] / 2;
      if (c < n) {
        solution[c] = sides[k] % 2 == 0 ? low(c) : high(c);
      }
    }
    return status;
  }

  /** Makes the next solve start with no constraint active. */
  public void forget() {
    active = 0;
    Arrays.fill(isActive, false);
    factors.clear();
  }

  /** The iterations of the last solve; 0 if it started from the right constraints. */
  public int iterations() {
    return iterations;
  }

  /** How many bounds and rows hold the last solution back. */
  int activeCount() {
    return active;
  }

  private Status search() {
    for (int c = 0; c < n + problem.rowCount(); c++) {
      if (!(low(c) < Double.POSITIVE_INFINITY && high(c) > Double.NEGATIVE_INFINITY)) {
        return Status.NOT_FINITE;
      }
      if (low(c) > high(c)) {
        return Status.INFEASIBLE;
      }
    }
    boolean sameHessian = factors.isFactorOf(problem.hessian, n);
    if (!sameHessian && !factors.factor(problem.hessian, n)) {
      return hessianIsFinite() ? Status.NOT_CONVEX : Status.NOT_FINITE;
    }
    if (!sameHessian || !activeSidesAreUnchanged()) {
      refactorActiveSides();
    }
    minimiseOnActiveSides();
    // The method needs u ≥ 0 to start from.
    for (int k = mostNegative(); k != NONE; k = mostNegative()) {
      if (!mayIterate()) {
        return Status.ITERATION_LIMIT;
      }
      drop(k);
      minimiseOnActiveSides();
    }
    return activateUntilFeasible();
  }

  private Status activateUntilFeasible() {
    while (Double.isFinite(dot(x, x, n))) {
      int worst = NONE;
      double worstDistance = 0;
      for (int c = 0; c < n + problem.rowCount(); c++) {
        if (!isActive[c]) {
          double value = c < n ? x[c] : dot(problem.rows[c - n], x, n);
          if (!Double.isFinite(value)) {
            return Status.NOT_FINITE;
          }
          double distance = distance(c, value);
          if (distance > worstDistance) {
            worstDistance = distance;
            worst = value < low(c) ? 2 * c : 2 * c + 1;
          }
        }
      }
      Status status = worst == NONE ? Status.SOLVED : activate(worst);
      if (worst == NONE || status != Status.SOLVED) {
        return status;
      }
    }
    return Status.NOT_FINITE;
  }

  /** How far x lies outside a constraint; 0 if rounding could explain it. */
  private double distance(int c, double value) {
    if (low(c) <= value && value <= high(c)) {
      return 0;
    }
    double violation = Math.max(low(c) - value, value - high(c));
    double norm = c < n ? 1 : Math.sqrt(dot(problem.rows[c - n], problem.rows[c - n], n));
    double scale = norm > 0 ? norm : 1;
    return violation > TOLERANCE * (scale + Math.abs(value)) ? violation / scale : 0;
  }

  /** Step 2 of the paper. */
  private Status activate(int side) {
    load(side);
    while (mayIterate()) {
      double curvature = factors.aim(normals[active]);
      int blocking = NONE;
      double partial = Double.POSITIVE_INFINITY;
      for (int k = 0; k < active; k++) {
        double rate = factors.dualStep[k];
        if (rate > 0 && multipliers[k] < partial * rate && !isEquality(k)) {
          partial = Math.max(0, multipliers[k] / rate);
          blocking = k;
        }
      }
      if (curvature == 0 && blocking == NONE) {
        return Status.INFEASIBLE;
      }
      double full = curvature > 0 ? gap(active) / curvature : Double.POSITIVE_INFINITY;
      double length = Math.min(full, partial);
      addScaled(x, curvature > 0 ? length : 0, factors.primalStep, n);
      addScaled(multipliers, -length, factors.dualStep, active);
      multipliers[active] += length;
      if (blocking == NONE || full <= partial) {
        add();
        settle();
        return Status.SOLVED;
      }
      drop(blocking);
    }
    return Status.ITERATION_LIMIT;
  }

  private void minimiseOnActiveSides() {
    factors.freeMinimum(problem.gradient, x);
    Arrays.fill(multipliers, 0);
    // Twice: the free minimum may be far off, and the way back then leaves a large rounding error.
    settle();
    settle();
  }

  /** Puts x on the active constraints, so that rounding cannot pile up and pass for a violation. */
  private void settle() {
    for (int k = 0; k < active; k++) {
      gaps[k] = gap(k);
    }
    factors.close(gaps, x, multipliers);
  }

  private boolean activeSidesAreUnchanged() {
    for (int k = 0; k < active; k++) {
      if (!exists(sides[k])) {
        return false;
      }
      for (int i = 0; sides[k] >= 2 * n && i < n; i++) {
        if (normals[k][i] != normal(sides[k], i)) {
          return false;
        }
      }
    }
    return true;
  }

  private void refactorActiveSides() {
    int before = active;
    forget();
    for (int k = 0; k < before; k++) {
      if (exists(sides[k])) {
        load(sides[k]);
        if (factors.aim(normals[active]) > 0) {
          add();
        }
      }
    }
  }

  private int mostNegative() {
    int worst = NONE;
    for (int k = 0; k < active; k++) {
      if (multipliers[k] < (worst == NONE ? 0 : multipliers[worst]) && !isEquality(k)) {
        worst = k;
      }
    }
    return worst;
  }

  private void load(int side) {
    sides[active] = side;
    multipliers[active] = 0;
    for (int i = 0; i < n; i++) {
      normals[active][i] = normal(side, i);
    }
  }

  private void add() {
    factors.add();
    isActive[sides[active++] / 2] = true;
  }

  private void drop(int k) {
    factors.drop(k);
    isActive[sides[k] / 2] = false;
    double[] spare = normals[k];
    System.arraycopy(sides, k + 1, sides, k, active - k);
    System.arraycopy(multipliers, k + 1, multipliers, k, active - k);
    System.arraycopy(normals, k + 1, normals, k, active - k);
    normals[active--] = spare;
  }

  private boolean mayIterate() {
    boolean allowed = iterations < maxIterations;
    iterations += allowed ? 1 : 0;
    return allowed;
  }

  private boolean hessianIsFinite() {
    boolean finite = true;
    for (int i = 0; i < n; i++) {
      for (int k = i; k < n; k++) {
        finite &= Double.isFinite(problem.hessian[i][k]);
      }
    }
    return finite;
  }

  /** b − a'x for the side in slot k. */
  private double gap(int k) {
    return limit(sides[k]) - dot(normals[k], x, n);
  }

  private boolean isEquality(int k) {
    return low(sides[k] / 2) == high(sides[k] / 2);
  }

  private boolean exists(int side) {
    return side / 2 < n + problem.rowCount() && Double.isFinite(limit(side));
  }

  private double normal(int side, int i) {
    int c = side / 2;
    double entry = c >= n ? problem.rows[c - n][i] : c == i ? 1 : 0;
    return side % 2 == 0 ? entry : -entry;
  }

  private double limit(int side) {
    return side % 2 == 0 ? low(side / 2) : -high(side / 2);
  }

  private double low(int c) {
    return c < n ? problem.low[c] : problem.rowLow[c - n];
  }

  private double high(int c) {
    return c < n ? problem.high[c] : problem.rowHigh[c - n];
  }
}
