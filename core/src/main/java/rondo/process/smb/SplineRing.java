package rondo.process.smb;

import static rondo.process.smb.SmbParameters.COLUMNS;
import static rondo.process.smb.SmbParameters.EXTRACT;
import static rondo.process.smb.SmbParameters.FEED;
import static rondo.process.smb.SmbParameters.RAFFINATE;

import java.util.Arrays;
import rondo.math.Rows;

/**
 * One component over one period, at the nodes 1 to n of every {@link SplineColumn}:
 *
 * <pre>dq/dt = k (H c − q)     dc/dt = transport − (1−ε)/ε dq/dt</pre>
 *
 * It makes all the runs that the Jacobians need side by side, in loops that the JIT compiler
 * vectorises. An array holds one node of a zone: the runs of its first column, then those of its
 * second. All runs take the nominal equations, and the few that differ are then mended.
 */
final class SplineRing {
  /** How far a run moves Henry's constant, or one flow in one slot. */
  static final double DELTA = 1e-5;

  // The runs, in order. After those with a flow moved come those from unit vectors, with no feed.
  static final int NOMINAL = 0;
  static final int HENRY_MOVED = 1;
  static final int FLOW_MOVED = 2;

  // The present state, and two more for the Runge-Kutta stages.
  private static final int NOW = 0;
  private static final int TRIAL = 1;
  private static final int OTHER = 2;

  final int fromUnitVector;

  /** The grams of product collected in each run. */
  final double[] extract;

  final double[] raffinate;

  private final SmbParameters p;
  private final SplineColumn column;
  private final int n;
  private final int runs;
  private final double ldf;
  private final double feedConc;
  private final Zone[] zones = new Zone[COLUMNS / 2];
  private final double[] next;
  private double henry;

  SplineRing(SmbParameters p, int component) {
    this.p = p;
    column = new SplineColumn(p);
    n = p.splineIntervals();
    fromUnitVector = FLOW_MOVED + 2 * p.slots();
    runs = fromUnitVector + 2 * COLUMNS * n;
    ldf = p.ldf(component);
    feedConc = p.feedConc(component);
    extract = new double[runs];
    raffinate = new double[runs];
    next = new double[runs];
    Arrays.setAll(zones, z -> new Zone());
  }

  /**
   * Runs from the state x, which is c along the ring and then q, with the flows u of every slot.
   */
  void run(double[] x, double henryConstant, double[] u) {
    henry = henryConstant;
    Arrays.fill(extract, 0);
    Arrays.fill(raffinate, 0);
    for (int k = 0; k < x.length; k++) {
      double[] node = node(k / n % COLUMNS, k);
      int first = k / n % 2 * runs;
      Arrays.fill(node, first, first + fromUnitVector, x[k]);
      Arrays.fill(node, first + fromUnitVector, first + runs, 0);
      node[first + fromUnitVector + k] = 1;
    }
    for (int k = 0; k < u.length; k += 2) {
      double[] flows = p.zoneFlows(u[k], u[k + 1]);
      for (int z = 0; z < zones.length; z++) {
        // Q_I sets the flow of the first and last zones, and Q_II that of those between.
        zones[z].setFlow(flows[z], FLOW_MOVED + (z == 0 || z == zones.length - 1 ? k : k + 1));
      }
      runSlot(p.switchSeconds() / p.slots(), Arrays.stream(flows).max().orElseThrow());
    }
  }

  /** State k in every run, once the ports have moved on by a column. Valid until the next call. */
  double[] next(int k) {
    int from = (k / n + 1) % COLUMNS;
    System.arraycopy(node(from, k), from % 2 * runs, next, 0, runs);
    return next;
  }

  /** The array that holds, for a given column, the same quantity and node as state k. */
  private double[] node(int position, int k) {
    Zone zone = zones[position / 2];
    return (k < COLUMNS * n ? zone.c : zone.q)[NOW][k % n + 1];
  }

  private void runSlot(double seconds, double greatestFlow) {
    int steps =
        (int)
            Math.ceil(seconds / Math.min(p.modelStepSeconds(), stableSeconds(greatestFlow)) - 1e-9);
    double h = seconds / steps;
    for (int step = 0; step < steps; step++) {
      // For linear equations this nesting is the classical Runge-Kutta step.
      move(h / 4, NOW, TRIAL);
      move(h / 3, TRIAL, OTHER);
      move(h / 2, OTHER, TRIAL);
      move(h, TRIAL, NOW);
      collect(h, EXTRACT / 2, extract);
      collect(h, RAFFINATE / 2, raffinate);
    }
  }

