package rondo.control.repetitive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import rondo.math.QpSolver;
import rondo.math.QuadraticProgram;
import rondo.math.Range;
import rondo.math.Rows;
import rondo.model.CyclicModel;
import rondo.model.CyclicModel.Field;
import rondo.model.CyclicModel.Target;
import rondo.model.Signal;

/**
 * Chooses the moves v of the rest of this cycle, which later cycles repeat (eqs. 7, 9, 13 and 18):
 *
 * <pre>minimise Σ q (r − ŷ)² + Σ r_move v² + flat Σ (u − mean u)² + Σ weight excess²</pre>
 *
 * Every prediction is linear in v, and is held as a row [value at v = 0, ∂/∂v].
 */
final class Planner {
  /** What is asked of one plan. */
  static final class Request {
    final double[] setpoints;
    final double[] limits;

    /** Of each input: its range, and what it can reach in the first slot. */
    final List<Range> ranges;

    final List<Range> reach;

    Request(double[] setpoints, double[] limits, List<Range> ranges, List<Range> reach) {
      this.setpoints = setpoints;
      this.limits = limits;
      this.ranges = ranges;
      this.reach = reach;
    }
  }

  /** By target: its output at the end of every stage of the horizon; NaN where there is none. */
  final double[][] predicted;

  private final CyclicModel model;
  private final OutputScale scale;
  private final List<Target> targets;
  private final List<Field> limited;
  private final List<double[][]> checkpoints;
  private final int stages;
  private final int inputs;
  private final int perStage;
  private final QuadraticProgram qp;
  private final QpSolver solver;
  private final double[] solution;

  /** By stage: the first of its variables, or -1 if it is past or has no free inputs. */
  private final int[] firstVariable;

  private int moves;

  Planner(CyclicModel model, RepetitiveSettings settings) {
    this.model = model;
    scale = OutputScale.of(settings);
    targets = model.targets();
    limited =
        settings.limits().values().stream().map(limit -> field(model, limit.field())).toList();
    checkpoints = limited.stream().map(model::checkpoints).toList();
    stages = model.timing().stages();
    inputs = model.inputs().size();
    perStage = inputs * model.timing().slotsPerStage();
    firstVariable = new int[stages];
    predicted = new double[targets.size()][stages * settings.horizonCycles()];
    int free = (int) IntStream.range(0, stages).filter(model::isFree).count();
    solution = new double[free * (perStage + limited.size())];
    qp =
        new QuadraticProgram(
            solution.length, free * checkpoints.stream().mapToInt(points -> points.length).sum());
    solver = new QpSolver(qp);
  }

  static Field field(CyclicModel model, String name) {
    return model.fields().stream().filter(one -> one.name().equals(name)).findFirst().orElseThrow();
  }

  int iterations() {
    return solver.iterations();
  }

  /**
   * Plans from the start of stage {@code now}. Unless it is solved, the schedule stays as it was.
   */
  QpSolver.Status plan(
      Estimator estimator,
      Schedule schedule,
      int now,
      Request request,
      RepetitiveSettings settings) {
    moves = 0;
    for (int t = 0; t < stages; t++) {
      firstVariable[t] = t >= now && model.isFree(t) ? moves : -1;
      moves += firstVariable[t] < 0 ? 0 : perStage;
    }
    Arrays.stream(qp.hessian).forEach(row -> Arrays.fill(row, 0));
    Arrays.fill(qp.gradient, 0);
    qp.resize(moves, 0);

    List<double[][]> outputs = predictOutputs(estimator, schedule, now, settings.horizonCycles());
    for (int k = 0; k < targets.size(); k++) {
      Target target = targets.get(k);
      for (int t = target.stage(); t < now + outputs.size(); t += stages) {
        if (t >= now) {
          addSquare(
              settings.q().getOrDefault(target.name(), 1.0),
              outputs.get(t - now)[target.output()],
              scale.scaled(request.setpoints[k]));
        }
      }
    }
    addMoves(schedule, request, settings);
    addFlatness(schedule, settings.flatWeight());
    addLimits(estimator, schedule, now, request, settings);

    QpSolver.Status status = solver.solve(solution);
    if (status == QpSolver.Status.SOLVED) {
      adopt(schedule, now, outputs);
    }
    return status;
  }

  /** The outputs at the end of each stage from now on; none for a stage that is not measured. */
  private List<double[][]> predictOutputs(
      Estimator estimator, Schedule schedule, int now, int cycles) {
    var outputs = new ArrayList<double[][]>();
    double[][] z = estimator.present(1 + moves);
    double[][] repeat = Rows.zeros(perStage, 1 + moves);
    for (int t = now; t < cycles * stages; t++) {
      Stage stage = estimator.stage(t % stages);
      estimator.filter.advance(
          z, stage, t < stages ? change(schedule, t, estimator.applied(t)) : repeat);
      outputs.add(
          model.isMeasured(stage.index) ? estimator.filter.outputs(z, stage) : new double[0][]);
    }
    return outputs;
  }

