package rondo.control.fuzzy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.ejml.simple.SimpleMatrix;
import rondo.config.InvalidKey;
import rondo.math.LmiSolver;
import rondo.math.Numbers;

/**
 * Gains G_i that make x' = Σ m_i (A_i − G_i C) x stable for any memberships, with one Lyapunov
 * matrix P. In states scaled by their weights, it maximises log det P subject to
 *
 * <pre>
 * ⎡ M_i C + Cᵀ M_iᵀ − P A_i − A_iᵀ P   P   M_i ⎤
 * ⎢ P                                  I   0   ⎥ ≻ 0,   G_i = P⁻¹ M_i
 * ⎣ M_iᵀ                               0   1   ⎦
 * </pre>
 *
 * The corner is the paper's inequality. The borders fix the size of the gains, which it leaves
 * free.
 */
final class ObserverDesign {
  /**
   * Evidence that owes nothing to the solver. With N_i = A_i − G_i C, and P scaled to a unit
   * diagonal:
   *
   * @param leastOfP the smallest eigenvalue of P
   * @param largestOfInequality the largest of any N_iᵀ P + P N_i
   * @param slowestPole the largest real part of an eigenvalue of any N_i
   * @param sampledRadius the largest spectral radius of any exp(A_i Ts) (I − Ts G_i C)
   */
  record Certificate(
      double leastOfP, double largestOfInequality, double slowestPole, double sampledRadius) {}

  final List<SimpleMatrix> gains = new ArrayList<>();
  final Certificate certificate;
  final double scaledLogDet;
  final int newtonSteps;

  private final int n;

  /** Throws {@link InvalidKey} unless the gains exist, and pass every check at the period Ts. */
  ObserverDesign(List<SimpleMatrix> a, SimpleMatrix c, double[] weights, double ts) {
    n = weights.length;
    SimpleMatrix t = SimpleMatrix.diag(weights);
    SimpleMatrix tInverse = SimpleMatrix.diag(Arrays.stream(weights).map(q -> 1 / q).toArray());
    SimpleMatrix cScaled = c.mult(t);
    var blocks = new ArrayList<Function<double[], SimpleMatrix>>(List.of(this::lyapunov));
    for (int i = 0; i < a.size(); i++) {
      int rule = i;
      SimpleMatrix aScaled = tInverse.mult(a.get(i)).mult(t);
      blocks.add(y -> block(aScaled, cScaled, lyapunov(y), multiplier(y, rule)));
    }
    var solver = new LmiSolver(n * (n + 1) / 2 + n * a.size(), blocks);
    requireSolved(solver.solve());
    double[] y = solver.solution();
    SimpleMatrix p = lyapunov(y);
    for (int rule = 0; rule < a.size(); rule++) {
      gains.add(t.mult(p.solve(multiplier(y, rule))));
    }
    scaledLogDet = Math.log(p.determinant());
    newtonSteps = solver.newtonSteps();
    certificate = verify(a, c, tInverse.mult(p).mult(tInverse), ts);
  }

  /** P, whose upper triangle is the first of the unknowns. */
  private SimpleMatrix lyapunov(double[] y) {
    var p = new SimpleMatrix(n, n);
    int next = 0;
    for (int row = 0; row < n; row++) {
      for (int column = row; column < n; column++) {
        p.set(row, column, y[next]);
        p.set(column, row, y[next++]);
      }
    }
    return p;
  }

  /** M_i. These follow P among the unknowns. */
  private SimpleMatrix multiplier(double[] y, int rule) {
    int start = n * (n + 1) / 2 + rule * n;
    return new SimpleMatrix(Arrays.copyOfRange(y, start, start + n));
  }

  private SimpleMatrix block(SimpleMatrix a, SimpleMatrix c, SimpleMatrix p, SimpleMatrix m) {
    SimpleMatrix half = m.mult(c).minus(p.mult(a));
    SimpleMatrix border = p.concatColumns(m);
    SimpleMatrix block = SimpleMatrix.identity(2 * n + 1);
    block.insertIntoThis(0, 0, half.plus(half.transpose()));
    block.insertIntoThis(0, n, border);
    block.insertIntoThis(n, 0, border.transpose());
    return block;
  }

  private static void requireSolved(LmiSolver.Status status) {
    InvalidKey.require(
        status != LmiSolver.Status.INFEASIBLE,
        "anchor_factor",
        "the observer's LMI is infeasible: no Lyapunov matrix fits every rule. This is so when a blend"
            + " of the rules has an undamped mode that the error does not reveal, as in the paper's"
            + " design; set anchor_factor above 1. If it is, bring observer_bandwidth and the weights"
            + " nearer their defaults");
    InvalidKey.require(
        status == LmiSolver.Status.SOLVED,
        "observer_bandwidth",
        "the observer's LMI did not converge; bring this and the weights nearer their defaults");
  }

  private Certificate verify(List<SimpleMatrix> a, SimpleMatrix c, SimpleMatrix p, double ts) {
    SimpleMatrix v = p.diag().elementPower(-0.5).diag();
    double inequality = Double.NEGATIVE_INFINITY;
    double pole = Double.NEGATIVE_INFINITY;
    double radius = 0;
    for (int rule = 0; rule < a.size(); rule++) {
      SimpleMatrix correction = gains.get(rule).mult(c);
      SimpleMatrix closed = a.get(rule).minus(correction);
      SimpleMatrix half = v.mult(p).mult(closed).mult(v);
      SimpleMatrix sampled =
          Spectra.exp(a.get(rule).scale(ts)).mult(SimpleMatrix.identity(n).plus(-ts, correction));
      inequality = Math.max(inequality, Spectra.abscissa(half.plus(half.transpose())));
      pole = Math.max(pole, Spectra.abscissa(closed));
      radius = Math.max(radius, Spectra.radius(sampled));
    }
    double leastOfP = -Spectra.abscissa(v.mult(p).mult(v).negative());
    InvalidKey.require(
        leastOfP > 0 && inequality < 0 && pole < 0,
        "observer_bandwidth",
        "the gains failed their check by eigenvalues; bring this and the weights nearer their defaults");
    InvalidKey.require(
        radius < 1,
        "observer_bandwidth",
        "the sample period is too long for these gains (spectral radius "
            + Numbers.brief(radius)
            + "); lower this, or shorten the loop's period");
    return new Certificate(leastOfP, inequality, pole, radius);
  }
}
