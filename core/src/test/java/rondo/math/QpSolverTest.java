package rondo.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import rondo.math.QpSolver.Status;

class QpSolverTest {
  @Property(tries = 1000, seed = "1")
  void findsAKnownMinimiser(@ForAll long seed, @ForAll boolean degenerate) {
    var random = new Random(seed);
    var qp = new QuadraticProgram(random.nextInt(1, 20), random.nextInt(30));
    double[] expected = RandomQp.fill(qp, random, 1e3, degenerate);
    assertThat(solved(qp, new QpSolver(qp))).containsExactly(expected, within(1e-7));
  }

  @Property(tries = 1000, seed = "2")
  void reachesTheLeastCostWhenIllConditionedColdOrWarm(
      @ForAll long seed, @ForAll boolean degenerate) {
    var random = new Random(seed);
    var qp = new QuadraticProgram(random.nextInt(2, 20), random.nextInt(30));
    RandomQp.fill(qp, random, 1e10, degenerate);
    var solver = new QpSolver(qp);
    for (int solve = 0; solve < 3; solve++) {
      double[] expected = RandomQp.moveMinimiser(qp, random, degenerate);
      double[] x = solved(qp, solver);
      assertThat(RandomQp.violation(qp, x)).isLessThan(1e-8);
      assertThat(RandomQp.cost(qp, x)).isCloseTo(RandomQp.cost(qp, expected), within(1e-6));
    }
  }

  @Property(tries = 200, seed = "3")
  void aWarmStartGivesTheSameAnswerWhateverHasChanged(@ForAll long seed) {
    var random = new Random(seed);
    var qp = new QuadraticProgram(12, 20);
    var solver = new QpSolver(qp);
    RandomQp.fill(qp, random, 1e3, false);
    for (int solve = 0; solve < 20; solve++) {
      boolean degenerate = random.nextBoolean();
      int change = random.nextInt(5);
      if (change == 0) {
        qp.resize(random.nextInt(1, 13), random.nextInt(21));
      }
      if (change <= 1) {
        RandomQp.fill(qp, random, 1e3, degenerate);
      } else if (change == 2) {
        Arrays.setAll(qp.rows[random.nextInt(20)], i -> random.nextGaussian());
      } else if (change == 3) {
        qp.resize(qp.variableCount(), random.nextInt(qp.rowCount() + 1));
      }
      double[] expected = RandomQp.moveMinimiser(qp, random, degenerate);
      assertThat(solved(qp, solver)).containsExactly(expected, within(1e-7));
    }
  }

  @Test
  void theSameProblemAgainTakesNoIteration() {
    var qp = new QuadraticProgram(15, 20);
    RandomQp.fill(qp, new Random(4), 100, false);
    var solver = new QpSolver(qp);
    solved(qp, solver);
    assertThat(solver.iterations()).isGreaterThanOrEqualTo(solver.activeCount()).isPositive();
    solved(qp, solver);
    assertThat(solver.iterations()).isZero();
  }

  @Test
  void aFailureIsNamedWritesNothingAndLeavesNoTrace() {
    assertFails(Status.INFEASIBLE, qp -> qp.rowLow[0] = 3);
    assertFails(Status.INFEASIBLE, qp -> qp.low[0] = 2);
    assertFails(Status.INFEASIBLE, qp -> Arrays.fill(qp.rows[0], 0));
    assertFails(Status.NOT_CONVEX, qp -> qp.hessian[1][1] = 0);
    assertFails(Status.NOT_CONVEX, qp -> qp.hessian[0][1] = 2);
    for (double bad : new double[] {Double.NaN, Double.POSITIVE_INFINITY}) {
      assertFails(Status.NOT_FINITE, qp -> qp.hessian[0][1] = bad);
      assertFails(Status.NOT_FINITE, qp -> qp.hessian[1][1] = bad);
      assertFails(Status.NOT_FINITE, qp -> qp.gradient[1] = bad);
      assertFails(Status.NOT_FINITE, qp -> qp.rows[0][1] = bad);
      assertFails(Status.NOT_FINITE, qp -> qp.low[1] = bad);
    }
  }

  @Test
  void stopsAtTheIterationCap() {
    var qp = new QuadraticProgram(2, 1);
    corner(qp);
    var solver = new QpSolver(qp, 1);
    assertThat(solver.solve(new double[2])).isEqualTo(Status.ITERATION_LIMIT);
    assertThat(solver.iterations()).isEqualTo(1);
    qp.resize(2, 0);
    assertThat(solved(qp, solver)).containsExactly(1, 0);
  }

  @Test
  void refusesAProblemBeyondItsCapacity() {
    assertThatThrownBy(() -> new QuadraticProgram(2, 1).resize(3, 1))
        .hasMessage("there is room for 2 variables and 1 rows, not 3 and 1");
  }

  @Test
  void allocatesNothing() {
    var qp = new QuadraticProgram(20, 30);
    RandomQp.fill(qp, new Random(5), 100, false);
    var solver = new QpSolver(qp);
    double[] x = solved(qp, solver);
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int solves = 1000;
    int failures = 0;
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int solve = 0; solve < solves; solve++) {
      qp.gradient[solve % 20] *= -1;
      qp.hessian[0][0] += solve % 2;
      failures += solver.solve(x) == Status.SOLVED ? 0 : 1;
    }
    // The JVM may allocate a little for itself; one object a solve would be 16 bytes each.
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(2L * solves);
    assertThat(failures).isZero();
  }

  private static void assertFails(Status expected, Consumer<QuadraticProgram> damage) {
    var qp = new QuadraticProgram(2, 1);
    var solver = new QpSolver(qp);
    corner(qp);
    solved(qp, solver);
    damage.accept(qp);
    double[] x = {7, 7};
    assertThat(solver.solve(x)).isEqualTo(expected);
    assertThat(x).containsExactly(7, 7);
    corner(qp);
    assertThat(solved(qp, solver)).containsExactly(new double[] {1, 0.5}, within(1e-14));
  }

  /** The point of the unit square nearest to (3, 0) with x + y ≥ 1.5. */
  private static void corner(QuadraticProgram qp) {
    qp.hessian[0] = new double[] {1, 0};
    qp.hessian[1] = new double[] {0, 1};
    qp.gradient[0] = -3;
    qp.gradient[1] = 0;
    Arrays.fill(qp.low, 0);
    Arrays.fill(qp.high, 1);
    Arrays.fill(qp.rows[0], 1);
    qp.rowLow[0] = 1.5;
  }

  static double[] solved(QuadraticProgram qp, QpSolver solver) {
    double[] x = new double[qp.variableCount()];
    assertThat(solver.solve(x)).isEqualTo(Status.SOLVED);
    return x;
  }
}
