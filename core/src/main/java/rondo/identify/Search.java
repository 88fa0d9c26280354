package rondo.identify;

import static rondo.identify.Term.Form.FIRST_ORDER;
import static rondo.identify.Term.Form.INTEGRATING;
import static rondo.identify.Term.Form.SECOND_ORDER;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import rondo.math.Range;

/**
 * Chooses the channels of one output. It scans lags and delays on a coarse grid, descends from the
 * best, refines the grid until that resolves every lag, and then takes away whatever the data do
 * not call for.
 */
final class Search {
  private static final int COARSE_STEPS = 3000;
  private static final int MAX_STEPS = 200_000;
  private static final int STEPS_PER_LAG = 20;
  private static final Term DRIFT = new Term(Term.START, INTEGRATING, 0, 0, 1);

  private final StepTest test;
  private final StepTest.Trace output;
  private final List<Integer> causes;
  private final int order;
  private final double finestSeconds;
  private final List<Range> limits;
  private final Set<Integer> faint = new HashSet<>();

  /** {@code order} is 1 or 2, or 0 to choose. */
  Search(StepTest test, StepTest.Trace output, List<Integer> causes, int order) {
    this.test = test;
    this.output = output;
    this.causes = causes;
    this.order = order;
    double duration = test.durationSeconds();
    finestSeconds = test.stepSeconds() * Math.ceil(duration / test.stepSeconds() / MAX_STEPS);
    // No test can tell a lag longer than itself from one that is longer still.
    limits =
        List.of(
            new Range(Math.log(test.stepSeconds() / 100), Math.log(duration)),
            new Range(0, duration / 2),
            new Range(Math.log(0.1), Math.log(10)));
  }

  Fit run(boolean integrating) {
    Grid grid = coarseGrid();
    Fit fit = integrating ? integrating(grid) : stable(grid);
    if (!integrating && order == 0) {
      fit = orIntegrating(fit);
    }
    while (grid.stepSeconds > finestSeconds && !isResolved(fit)) {
      grid = new Grid(test, output, finer(grid));
      fit = refined(grid, fit);
    }
    return simplified(fit);
  }

  private Grid coarseGrid() {
    var grid =
        new Grid(
            test,
            output,
            finestSeconds * Math.ceil(test.durationSeconds() / finestSeconds / COARSE_STEPS));
    while (grid.y.length < COARSE_STEPS / 20 && grid.stepSeconds > finestSeconds) {
      grid = new Grid(test, output, finer(grid)); // the record is mostly gaps
    }
    return grid;
  }

  private double finer(Grid grid) {
    return finestSeconds * Math.max(1, Math.floor(grid.stepSeconds / finestSeconds / 8));
  }

  private boolean isResolved(Fit fit) {
    return fit.terms.stream()
        .filter(term -> term.cause() != Term.START)
        .allMatch(term -> term.lagSeconds() > STEPS_PER_LAG * fit.grid.stepSeconds);
  }

  /** Whether a response takes so long that its gain is more guess than measurement. */
  static boolean outlasts(StepTest test, Term term) {
    return term.cause() != Term.START
        && term.form() != INTEGRATING
        && term.transfer(1).settlingSeconds() > 2 * test.durationSeconds();
  }

  private boolean isUnsettled(Fit fit) {
    return fit.terms.stream().anyMatch(term -> outlasts(test, term));
  }

  /** Whether a channel that {@link #run} kept only just stands out from the noise. */
  boolean isFaint(int cause) {
    return faint.contains(cause);
  }

  /**
   * An output integrates if that fits far better, or fits as well as a main lag that never ends.
   */
  private Fit orIntegrating(Fit stable) {
    Fit ramp = integrating(stable.grid);
    if (outlasts(test, stable.mainTerm()) && !stable.beats(ramp)) {
      return mixed(ramp);
    }
    Fit partly = ramp.error < 3 * stable.error ? mixed(ramp) : ramp;
    return partly.error < stable.error / 3 ? partly : stable;
  }

  /**
   * From rest, unless a transient halves the error. A slow one could mimic a channel: it must do
   * more.
   */
  private Fit stable(Grid grid) {
    Fit first = scanned(new Fit(grid, guesses(FIRST_ORDER)));
    Fit fit = raised(first, true);
    if (fit.error < 0.01) {
      return fit;
    }
    var terms = new ArrayList<>(first.terms);
    terms.add(0, new Term(Term.START, FIRST_ORDER, test.durationSeconds() / 20, 0, 1));
    Fit moving = scanned(new Fit(grid, terms));
    moving = moving.error < 0.8 * first.error ? raised(moving, true) : moving;
    if (moving.error < fit.error) {
      fit =
          fit.orBetter(descend(grid, moving.without(0))); // it may only have found a better valley
    }
    boolean slow = moving.terms.get(0).lagSeconds() > test.durationSeconds() / 4;
    return moving.error < fit.error / (slow ? 4 : 2) ? moving : fit;
  }

  /** An integrator drifts unless the inputs happen to start in balance. */
  private Fit integrating(Grid grid) {
    List<Term> terms = guesses(INTEGRATING);
    terms.add(DRIFT);
    return scanned(new Fit(grid, terms));
  }

  /** Not every channel of an integrating output need integrate, but one must. */
  private Fit mixed(Fit ramp) {
    Fit fit = ramp;
    while (integrators(fit).length > 1) {
      Fit best = fit;
      for (int j : integrators(fit)) {
        best = best.orBetter(descend(fit.grid, fit.replacing(j, scan(fit, j, FIRST_ORDER, 1))));
      }
      if (!best.beats(fit)) {
        break;
      }
      fit = scanned(best);
    }
    return fit;
  }

