package rondo.process.smb;

import static rondo.process.smb.SmbParameters.COLUMNS;
import static rondo.process.smb.SmbParameters.EXTRACT;
import static rondo.process.smb.SmbParameters.FEED;
import static rondo.process.smb.SmbParameters.RAFFINATE;

import java.util.Arrays;
import java.util.stream.IntStream;
import rondo.math.CubicSpline;
import rondo.math.Rows;

/**
 * The eight columns by cubic spline collocation, with slopes s = D₁c and curvatures M = D₂c at the
 * nodes 0 to n of each:
 *
 * <pre>dq/dt = k (H c − q)     dc/dt = −v s + D M − (1−ε)/ε dq/dt     at the nodes 1 to n
 * v c₀ − D s₀ = v c_in     c_out = cₙ − (D/v) sₙ</pre>
 *
 * It runs many cases, or lanes, side by side. One array holds a node of every column and lane, at
 * column × lanes + lane: the JIT compiler vectorises only long loops with short bodies.
 */
final class SplineRing {
  /** Concentrations by node, and the grams of product collected in each lane. */
  static final class State {
    final double[][] c;
    final double[][] q;
    final double[] extract;
    final double[] raffinate;

    private State(int nodes, int lanes) {
      c = new double[nodes][COLUMNS * lanes];
      q = new double[nodes][COLUMNS * lanes];
      extract = new double[lanes];
      raffinate = new double[lanes];
    }
  }

  final State now;
  final int lanes;

  private final SmbParameters p;
  private final int n;
  private final double[][] d1;
  private final double[][] d2;
  private final double[] inletSlope;
  private final double[] outletSlope;
  private final State trial;
  private final State other;
  private final double[] feedConc;

  // By column and lane.
  private final double[] ldf;
  private final double[] henry;
  private final double[] flow;
  private final double[] v;
  private final double[] outlet;
  private final double[] inlet;
  private final double[] work;

  SplineRing(SmbParameters p, int lanes) {
    this.p = p;
    this.lanes = lanes;
    n = p.splineIntervals();
    double[] z = IntStream.rangeClosed(0, n).mapToDouble(i -> i * p.columnLengthCm() / n).toArray();
    var spline = new CubicSpline(z, CubicSpline.End.NOT_A_KNOT);
    // Two zeros at the end of each row let the nodes be taken three at a time.
    d1 =
        Arrays.stream(z)
            .mapToObj(at -> Arrays.copyOf(spline.slope(at), n + 3))
            .toArray(double[][]::new);
    d2 =
        Arrays.stream(z)
            .mapToObj(at -> Arrays.copyOf(spline.curvature(at), n + 3))
            .toArray(double[][]::new);
    inletSlope = Arrays.copyOfRange(d1[0], 1, n + 1);
    // c₁ stands in for c₀, so that no outlet depends on its own inlet and the ring needs no solve.
    outletSlope = Arrays.copyOfRange(d1[n], 1, n + 1);
    outletSlope[0] += d1[n][0];

    now = new State(n + 1, lanes);
    trial = new State(n + 1, lanes);
    other = new State(n + 1, lanes);
    feedConc = new double[lanes];
    ldf = new double[COLUMNS * lanes];
    henry = new double[ldf.length];
    flow = new double[ldf.length];
    v = new double[ldf.length];
    outlet = new double[ldf.length];
    inlet = new double[ldf.length];
    work = new double[ldf.length];
  }

  void clear() {
    for (int i = 0; i <= n; i++) {
      Arrays.fill(now.c[i], 0);
      Arrays.fill(now.q[i], 0);
    }
    Arrays.fill(now.extract, 0);
    Arrays.fill(now.raffinate, 0);
  }

  void setComponent(int lane, double laneLdf, double laneHenry, double laneFeedConc) {
    feedConc[lane] = laneFeedConc;
    for (int j = 0; j < COLUMNS; j++) {
      ldf[j * lanes + lane] = laneLdf;
      henry[j * lanes + lane] = laneHenry;
    }
  }

  void setFlows(int lane, double zone1, double zone2) {
    double[] flows = p.zoneFlows(zone1, zone2);
    for (int j = 0; j < COLUMNS; j++) {
      flow[j * lanes + lane] = flows[j / 2];
      v[j * lanes + lane] = p.velocity(flows[j / 2]);
    }
  }

  void run(double seconds) {
    int steps = (int) Math.ceil(seconds / Math.min(p.modelStepSeconds(), stableSeconds()) - 1e-9);
    double h = seconds / steps;
    for (int step = 0; step < steps; step++) {
      // For linear equations this nesting is the classical Runge-Kutta step.
      move(h / 4, now, trial);
      move(h / 3, trial, other);
      move(h / 2, other, trial);
      move(h, trial, now);
    }
  }

