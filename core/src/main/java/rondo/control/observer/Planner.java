package rondo.control.observer;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import rondo.control.BySignal;
import rondo.control.Port;
import rondo.control.Scan;
import rondo.control.observer.ObserverSettings.Input;
import rondo.math.ExteriorPenalty;
import rondo.math.Range;
import rondo.model.ObservedModel;

/**
 * Chooses the inputs to hold over the horizon, in the scaled v = u / scale:
 *
 * <pre>minimise |v − v*|² + Σ max(0, g(v))²</pre>
 *
 * Each pass linearises the rows g about the last answer, by runs of the nonlinear model.
 */
final class Planner {
  private static final double NUDGE = 1e-4;

  /** The share of its reach within which a move is too short to be worth another pass. */
  private static final double CONVERGED = 0.05;

  private final ObserverSettings settings;
  private final ObservedModel model;
  private final Observer observer;
  private final List<Port> ports;
  private final List<Input> inputs;

  /** Limits that assume the same share their runs of the model. */
  private final List<List<SoftLimit>> groups;

  private int iterations;

  Planner(
      ObserverSettings settings,
      ObservedModel model,
      Observer observer,
      List<SoftLimit> limits,
      List<Port> ports) {
    this.settings = settings;
    this.model = model;
    this.observer = observer;
    this.ports = ports;
    inputs = BySignal.inOrder(settings.inputs(), "inputs", model.inputs());
    groups =
        List.copyOf(
            limits.stream()
                .collect(groupingBy(SoftLimit::offsets, LinkedHashMap::new, toList()))
                .values());
  }

  /**
   * The best inputs, starting the search from {@code start}, for a horizon that opens in this
   * phase.
   */
  double[] plan(Scan scan, double[] start, int phase) {
    double[] u = start.clone();
    Arrays.setAll(u, i -> allowed(scan, i).clamp(u[i]));
    iterations = 0;
    for (int pass = 0; pass < settings.passes(); pass++) {
      double[] before = u.clone();
      improve(scan, u, phase);
      if (IntStream.range(0, u.length)
          .allMatch(i -> Math.abs(u[i] - before[i]) <= CONVERGED * inputs.get(i).reach())) {
        break;
      }
    }
    return u;
  }

  /** The Newton steps of the last plan. */
  int iterations() {
    return iterations;
  }

  private void improve(Scan scan, double[] u, int phase) {
    var problem = new ExteriorPenalty(scaled(i -> inputs.get(i).ideal()));
    groups.forEach(group -> addRows(problem, group, scan, u, phase));
    double[] v =
        problem.solve(
            scaled(i -> allowed(scan, i).clamp(u[i] - inputs.get(i).reach())),
            scaled(i -> allowed(scan, i).clamp(u[i] + inputs.get(i).reach())));
    iterations += problem.iterations();
    Arrays.setAll(u, i -> v[i] * inputs.get(i).scale());
  }

  private void addRows(
      ExteriorPenalty problem, List<SoftLimit> group, Scan scan, double[] u, int phase) {
    double[] offsets = group.get(0).offsets().stream().mapToDouble(d -> d).toArray();
    double[][] nominal = observer.predict(u, phase, offsets, settings.horizon());
    double[][][] nudged = new double[u.length][][];
    double[] nudges = new double[u.length];
    for (int i = 0; i < u.length; i++) {
      double[] moved = u.clone();
      nudges[i] = NUDGE * model.inputs().get(i).range().span();
      moved[i] += nudges[i];
      nudged[i] = observer.predict(moved, phase, offsets, settings.horizon());
    }
    double[] v = scaled(i -> u[i]);
    for (SoftLimit limit : group) {
      double level = scan.value(limit.port);
      double[] g = limit.rows(nominal, level);
      double[][] slopes = new double[g.length][u.length];
      for (int i = 0; i < u.length; i++) {
        double[] moved = limit.rows(nudged[i], level);
        double barred = limit.credits(i) ? 0 : awayFromIdeal(i);
        for (int row = 0; row < g.length; row++) {
          double slope = (moved[row] - g[row]) / nudges[i] * inputs.get(i).scale();
          slopes[row][i] = slope * barred < 0 ? 0 : slope;
        }
      }
      for (int row = 0; row < g.length; row++) {
        problem.addLimit(g[row], slopes[row], v);
      }
    }
  }

  /** The direction in which an input has most room to leave its ideal. */
  private double awayFromIdeal(int i) {
    Range range = model.inputs().get(i).range();
    return inputs.get(i).ideal() < range.low() + range.span() / 2 ? 1 : -1;
  }

  /** What the output can reach in this sample, and within that, what the model is valid for. */
  private Range allowed(Scan scan, int i) {
    var reachable = new Range(scan.lowest(ports.get(i)), scan.highest(ports.get(i)));
    Range valid = model.inputs().get(i).range();
    return new Range(reachable.clamp(valid.low()), reachable.clamp(valid.high()));
  }

  private double[] scaled(IntToDoubleFunction u) {
    double[] v = new double[inputs.size()];
    Arrays.setAll(v, i -> u.applyAsDouble(i) / inputs.get(i).scale());
    return v;
  }
}
