package rondo.process.smb;

import static rondo.process.smb.SmbParameters.A;
import static rondo.process.smb.SmbParameters.B;
import static rondo.process.smb.SmbParameters.COLUMNS;
import static rondo.process.smb.SmbParameters.TRACE;
import static rondo.process.smb.SmbParameters.purity;

import java.lang.annotation.Target;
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
 * <p>Every run that the Jacobians need is made at once, with a lane for each of its components. The
 * equations are linear in c and q, so runs from unit vectors with no feed give their part exactly;
 * the parts of the flows and of Henry's constants are forward differences.
 */
final class SmbModel implements CyclicModel {
  private static final double DELTA = 1e-5;
  private static final int PERIODS_TO_FILL = 40;

  // The runs, in order. After those with a flow moved come those from unit vectors.
  private static final int NOMINAL = 0;
  private static final int HENRY_MOVED = 1;
  private static final int FLOW_MOVED = 2;

  private final SmbParameters p;
  private final int nodes;
  private final int perComponent;
  private final int purities;
  private final int henry;
  private final int fromUnitVector;
  private final SplineRing ring;

  SmbModel(SmbParameters p) {
    this.p = p;
    nodes = COLUMNS * p.splineIntervals();
    perComponent = 2 * nodes;
    purities = 2 * perComponent;
    henry = purities + 2;
    fromUnitVector = FLOW_MOVED + 2 * p.slots();
    ring = new SplineRing(p, 2 * (fromUnitVector + perComponent));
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
    var step = new Transition(runPeriod(x, u), u.length);
    for (int component : new int[] {A, B}) {
      int first = component * perComponent;
      for (int k = 0; k < perComponent; k++) {
        addColumn(step.a, first + k, fromUnitVector + k, component);
      }
      addColumn(step.a, henry + component, HENRY_MOVED, component);
      step.a[henry + component][henry + component] = 1;
      for (int k = 0; k < u.length; k++) {
        addColumn(step.b, k, FLOW_MOVED + k, component);
      }
    }
    return step;
  }

  /** Makes all the runs, and gives the nominal one's next state. */
  private double[] runPeriod(double[] x, double[] u) {
    ring.clear();
    for (int lane = 0; lane < ring.lanes; lane++) {
      int run = lane / 2;
      int component = lane % 2;
      ring.setComponent(
          lane,
          p.ldf(component),
          x[henry + component] + (run == HENRY_MOVED ? DELTA : 0),
          run < fromUnitVector ? p.feedConc(component) : 0);
      if (run < fromUnitVector) {
        for (int k = 0; k < perComponent; k++) {
          node(k)[column(k) + lane] = x[component * perComponent + k];
        }
      } else {
        int k = run - fromUnitVector;
        node(k)[column(k) + lane] = 1;
      }
    }
    for (int k = 0; k < u.length; k += 2) {
      for (int lane = 0; lane < ring.lanes; lane++) {
        int moved = lane / 2 - FLOW_MOVED;
        ring.setFlows(
            lane, u[k] + (moved == k ? DELTA : 0), u[k + 1] + (moved == k + 1 ? DELTA : 0));
      }
      ring.run(timing().slotSeconds());
    }
    ring.switchPorts();

    double[] next = x.clone();
    for (int k = 0; k < perComponent; k++) {
      next[k] = node(k)[column(k) + A];
      next[perComponent + k] = node(k)[column(k) + B];
    }
    next[purities] = purity(ring.now.extract[A], ring.now.extract[B]);
    next[purities + 1] = purity(ring.now.raffinate[B], ring.now.raffinate[A]);
    return next;
  }

  /** The array that holds state k of a component. */
  private double[] node(int k) {
    return (k < nodes ? ring.now.c : ring.now.q)[k % p.splineIntervals() + 1];
  }

  /** Where its lanes begin in that array. */
  private int column(int k) {
    return k % nodes / p.splineIntervals() * ring.lanes;
  }

  /** Adds what one run shows of one component to a column of a Jacobian. */
  private void addColumn(double[][] jacobian, int column, int run, int component) {
    for (int k = 0; k < perComponent; k++) {
      jacobian[component * perComponent + k][column] =
          derivative(node(k), column(k), run, component);
    }
    jacobian[purities][column] += puritySlope(ring.now.extract, A, run, component);
    jacobian[purities + 1][column] += puritySlope(ring.now.raffinate, B, run, component);
  }

  private double derivative(double[] lanes, int first, int run, int component) {
    double value = lanes[first + 2 * run + component];
    return run >= fromUnitVector ? value : (value - lanes[first + 2 * NOMINAL + component]) / DELTA;
  }

  /** The quotient rule, for wanted / (wanted + other). */
  private double puritySlope(double[] grams, int wanted, int run, int component) {
    double total = grams[A] + grams[B];
    double numerator = component == wanted ? grams[1 - wanted] : -grams[wanted];
    return total < TRACE ? 0 : numerator / (total * total) * derivative(grams, 0, run, component);
  }
}
