package rondo.identify;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Terms on a grid, with the gains that fit best. Gains enter linearly, so they need no search. */
final class Fit {
  private static final int BLOCKS = 30;

  final Grid grid;
  final List<Term> terms;
  final double[] gains;

  /** |y − simulated| / |y − mean y|. */
  final double error;

  /** How many independent readings the residual amounts to. */
  final double freedom;

  Fit(Grid grid, List<Term> terms) {
    this.grid = grid;
    this.terms = List.copyOf(terms);
    double[] residual = grid.y.clone();
    gains = basis(grid, terms).solve(residual);
    error =
        Math.sqrt(
            Basis.dot(residual, residual) / Math.max(Double.MIN_NORMAL, Basis.dot(grid.y, grid.y)));
    freedom = freedom(residual);
  }

  static Basis basis(Grid grid, List<Term> terms) {
    var basis = new Basis();
    terms.forEach(term -> basis.add(grid.response(term)));
    return basis;
  }

  /** By batch means: a residual that wanders says less than one that is white. */
  private static double freedom(double[] residual) {
    int n = residual.length;
    double[] sums = new double[BLOCKS];
    for (int k = 0; k < n; k++) {
      sums[(int) ((long) k * BLOCKS / n)] += residual[k];
    }
    double inflation = Basis.dot(sums, sums) / Basis.dot(residual, residual);
    return inflation > 1 ? n / inflation : n;
  }

  List<Term> replacing(int place, Term term) {
    var changed = new ArrayList<>(terms);
    changed.set(place, term);
    return changed;
  }

  List<Term> without(int place) {
    var rest = new ArrayList<>(terms);
    rest.remove(place);
    return rest;
  }

  /** The channel that accounts for most of the output's movement. */
  Term mainTerm() {
    return terms.get(
        IntStream.range(0, terms.size())
            .boxed()
            .filter(j -> terms.get(j).cause() != Term.START)
            .max(Comparator.comparingDouble(this::movement))
            .orElseThrow());
  }

  private double movement(int place) {
    double[] response = grid.response(terms.get(place));
    return gains[place] * gains[place] * Basis.dot(response, response);
  }

  Fit orBetter(Fit other) {
    return other.error < error ? other : this;
  }

  /** Whether it earns its extra parameters by Schwarz's criterion, with one more for the search. */
  boolean beats(Fit simpler) {
    return outweighs(simpler, 1 + Math.max(1, parameterCount() - simpler.parameterCount()));
  }

  /** A milder test, for a channel whose loss would cost more than its doubt. */
  boolean improvesOn(Fit simpler) {
    return outweighs(simpler, 2);
  }

  /** Less than a tenth of a point of fit never counts, however much data there is. */
  private boolean outweighs(Fit simpler, int parameters) {
    double evidence = 2 * freedom * Math.log(simpler.error / error);
    return simpler.error - error > 1e-3 && evidence > parameters * Math.log(freedom);
  }

  private int parameterCount() {
    return terms.stream().mapToInt(term -> 1 + term.parameterCount()).sum();
  }

  /** Two standard errors of a gain, as a share of it, with every other parameter free. */
  double gainDoubt(int place) {
    Basis others = basis(grid, without(place));
    for (Term term : terms) {
      double[] response = grid.response(term);
      for (int p = 0; p < term.parameterCount(); p++) {
        others.add(derivative(grid, term, p, response, 1));
      }
    }
    double[] own = grid.response(terms.get(place));
    others.remove(own);
    double variance =
        error * error * Basis.dot(grid.y, grid.y) / Math.max(1, freedom - parameterCount());
    return 2 * Math.sqrt(variance / Basis.dot(own, own)) / Math.abs(gains[place]);
  }

  /** gain × ∂response/∂parameter, by a forward difference. */
  static double[] derivative(Grid grid, Term term, int parameter, double[] response, double gain) {
    double[] moved = term.parameters();
    double step = 1e-4 * (parameter == 1 ? grid.stepSeconds : 1);
    moved[parameter] += step;
    double[] column = grid.response(term.with(moved));
    for (int k = 0; k < column.length; k++) {
      column[k] = gain * (column[k] - response[k]) / step;
    }
    return column;
  }
}
