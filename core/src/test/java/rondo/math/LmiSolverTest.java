package rondo.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class LmiSolverTest {
  private static SimpleMatrix symmetric(double[] y, int n) {
    var p = new SimpleMatrix(n, n);
    for (int row = 0; row < n; row++) {
      for (int column = 0; column <= row; column++) {
        p.set(row, column, y[row * (row + 1) / 2 + column]);
        p.set(column, row, p.get(row, column));
      }
    }
    return p;
  }

  @Property(tries = 30, seed = "1")
  void theLargestMatrixUnderABoundIsThatBound(@ForAll long seed) {
    var random = new Random(seed);
    int n = 1 + random.nextInt(5);
    SimpleMatrix root = SimpleMatrix.random_DDRM(n, n, -3, 3, random);
    SimpleMatrix gap = root.mult(root.transpose()).plus(0.1, SimpleMatrix.identity(n));
    // floor ≺ P ≺ floor + gap, and y = 0 is not feasible.
    SimpleMatrix floor = SimpleMatrix.identity(n).scale(random.nextDouble(-50, 50));
    var solver =
        new LmiSolver(
            n * (n + 1) / 2,
            List.of(
                y -> symmetric(y, n).minus(floor), y -> floor.plus(gap).minus(symmetric(y, n))));
    assertThat(solver.solve()).isEqualTo(LmiSolver.Status.SOLVED);
    assertThat(symmetric(solver.solution(), n).minus(floor).minus(gap).normF())
        .isLessThan(2e-4 * gap.normF());
  }

  @Property(tries = 50, seed = "1")
  void aLyapunovMatrixExistsExactlyWhenTheSystemIsStable(
      @ForAll long seed, @ForAll boolean stable) {
    var random = new Random(seed);
    SimpleMatrix raw = SimpleMatrix.random_DDRM(3, 3, -1, 1, random);
    double abscissa =
        raw.eig().getEigenvalues().stream().mapToDouble(z -> z.real).max().orElseThrow();
    SimpleMatrix a = raw.plus(-abscissa + (stable ? -0.05 : 0.05), SimpleMatrix.identity(3));
    var solver =
        new LmiSolver(
            6,
            List.of(
                y -> symmetric(y, 3),
                y -> SimpleMatrix.identity(3).minus(symmetric(y, 3)),
                y -> symmetric(y, 3).mult(a).plus(a.transpose().mult(symmetric(y, 3))).negative()));
    assertThat(solver.solve())
        .isEqualTo(stable ? LmiSolver.Status.SOLVED : LmiSolver.Status.INFEASIBLE);
  }

  @Test
  void contradictoryBoundsFallShortByHalfTheirGap() {
    var solver = new LmiSolver(1, List.of(y -> SimpleMatrix.diag(y[0] - 3, 1 - y[0])));
    assertThat(solver.solve()).isEqualTo(LmiSolver.Status.INFEASIBLE);
    assertThat(solver.shortfall()).isCloseTo(1, within(1e-6));
  }

  @Test
  void anUnboundedProblemIsNotCalledSolved() {
    var solver = new LmiSolver(1, List.of(y -> SimpleMatrix.diag(y[0])));
    assertThat(solver.solve()).isEqualTo(LmiSolver.Status.NOT_CONVERGED);
  }
}
