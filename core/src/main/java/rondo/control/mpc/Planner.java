package rondo.control.mpc;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import rondo.math.QpSolver;
import rondo.math.QuadraticProgram;
import rondo.math.Vectors;

/**
 * Plans the moves. The variables v are each input's offset at the end of each block, which it
 * reaches in even steps, and slacks s on the output limits. With y = free + D v, over the horizon:
 *
 * <pre>
 * minimise Σ weight (y − setpoint)² + Σ λ Δu² + Σ weight · limit_weight · s² + ε Σ (u − ideal)²
 * subject to the input and rate limits, and low − s ≤ y ≤ high + s</pre>
 */
final class Planner {
  /**
   * Each part of the horizon has its own slack, so that an early excess does not excuse a late one.
   */
  private static final int PARTS = 4;

  private static final double IDEAL_WEIGHT = 0.01;

  /** Limits do not apply while the inputs have less than this share of their effect. */
  private static final double WINDOW = 0.05;

  private final Horizon horizon;
  private final double pace;
  private final int nu;
  private final int moves;
  private final int n;

  /** D, by output, point and variable. */
  private final double[][][] effect;

  private final int[] firstLimitedPoint;
  private final double[] weights;
  private final boolean[] drawn;
  private final QuadraticProgram qp;
  private final QpSolver solver;
  private final double[] solution;
  private boolean stale = true;

  Planner(Horizon horizon, Scales scales, List<MpcSettings.Output> outputs) {
    this.horizon = horizon;
    // λ grows as the square of the settling samples, so that the period does not change the pace.
    pace = scales.moveCost() * Math.pow(horizon.settling() / 60.0, 2);
    nu = scales.inputs().length;
    moves = horizon.blocks().size();
    n = nu * moves;
    effect = new double[outputs.size()][horizon.points()][n];
    firstLimitedPoint = new int[outputs.size()];
    weights = new double[outputs.size()];
    drawn = new boolean[nu];
    int slacks = PARTS * (int) outputs.stream().filter(y -> y.limitCount() > 0).count();
    int limits = outputs.stream().mapToInt(MpcSettings.Output::limitCount).sum();
    qp = new QuadraticProgram(n + slacks, n + limits * horizon.points());
    solver = new QpSolver(qp);
    solution = new double[n + slacks];
    for (int v = 0; v < n; v++) {
      qp.rows[v][v] = 1;
      if (v % moves > 0) {
        qp.rows[v][v - 1] = -1;
      }
    }
  }

  /** Takes a channel's response to a unit step, which it then uses as scratch space. */
  void setResponse(int output, int input, double[] step) {
    for (int k = 1; k < step.length; k++) {
      step[k] += step[k - 1];
    }
    for (int p = 0; p < horizon.points(); p++) {
      int k = horizon.sampleOf(p);
      double[] row = effect[output][p];
      for (int m = 0; m < moves; m++) {
        // A move spread over its block answers with the mean of as many step responses.
        int length = horizon.blocks().get(m);
        double mean = ((k < 0 ? 0 : step[k]) - (k < length ? 0 : step[k - length])) / length;
        row[input * moves + m] = mean;
        if (m > 0) {
          row[input * moves + m - 1] -= mean;
        }
        k -= length;
      }
    }
    stale = true;
  }

  void retune() {
    stale = true;
  }

  void solve(Demands demands, List<MpcSettings.Input> inputs, List<MpcSettings.Output> outputs) {
    for (int i = 0; i < weights.length; i++) {
      double weight =
          Double.isNaN(demands.setpoint[i]) ? 0 : outputs.get(i).weight() * horizon.stride();
      stale |= weight != weights[i];
      weights[i] = weight;
    }
    for (int j = 0; j < nu; j++) {
      stale |= drawn[j] == Double.isNaN(demands.ideal[j]);
      drawn[j] = !Double.isNaN(demands.ideal[j]);
    }
    if (stale) {
      buildHessian(inputs);
      buildLimitRows(outputs);
      stale = false;
    }
    setGradient(demands);
    limitInputs(demands);
    limitOutputs(demands, outputs);
    QpSolver.Status status = solver.solve(solution);
    if (status != QpSolver.Status.SOLVED) {
      throw new IllegalStateException("the search for a plan ended as " + status);
    }
  }