  private static int[] integrators(Fit fit) {
    return IntStream.range(0, fit.terms.size())
        .filter(
            j -> fit.terms.get(j).form() == INTEGRATING && fit.terms.get(j).cause() != Term.START)
        .toArray();
  }

  private List<Term> guesses(Term.Form form) {
    var terms = new ArrayList<Term>();
    causes.forEach(cause -> terms.add(new Term(cause, form, test.durationSeconds() / 50, 0, 1)));
    return terms;
  }

  /**
   * Scans each term in turn with the others as they are, then descends; twice if there are several.
   */
  private Fit scanned(Fit start) {
    Fit fit = start;
    for (int sweep = 0; sweep < Math.min(2, start.terms.size()); sweep++) {
      Fit trial = fit;
      for (int j = 0; j < trial.terms.size(); j++) {
        Term term = trial.terms.get(j);
        if (term.parameterCount() > 0) {
          trial =
              trial.orBetter(new Fit(fit.grid, trial.replacing(j, scan(trial, j, term.form(), 1))));
        }
      }
      fit = fit.orBetter(descend(fit.grid, trial.terms));
    }
    return fit;
  }

  /** The term for one place that explains most of what the others leave. */
  private Term scan(Fit fit, int place, Term.Form form, double damping) {
    Grid grid = fit.grid;
    Basis others = Fit.basis(grid, fit.without(place));
    double[] left = grid.y.clone();
    others.remove(left);
    Term best = fit.terms.get(place);
    double most = -1;
    double duration = test.durationSeconds();
    for (double lag = duration / 2; lag > grid.stepSeconds / 2; lag /= damping < 1 ? 1.5 : 2.5) {
      // A long lag blurs the delay, so that wider steps will do.
      double longest = best.cause() == Term.START ? 0 : duration / 3;
      for (double delay = 0;
          delay <= longest;
          delay += Math.max(Math.max(grid.stepSeconds, lag / 2), delay / 3)) {
        var term = new Term(best.cause(), form, lag, delay, damping);
        double[] response = grid.response(term);
        double whole = Basis.dot(response, response);
        others.remove(response);
        double own = Basis.dot(response, response);
        double explained = own > 1e-12 * whole ? Math.pow(Basis.dot(response, left), 2) / own : 0;
        if (explained > most) {
          most = explained;
          best = term;
        }
      }
    }
    return best;
  }

  /** Second order throughout, if the data call for it. */
  private Fit raised(Fit first, boolean scanForRinging) {
    if (order == 1) {
      return first;
    }
    Fit second =
        descend(
            first.grid,
            first.terms.stream()
                .map(
                    term ->
                        canRise(term) ? term.as(SECOND_ORDER, term.delayShare() / 2, 1.2) : term)
                .toList());
    for (int j = 0; scanForRinging && j < second.terms.size() && second.error > 0.05; j++) {
      if (second.terms.get(j).form() == SECOND_ORDER) {
        Fit ringing = new Fit(first.grid, second.replacing(j, scan(second, j, SECOND_ORDER, 0.25)));
        second = ringing.error < second.error ? descend(first.grid, ringing.terms) : second;
      }
    }
    // A second lag that the test cannot see to its end mostly fits what is not linear.
    boolean credible = !isUnsettled(second) || second.error < first.error / 3;
    return order == 2 || (credible && second.beats(first)) ? second : first;
  }

  private static boolean canRise(Term term) {
    return term.form() == FIRST_ORDER && term.cause() != Term.START;
  }

  /** A coarse grid tells the sum of lag and delay better than their shares. */
  private Fit refined(Grid grid, Fit coarse) {
    var fit = new Fit(grid, coarse.terms);
    for (int j = 0; j < fit.terms.size(); j++) {
      Term term = fit.terms.get(j);
      if (term.cause() != Term.START) {
        for (double share : new double[] {0.1, 0.4, 0.7}) {
          fit =
              fit.orBetter(
                  new Fit(grid, fit.replacing(j, term.as(term.form(), share, term.damping()))));
        }
      }
    }
    fit = descend(grid, fit.terms);
    return fit.terms.stream().anyMatch(Search::canRise) ? raised(fit, false) : fit;
  }

  /** Drops each channel that explains nothing, then each second lag that is not needed. */
  private Fit simplified(Fit full) {
    Fit fit = full;
    for (int j = fit.terms.size() - 1; j >= 0; j--) {
      if (fit.terms.get(j).cause() != Term.START) {
        Fit without = refitted(fit, fit.without(j));
        if (!fit.improvesOn(without)) {
          fit = without;
        } else if (!fit.beats(without)) {
          faint.add(fit.terms.get(j).cause());
        }
      }
    }
    for (int j = 0; order == 0 && j < fit.terms.size(); j++) {
      Term term = fit.terms.get(j);
      if (term.form() == SECOND_ORDER) {
        // Skogestad's half rule: half of the shorter lag becomes delay.
        double delay =
            term.delaySeconds()
                + (term.damping() < 1
                    ? term.lagSeconds() / 4
                    : term.transfer(1).secondLagSeconds() / 2);
        Fit first =
            refitted(
                fit,
                fit.replacing(
                    j, term.as(FIRST_ORDER, delay / (term.lagSeconds() + term.delaySeconds()), 1)));
        fit = fit.beats(first) ? fit : first;
      }
    }
    return fit;
  }

  /** Descends from simpler terms, unless they are so much worse that it would be no use. */
  private Fit refitted(Fit fit, List<Term> terms) {
    var simpler = new Fit(fit.grid, terms);
    return simpler.error > 2 * fit.error + 0.02 ? simpler : descend(fit.grid, terms);
  }

  private Fit descend(Grid grid, List<Term> terms) {
    return Descent.from(grid, terms, limits);
  }
}
