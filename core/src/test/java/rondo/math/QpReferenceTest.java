package rondo.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.ModelEntity;
import org.ojalgo.optimisation.Optimisation;
import rondo.math.QpSolver.Status;

/** The solver beside ojAlgo's. */
class QpReferenceTest {
  @Property(tries = 100, seed = "1")
  void agreesWithOjAlgo(@ForAll long seed, @ForAll boolean degenerate) {
    QuadraticProgram qp = pushed(new Random(seed), 100, degenerate);
    double[] x = QpSolverTest.solved(qp, new QpSolver(qp));
    assertThat(x).containsExactly(minimiserByOjAlgo(qp), within(1e-5));
  }

  @Property(tries = 100, seed = "2")
  void isNoWorseThanOjAlgoWhenIllConditioned(@ForAll long seed, @ForAll boolean degenerate) {
    QuadraticProgram qp = pushed(new Random(seed), 1e8, degenerate);
    double[] x = QpSolverTest.solved(qp, new QpSolver(qp));
    assertThat(RandomQp.violation(qp, x))
        .isLessThan(1e-9 * (1 + Math.sqrt(Vectors.dot(x, x, x.length))));
    double other = RandomQp.cost(qp, minimiserByOjAlgo(qp));
    assertThat(RandomQp.cost(qp, x)).isLessThan(other + 1e-6 * (1 + Math.abs(other)));
  }

  @Property(tries = 200, seed = "3")
  void agreesWithOjAlgoOnWhatIsInfeasible(@ForAll long seed, @ForAll boolean degenerate) {
    var random = new Random(seed);
    QuadraticProgram qp = pushed(random, 1e4, degenerate);
    for (int c = 0; c < qp.rowCount(); c++) {
      double shift = random.nextGaussian() / 2;
      qp.rowLow[c] += shift;
      qp.rowHigh[c] += shift;
    }
    boolean feasible = limitsOf(qp).minimise().getState().isFeasible();
    assertThat(new QpSolver(qp).solve(new double[qp.variableCount()]))
        .isEqualTo(feasible ? Status.SOLVED : Status.INFEASIBLE);
  }

  @Test
  void solvesProblemsFromPredictiveControl() {
    for (String family : MpcProblem.families()) {
      for (MpcProblem problem : MpcProblem.family(family)) {
        assertThat(QpSolverTest.solved(problem.qp, new QpSolver(problem.qp)))
            .as(family)
            .containsExactly(problem.solution, within(1e-7));
      }
    }
  }

  /** A feasible problem, with the minimiser pushed to where nobody knows it. */
  private static QuadraticProgram pushed(Random random, double condition, boolean degenerate) {
    var qp = new QuadraticProgram(random.nextInt(2, 10), random.nextInt(1, 12));
    RandomQp.fill(qp, random, condition, degenerate);
    Arrays.setAll(qp.gradient, i -> qp.gradient[i] + random.nextGaussian());
    return qp;
  }

  /** Drops the try if ojAlgo finds no feasible optimum. */
  private static double[] minimiserByOjAlgo(QuadraticProgram qp) {
    ExpressionsBasedModel model = limitsOf(qp);
    Expression cost = model.addExpression().weight(1);
    double[] x = new double[qp.variableCount()];
    for (int i = 0; i < x.length; i++) {
      cost.set(i, qp.gradient[i]);
      for (int k = 0; k < x.length; k++) {
        cost.set(i, k, qp.hessian[i][k] / 2);
      }
    }
    Optimisation.Result result = model.minimise();
    Assume.that(result.getState().isOptimal());
    Arrays.setAll(x, i -> result.doubleValue(i));
    Assume.that(RandomQp.violation(qp, x) < 1e-8);
    return x;
  }

  private static ExpressionsBasedModel limitsOf(QuadraticProgram qp) {
    var model = new ExpressionsBasedModel();
    for (int i = 0; i < qp.variableCount(); i++) {
      limit(model.addVariable(), qp.low[i], qp.high[i]);
    }
    for (int c = 0; c < qp.rowCount(); c++) {
      Expression row = model.addExpression();
      for (int i = 0; i < qp.variableCount(); i++) {
        row.set(i, qp.rows[c][i]);
      }
      limit(row, qp.rowLow[c], qp.rowHigh[c]);
    }
    return model;
  }

  private static void limit(ModelEntity<?> entity, double low, double high) {
    if (Double.isFinite(low)) {
      entity.lower(low);
    }
    if (Double.isFinite(high)) {
      entity.upper(high);
    }
  }
}