  private void buildHessian(List<MpcSettings.Input> inputs) {
    double[][] h = qp.hessian;
    Arrays.stream(h).forEach(row -> Arrays.fill(row, 0));
    for (int i = 0; i < weights.length; i++) {
      for (double[] row : effect[i]) {
        for (int v = 0; v < n; v++) {
          Vectors.addScaled(h[v], weights[i] * row[v], row, n);
        }
      }
    }

    for (int v = 0; v < n; v++) {
      double lambda = pace * inputs.get(v / moves).moveWeight() / horizon.blocks().get(v % moves);
      h[v][v] += lambda + idealWeight(v);
      if (v % moves > 0) {
        h[v - 1][v - 1] += lambda;
        h[v - 1][v] -= lambda;
      }
    }
  }

  private double idealWeight(int v) {
    return drawn[v / moves] ? IDEAL_WEIGHT * horizon.blocks().get(v % moves) : 0;
  }

  /** After the rate rows come, for each output and each limit that it has, a row per point. */
  private void buildLimitRows(List<MpcSettings.Output> outputs) {
    int row = n;
    int slack = n;
    for (int i = 0; i < weights.length; i++) {
      MpcSettings.Output output = outputs.get(i);
      for (int limit = 0; limit < output.limitCount(); limit++) {
        for (int p = 0; p < horizon.points(); p++, row++) {
          System.arraycopy(effect[i][p], 0, qp.rows[row], 0, n);
          qp.rows[row][slack + partOf(p)] = limit == 0 && output.low() != null ? 1 : -1;
        }
      }
      for (int part = 0; output.limitCount() > 0 && part < PARTS; part++, slack++) {
        double samples = horizon.samples() * Math.pow(2, Math.max(1, part) - PARTS);
        qp.hessian[slack][slack] = output.weight() * output.limitWeight() * samples;
      }
      double[] sizes =
          Arrays.stream(effect[i]).mapToDouble(d -> Math.sqrt(Vectors.dot(d, d, n))).toArray();
      double least = WINDOW * Arrays.stream(sizes).max().orElseThrow();
      firstLimitedPoint[i] =
          IntStream.range(0, sizes.length).filter(p -> sizes[p] >= least).findFirst().orElse(0);
    }
  }

  /** The parts end at an eighth, a quarter, half and all of the horizon. */
  private int partOf(int point) {
    int eighths = 8 * point / horizon.points();
    return eighths < 2 ? eighths : eighths < 4 ? 2 : 3;
  }

  private void setGradient(Demands demands) {
    for (int v = 0; v < n; v++) {
      qp.gradient[v] = drawn[v / moves] ? -idealWeight(v) * demands.ideal[v / moves] : 0;
    }
    for (int i = 0; i < weights.length; i++) {
      for (int p = 0; weights[i] > 0 && p < horizon.points(); p++) {
        Vectors.addScaled(
            qp.gradient, weights[i] * (demands.free[i][p] - demands.setpoint[i]), effect[i][p], n);
      }
    }
  }

  /** An input that is found outside its limits returns at nearly its full rate. */
  private void limitInputs(Demands demands) {
    for (int j = 0; j < nu; j++) {
      double reach = 0;
      for (int m = 0; m < moves; m++) {
        int v = j * moves + m;
        double move = demands.maxMove[j] * horizon.blocks().get(m);
        reach += move * (1 - 1e-6);
        qp.rowLow[v] = -move;
        qp.rowHigh[v] = move;
        qp.low[v] = Math.min(demands.inputLow[j], reach);
        qp.high[v] = Math.max(demands.inputHigh[j], -reach);
      }
    }
  }

  private void limitOutputs(Demands demands, List<MpcSettings.Output> outputs) {
    int row = n;
    for (int i = 0; i < weights.length; i++) {
      for (int limit = 0; limit < outputs.get(i).limitCount(); limit++) {
        boolean isLow = limit == 0 && outputs.get(i).low() != null;
        for (int p = 0; p < horizon.points(); p++, row++) {
          boolean applies = p >= firstLimitedPoint[i];
          qp.rowLow[row] =
              applies && isLow
                  ? demands.outputLow[i] - demands.free[i][p]
                  : Double.NEGATIVE_INFINITY;
          qp.rowHigh[row] =
              applies && !isLow
                  ? demands.outputHigh[i] - demands.free[i][p]
                  : Double.POSITIVE_INFINITY;
        }
      }
    }
  }

  /** An input's planned offset in the sample that starts this many samples ahead. */
  double offset(int input, int sample) {
    double before = 0;
    int left = sample + 1;
    for (int m = 0; m < moves; m++) {
      int length = horizon.blocks().get(m);
      double after = solution[input * moves + m];
      if (left < length) {
        return before + (after - before) * left / length;
      }
      left -= length;
      before = after;
    }
    return before;
  }

  /** What the plan adds to an output's free course at a point. */
  double change(int output, int point) {
    return Vectors.dot(effect[output][point], solution, n);
  }

  int iterations() {
    return solver.iterations();
  }
}
