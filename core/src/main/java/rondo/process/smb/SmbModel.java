package rondo.process.smb;

import static rondo.process.smb.SmbParameters.A;
import static rondo.process.smb.SmbParameters.B;
import static rondo.process.smb.SmbParameters.COLUMNS;
import static rondo.process.smb.SmbParameters.TRACE;
import static rondo.process.smb.SmbParameters.purity;
import static rondo.process.smb.SplineRing.DELTA;
import static rondo.process.smb.SplineRing.FLOW_MOVED;
import static rondo.process.smb.SplineRing.HENRY_MOVED;
import static rondo.process.smb.SplineRing.NOMINAL;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import rondo.math.Range;
import rondo.math.Rows;
import rondo.model.CyclicModel;
import rondo.model.Signal;

/**
 * The controller's model. Readings come only at a switch, so a whole period is one stage. The state
 * is c and q of A, the same of B, the purities of the period just ended, and Henry's constants.
 *
 * <p>The equations are linear in c and q, so runs from unit vectors with no feed give their part of
 * the Jacobians exactly; the parts of the flows and of Henry's constants are forward differences.
 */
final class SmbModel implements CyclicModel {
  private static final int PERIODS_TO_FILL = 40;

  private final SmbParameters p;
  private final int nodes;
  private final int perComponent;
  private final int purities;
  private final int henry;
  private final SplineRing[] rings;

  SmbModel(SmbParameters p) {
    this.p = p;
    nodes = COLUMNS * p.splineIntervals();
    perComponent = 2 * nodes;
    purities = 2 * perComponent;
    henry = purities + 2;
    rings = new SplineRing[] {new SplineRing(p, A), new SplineRing(p, B)};
  }

  @Override
  public Timing timing() {
    return new Timing(1, p.slots(), p.switchSeconds() / p.slots());
  }

  @Override
  public List<Signal> inputs() {
    return p.inputs();
  }

  @Override
  public List<Signal> outputs() {
    return SmbSignals.PURITIES;
  }

  @Override
  public double[][] outputMatrix() {
    double[][] c = new double[2][henry + 2];
    c[0][purities] = 1;
    c[1][purities + 1] = 1;
    return c;
  }

  @Override
  public List<Target> targets() {
    return List.of(new Target("ExtractPurity", 0, 0), new Target("RaffinatePurity", 0, 1));
  }

  @Override
  public List<Field> fields() {
    List<Double> z =
        IntStream.rangeClosed(1, nodes)
            .mapToObj(i -> i * p.columnLengthCm() / p.splineIntervals())
            .toList();
    var fields = new ArrayList<Field>();
    for (String name : List.of("FluidA", "AdsorbedA", "FluidB", "AdsorbedB")) {
      fields.add(
          new Field(
              name, "g/mL", Field.Kind.DISTURBED, Range.ANY, fields.size() * nodes, z, "cm", 0));
    }
    fields.add(Field.parameter("HenryA", new Range(p.henryA() / 2, p.henryA() * 2), henry + A));
    fields.add(Field.parameter("HenryB", new Range(p.henryB() / 2, p.henryB() * 2), henry + B));
    return fields;
  }

  @Override
  public Signal cycleCount() {
    return SmbSignals.COUNT;
  }

  @Override
  public Signal cycleTime() {
    return SmbSignals.phaseTime(p);
  }

  @Override
  public Optional<Signal> analysedCycle() {
    return Optional.of(SmbSignals.ANALYSIS);
  }

  /** A purity of exactly 0 says that nothing was collected. */
  @Override
  public double[] measure(double[] readings, int stage) {
    return Arrays.stream(readings).map(purity -> purity > 0 ? purity : Double.NaN).toArray();
  }

  /** Close to the cyclic steady state. */
  @Override
  public double[] startState(double[] slotInputs) {
    double[] x = new double[henry + 2];
    x[henry + A] = p.henryA();
    x[henry + B] = p.henryB();
    double[] u = new double[2 * p.slots()];
    Arrays.setAll(u, i -> slotInputs[i % 2]);
    // From empty, x ← A x + f(0), as the equations are linear.
    Transition fromEmpty = linearise(x, u, 0);
    for (int period = 0; period < PERIODS_TO_FILL; period++) {
      double[] last = Arrays.copyOf(x, purities);
      for (int k = 0; k < purities; k++) {
        x[k] = Rows.dot(last, fromEmpty.a[k], 0) + fromEmpty.next[k];
      }
    }
    return x;
  }

  @Override
  public Transition linearise(double[] x, double[] u, int stage) {
    var step = new Transition(x.clone(), u.length);
    for (int component : new int[] {A, B}) {
      int first = component * perComponent;
      SplineRing ring = rings[component];
      ring.run(Arrays.copyOfRange(x, first, first + perComponent), x[henry + component], u);
      for (int k = 0; k < perComponent; k++) {
        double[] runs = ring.next(k);
        step.next[first + k] = runs[NOMINAL];
        addSlopes(step, first + k, 1, runs, component);
      }
      step.a[henry + component][henry + component] = 1;
    }
    setPurity(step, purities, A, rings[A].extract, rings[B].extract);
    setPurity(step, purities + 1, B, rings[B].raffinate, rings[A].raffinate);
    return step;
  }

  /** wanted / (wanted + other), and its slopes by the quotient rule. */
  private void setPurity(Transition step, int row, int component, double[] wanted, double[] other) {
    step.next[row] = purity(wanted[NOMINAL], other[NOMINAL]);
    double total = wanted[NOMINAL] + other[NOMINAL];
    if (total >= TRACE) {
      addSlopes(step, row, other[NOMINAL] / (total * total), wanted, component);
      addSlopes(step, row, -wanted[NOMINAL] / (total * total), other, 1 - component);
    }
  }

  /** Adds to a row of A and B the slopes that one component's runs show, times a factor. */
  private void addSlopes(Transition step, int row, double factor, double[] runs, int component) {
    int fromUnitVector = rings[component].fromUnitVector;
    for (int k = 0; k < perComponent; k++) {
      step.a[row][component * perComponent + k] = factor * runs[fromUnitVector + k];
    }
    step.a[row][henry + component] = factor * (runs[HENRY_MOVED] - runs[NOMINAL]) / DELTA;
    for (int k = 0; k < step.b[row].length; k++) {
      step.b[row][k] += factor * (runs[FLOW_MOVED + k] - runs[NOMINAL]) / DELTA;
    }
  }
}