  /** A step that is stable, from a bound on the fastest mode. */
  private double stableSeconds() {
    double dz = p.columnLengthCm() / n;
    double ratio = p.phaseRatio();
    double fastest = 0;
    for (int l = 0; l < v.length; l++) {
      fastest = Math.max(fastest, 2 * v[l] / dz + ldf[l] * (1 + henry[l] * ratio));
    }
    return 2.5 / (fastest + 12 * p.dispersion() / (dz * dz));
  }

  /** Moves every port on by one column. */
  void switchPorts() {
    for (int i = 1; i <= n; i++) {
      rotate(now.c[i].clone(), now.c[i], COLUMNS - 1);
      rotate(now.q[i].clone(), now.q[i], COLUMNS - 1);
    }
  }

  /** Column j + by of {@code to} takes column j of {@code from}. */
  private void rotate(double[] from, double[] to, int by) {
    int shift = by * lanes;
    System.arraycopy(from, 0, to, shift, from.length - shift);
    System.arraycopy(from, from.length - shift, to, 0, shift);
  }

  /** to ← now + h f(at). */
  private void move(double h, State at, State to) {
    findOutlets(at.c);
    collect(h, EXTRACT, now.extract, to.extract);
    collect(h, RAFFINATE, now.raffinate, to.raffinate);
    rotate(outlet, inlet, 1);
    mix(0, 0);
    mix(FEED, p.feedFlow());
    findInletNodes(at.c);
    for (int i = 1; i <= n; i++) {
      findUptake(h, at.c[i], at.q[i]);
      exchange(now.c[i], now.q[i], to.c[i], to.q[i]);
      for (int m = 0; m <= n; m += 3) {
        transport(h, i, m, at.c, to.c[i]);
      }
    }
  }

  private void findOutlets(double[][] c) {
    Rows.combine(work, outletSlope, c, 1);
    double d = p.dispersion();
    double[] last = c[n];
    for (int l = 0; l < outlet.length; l++) {
      outlet[l] = last[l] - d * work[l] / v[l];
    }
  }

  /** The product drawn after a column is the fall in flow from it to the next. */
  private void collect(double h, int column, double[] from, double[] to) {
    double minutes = h / 60;
    for (int lane = 0; lane < lanes; lane++) {
      int l = column * lanes + lane;
      to[lane] = from[lane] + minutes * (flow[l] - flow[l + lanes]) * outlet[l];
    }
  }

  /** Joins desorbent or feed to the inlet of a column. */
  private void mix(int column, double feedFlow) {
    int upstream = (column + COLUMNS - 1) % COLUMNS * lanes;
    for (int lane = 0; lane < lanes; lane++) {
      int l = column * lanes + lane;
      inlet[l] = (flow[upstream + lane] * inlet[l] + feedFlow * feedConc[lane]) / flow[l];
    }
  }

  private void findInletNodes(double[][] c) {
    Rows.combine(work, inletSlope, c, 1);
    double d = p.dispersion();
    double own = d * d1[0][0];
    double[] first = c[0];
    for (int l = 0; l < first.length; l++) {
      first[l] = (v[l] * inlet[l] + d * work[l]) / (v[l] - own);
    }
  }

  /** work ← h dq/dt. */
  private void findUptake(double h, double[] c, double[] q) {
    for (int l = 0; l < work.length; l++) {
      work[l] = h * ldf[l] * (henry[l] * c[l] - q[l]);
    }
  }

  private void exchange(double[] c, double[] q, double[] toC, double[] toQ) {
    double ratio = p.phaseRatio();
    for (int l = 0; l < work.length; l++) {
      toC[l] = c[l] - ratio * work[l];
    }
    for (int l = 0; l < work.length; l++) {
      toQ[l] = q[l] + work[l];
    }
  }

  /** Adds to node i the share of the nodes m to m + 2 in h (D M − v s). */
  private void transport(double h, int i, int m, double[][] c, double[] to) {
    double[] c0 = c[m];
    double[] c1 = c[Math.min(n, m + 1)];
    double[] c2 = c[Math.min(n, m + 2)];
    double hd = h * p.dispersion();
    double m0 = hd * d2[i][m];
    double m1 = hd * d2[i][m + 1];
    double m2 = hd * d2[i][m + 2];
    double s0 = h * d1[i][m];
    double s1 = h * d1[i][m + 1];
    double s2 = h * d1[i][m + 2];
    for (int l = 0; l < to.length; l++) {
      to[l] += (m0 - s0 * v[l]) * c0[l] + (m1 - s1 * v[l]) * c1[l] + (m2 - s2 * v[l]) * c2[l];
    }
  }
}
