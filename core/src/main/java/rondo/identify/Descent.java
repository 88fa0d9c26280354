package rondo.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.hipparchus.util.Pair;
import rondo.math.Range;

/**
 * Minimises the simulation error over lags, delays and dampings, by Levenberg-Marquardt with the
 * gains projected out (variable projection, with Kaufman's Jacobian). The optimiser is handed the
 * triangular factor of [J r], which gives the same steps from a few rows in place of all.
 */
final class Descent {
  private static final int MAX_EVALUATIONS = 40;

  private final Grid grid;
  private final List<Term> start;
  private final List<Range> bounds = new ArrayList<>();
  private List<Term> best;
  private double bestSquares = Double.POSITIVE_INFINITY;

  private Descent(Grid grid, List<Term> start) {
    this.grid = grid;
    this.start = start;
    best = start;
  }

  /** The nearest minimum at which each term's parameters are within {@code limits}. */
  static Fit from(Grid grid, List<Term> start, List<Range> limits) {
    var descent = new Descent(grid, start);
    start.forEach(term -> descent.bounds.addAll(limits.subList(0, term.parameterCount())));
    if (!descent.bounds.isEmpty()) {
      descent.run();
    }
    return new Fit(grid, descent.best);
  }

  private void run() {
    var problem =
        new LeastSquaresBuilder()
            .start(
                start.stream()
                    .flatMapToDouble(
                        term -> Arrays.stream(term.parameters(), 0, term.parameterCount()))
                    .toArray())
            .model(this::evaluate)
            .target(new double[bounds.size() + 1])
            .parameterValidator(this::clamped)
            .maxEvaluations(MAX_EVALUATIONS)
            .maxIterations(MAX_EVALUATIONS)
            .build();
    try {
      new LevenbergMarquardtOptimizer()
          .withCostRelativeTolerance(Math.min(1e-4, 0.1 / grid.y.length))
          .withParameterRelativeTolerance(1e-6)
          .withInitialStepBoundFactor(1)
          .optimize(problem);
    } catch (MathIllegalStateException outOfSteps) {
      // The best point so far stands.
    }
  }

  private RealVector clamped(RealVector point) {
    double[] x = new double[bounds.size()];
    Arrays.setAll(
        x,
        i ->
            Double.isNaN(point.getEntry(i))
                ? bounds.get(i).low()
                : bounds.get(i).clamp(point.getEntry(i)));
    return new ArrayRealVector(x, false);
  }

  private List<Term> termsAt(double[] x) {
    var terms = new ArrayList<Term>();
    int next = 0;
    for (Term term : start) {
      double[] parameters = term.parameters();
      System.arraycopy(x, next, parameters, 0, term.parameterCount());
      next += term.parameterCount();
      terms.add(term.with(parameters));
    }
    return terms;
  }

  private Pair<RealVector, RealMatrix> evaluate(RealVector point) {
    double[] x = point.toArray();
    List<Term> terms = termsAt(x);
    List<double[]> responses = terms.stream().map(grid::response).toList();
    var basis = new Basis();
    responses.forEach(response -> basis.add(response.clone()));
    double[] residual = grid.y.clone();
    double[] gains = basis.solve(residual);
    double squares = Basis.dot(residual, residual);
    if (squares < bestSquares) {
      bestSquares = squares;
      best = terms;
    }

    int m = terms.size();
    var jacobian = new Array2DRowRealMatrix(x.length + 1, x.length);
    int i = 0;
    for (int j = 0; j < m; j++) {
      for (int p = 0; p < terms.get(j).parameterCount(); p++, i++) {
        double[] column = Fit.derivative(grid, terms.get(j), p, responses.get(j), gains[j]);
        // A parameter that presses on its bound stays there, and leaves the step to the others.
        if (x[i]
            == (Basis.dot(column, residual) > 0 ? bounds.get(i).high() : bounds.get(i).low())) {
          Arrays.fill(column, 0);
        }
        jacobian.setColumn(i, Arrays.copyOfRange(basis.add(column), m, m + x.length + 1));
      }
    }
    double[] compressed = Arrays.copyOfRange(basis.add(residual), m, m + x.length + 1);
    return new Pair<>(new ArrayRealVector(compressed, false).mapMultiply(-1), jacobian);
  }
}