  /** A step that is stable, from a bound on the fastest mode. */
  private double stableSeconds(double flow) {
    double dz = p.columnLengthCm() / n;
    double uptake = ldf * (1 + henry * p.phaseRatio());
    return 2.5 / (2 * p.velocity(flow) / dz + uptake + 12 * p.dispersion() / (dz * dz));
  }

  /** to ← now + h f(at). */
  private void move(double h, int at, int to) {
    Zone upstream = zones[zones.length - 1];
    upstream.findOutlets(at);
    for (int z = 0; z < zones.length; z++) {
      Zone zone = zones[z];
      if (z < zones.length - 1) {
        zone.findOutlets(at);
      }
      double[] inlets = zone.c[at][0];
      System.arraycopy(upstream.outlets, runs, inlets, 0, runs);
      System.arraycopy(zone.outlets, 0, inlets, runs, runs);
      if (z == 0 || z == FEED / 2) {
        mix(inlets, upstream.flow, z == 0 ? 0 : p.feedFlow(), zone.flow);
      }
      zone.move(h, at, to);
      upstream = zone;
    }
  }

  /** Joins desorbent or feed to a stream. */
  private void mix(double[] c, double[] before, double feedFlow, double[] after) {
    for (int r = 0; r < runs; r++) {
      c[r] *= before[r] / after[r];
    }
    for (int r = 0; r < fromUnitVector; r++) {
      c[r] += feedFlow * feedConc / after[r];
    }
  }

  /** The product drawn after a zone is the fall in flow from it to the next. */
  private void collect(double h, int z, double[] grams) {
    double minutes = h / 60;
    double[] before = zones[z].flow;
    double[] after = zones[z + 1].flow;
    double[] outlets = zones[z].outlets;
    for (int r = 0; r < runs; r++) {
      grams[r] += minutes * (before[r] - after[r]) * outlets[runs + r];
    }
  }

  /** Two columns with the same flow. */
  private final class Zone {
    // By state and node. Node 0 of c is c_in.
    final double[][][] c = new double[OTHER + 1][n + 1][2 * runs];
    final double[][][] q = new double[OTHER + 1][n + 1][2 * runs];
    final double[] outlets = new double[2 * runs];
    final double[] flow = new double[runs];

    private final double[] scaled = new double[n];
    private double[][] nominal = {};
    private double[][] moved = {};
    private int movedRun;

    void setFlow(double nominalFlow, int run) {
      movedRun = run;
      Arrays.fill(flow, nominalFlow);
      flow[run] += DELTA;
      nominal = column.weights(p.velocity(nominalFlow));
      moved = column.weights(p.velocity(flow[run]));
    }

    void findOutlets(int at) {
      Arrays.fill(outlets, 0);
      addRow(outlets, 1, 0, c[at]);
    }

    void move(double h, int at, int to) {
      for (int i = 1; i <= n; i++) {
        exchange(h, i, at, to);
        addRow(c[to][i], h, i, c[at]);
      }
    }

    /** The step of node i by uptake, and by the inlet's share of the transport. */
    private void exchange(double h, int i, int at, int to) {
      double[] inlets = c[at][0];
      double[] atC = c[at][i];
      double[] atQ = q[at][i];
      double[] nowC = c[NOW][i];
      double[] nowQ = q[NOW][i];
      double[] toC = c[to][i];
      double[] toQ = q[to][i];
      double ratio = p.phaseRatio();
      double hk = h * ldf;
      double hkH = hk * henry;
      double share = h * nominal[i][0];
      for (int r = 0; r < toC.length; r++) {
        double uptake = hkH * atC[r] - hk * atQ[r];
        toC[r] = nowC[r] - ratio * uptake + share * inlets[r];
        toQ[r] = nowQ[r] + uptake;
      }
      for (int first = 0; first <= runs; first += runs) {
        double more = hk * DELTA * atC[first + HENRY_MOVED];
        toC[first + HENRY_MOVED] -= ratio * more;
        toQ[first + HENRY_MOVED] += more;
        toC[first + movedRun] += h * (moved[i][0] - nominal[i][0]) * inlets[first + movedRun];
      }
    }

    /** Adds a multiple of one row of {@link SplineColumn#weights}, applied to the nodes 1 to n. */
    private void addRow(double[] sum, double factor, int row, double[][] nodes) {
      double first = 0;
      double second = 0;
      for (int m = 1; m <= n; m++) {
        scaled[m - 1] = factor * nominal[row][m];
        double change = moved[row][m] - nominal[row][m];
        first += change * nodes[m][movedRun];
        second += change * nodes[m][runs + movedRun];
      }
      Rows.add(sum, scaled, nodes, 1);
      sum[movedRun] += factor * first;
      sum[runs + movedRun] += factor * second;
    }
  }
}