  /** The inputs of a stage of this cycle, less {@code from}. */
  private double[][] change(Schedule schedule, int t, double[] from) {
    double[][] du = Rows.zeros(perStage, 1 + moves);
    for (int i = 0; i < perStage; i++) {
      du[i][0] = schedule.origin[t][i] - from[i];
      if (firstVariable[t] >= 0) {
        du[i][1 + firstVariable[t] + i] = 1;
      }
    }
    return du;
  }

  /** Adds weight (row − target)² to the cost. */
  private void addSquare(double weight, double[] row, double target) {
    for (int i = 0; i < moves; i++) {
      double slope = weight * row[1 + i];
      qp.gradient[i] += slope * (row[0] - target);
      for (int k = i; k < moves; k++) {
        qp.hessian[i][k] += slope * row[1 + k];
      }
    }
  }

  private void addMoves(Schedule schedule, Request request, RepetitiveSettings settings) {
    double most = Objects.requireNonNullElse(settings.maxMove(), Double.POSITIVE_INFINITY);
    List<Signal> signals = model.inputs();
    for (int t = 0; t < stages; t++) {
      for (int i = 0; firstVariable[t] >= 0 && i < perStage; i++) {
        int v = firstVariable[t] + i;
        int input = i % inputs;
        qp.hessian[v][v] += settings.r().getOrDefault(signals.get(input).name(), settings.rMove());
        Range range = (v < inputs ? request.reach : request.ranges).get(input);
        double u = schedule.origin[t][i];
        qp.low[v] = range.clamp(u - most) - u;
        qp.high[v] = range.clamp(u + most) - u;
      }
    }
  }

  private void addFlatness(Schedule schedule, double weight) {
    for (int input = 0; weight > 0 && input < inputs; input++) {
      var slots = new ArrayList<double[]>();
      for (int t = 0; t < stages; t++) {
        double[][] u = change(schedule, t, new double[perStage]);
        for (int i = input; model.isFree(t) && i < perStage; i += inputs) {
          slots.add(u[i]);
        }
      }
      double[][] rows = slots.toArray(double[][]::new);
      double[] lessMean = new double[rows.length];
      Arrays.fill(lessMean, -1.0 / rows.length);
      for (double[] slot : rows) {
        double[] distance = slot.clone();
        Rows.add(distance, lessMean, rows, 0);
        addSquare(weight, distance, 0);
      }
    }
  }

  /** Predicts the state as x ← f + A (x − x̄) + B (u − ū), and limits it after each free stage. */
  private void addLimits(
      Estimator estimator,
      Schedule schedule,
      int now,
      Request request,
      RepetitiveSettings settings) {
    double[] weights =
        settings.limits().values().stream().mapToDouble(RepetitiveSettings.Limit::weight).toArray();
    if (Arrays.stream(weights).sum() == 0) {
      return;
    }
    double[][] x = CycleFilter.asColumn(estimator.state(), 1 + moves);
    for (int t = now; t < stages; t++) {
      Stage stage = estimator.stage(t);
      for (int i = 0; i < x.length; i++) {
        x[i][0] -= stage.x[i];
      }
      estimator.filter.carrier.carry(stage, x, 0);
      double[][] du = change(schedule, t, stage.u);
      for (int i = 0; i < x.length; i++) {
        Rows.add(x[i], stage.b[i], du, 0);
        x[i][0] += stage.next[i];
      }
      for (int k = 0; model.isFree(t) && k < weights.length; k++) {
        if (weights[k] > 0) {
          addLimit(
              Rows.times(checkpoints.get(k), x, limited.get(k).first()),
              request.limits[k],
              weights[k]);
        }
      }
    }
  }

  /** A new variable e that costs weight e², and a row x − e ≤ limit for each of the values x. */
  private void addLimit(double[][] x, double limit, double weight) {
    int excess = qp.variableCount();
    int firstRow = qp.rowCount();
    qp.resize(excess + 1, firstRow + x.length);
    qp.hessian[excess][excess] = weight;
    qp.low[excess] = Double.NEGATIVE_INFINITY;
    qp.high[excess] = Double.POSITIVE_INFINITY;
    for (int i = 0; i < x.length; i++) {
      double[] row = qp.rows[firstRow + i];
      Arrays.fill(row, 0);
      System.arraycopy(x[i], 1, row, 0, moves);
      row[excess] = -1;
      qp.rowHigh[firstRow + i] = limit - x[i][0];
    }
  }

  private void adopt(Schedule schedule, int now, List<double[][]> outputs) {
    for (int t = 0; t < stages; t++) {
      for (int i = 0; firstVariable[t] >= 0 && i < perStage; i++) {
        schedule.planned[t][i] = schedule.origin[t][i] + solution[firstVariable[t] + i];
      }
    }
    double[] v = Arrays.copyOf(solution, moves);
    for (int k = 0; k < targets.size(); k++) {
      Arrays.fill(predicted[k], Double.NaN);
      for (int t = now; t < now + outputs.size(); t++) {
        if (model.isMeasured(t % stages)) {
          double[] row = outputs.get(t - now)[targets.get(k).output()];
          predicted[k][t] = scale.plain(row[0] + Rows.dot(v, row, 1));
        }
      }
    }
  }
}
