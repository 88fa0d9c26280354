package rondo.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import rondo.Turns;

/** Cold solves of a family's problems in turn: each builds a solver, factors and solves. */
@State(Scope.Thread)
public class QpBenchmark {
  /** FORM/FAMILY, where ojAlgo's form is its default, or the dense one that suits these sizes. */
  @Param("dense/16x32")
  public String variant;

  private List<MpcProblem> problems;
  private boolean dense;
  private int next;

  @Setup
  public void readAndCheck() {
    dense = variant.startsWith("dense");
    problems = MpcProblem.family(variant.substring(variant.indexOf('/') + 1));
    for (MpcProblem problem : problems) {
      assertThat(ours(problem)).containsExactly(problem.solution, within(1e-7));
      assertThat(problem.byOjAlgo(dense)).containsExactly(problem.solution, within(1e-5));
    }
  }

  @Benchmark
  public double[] solve(Turns turns) {
    next = (next + 1) % problems.size();
    return turns.ours ? ours(problems.get(next)) : problems.get(next).byOjAlgo(dense);
  }

  private static double[] ours(MpcProblem problem) {
    double[] x = new double[problem.solution.length];
    new QpSolver(problem.qp).solve(x);
    return x;
  }
}
