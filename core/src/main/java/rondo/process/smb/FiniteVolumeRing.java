package rondo.process.smb;

import static rondo.process.smb.SmbParameters.COLUMNS;
import static rondo.process.smb.SmbParameters.EXTRACT;
import static rondo.process.smb.SmbParameters.FEED;
import static rondo.process.smb.SmbParameters.RAFFINATE;

import java.util.Arrays;
import java.util.Collections;

/**
 * One component in the eight columns, by finite volumes with third-order upwind faces:
 *
 * <pre>∂q/∂t = k (H c − q)     ∂c/∂t = −v ∂c/∂z + D ∂²c/∂z² − (1−ε)/ε ∂q/∂t</pre>
 */
final class FiniteVolumeRing {
  /** Fluid and adsorbed concentrations by column and cell, and the grams of product collected. */
  private static final class State {
    final double[][] c;
    final double[][] q;
    double extract;
    double raffinate;

    State(int cells) {
      c = new double[COLUMNS][cells];
      q = new double[COLUMNS][cells];
    }
  }

  private final int component;
  private final int cells;
  private final State trial;
  private final State other;
  private final State now;
  private final double[] flux;

  FiniteVolumeRing(int component, int cells) {
    this.component = component;
    this.cells = cells;
    now = new State(cells);
    trial = new State(cells);
    other = new State(cells);
    flux = new double[cells + 1];
  }

  double extractGrams() {
    return now.extract;
  }

  double raffinateGrams() {
    return now.raffinate;
  }

  void run(SmbParameters p, double[] flows, double seconds) {
    double dz = p.columnLengthCm() / cells;
    double fastest =
        p.velocity(Math.max(flows[0], flows[2])) / dz
            + 2 * p.dispersion() / (dz * dz)
            + p.ldf(component) * (1 + p.henry(component) * p.phaseRatio()) / 2;
    long steps = (long) Math.ceil(seconds * fastest);
    double h = seconds / (double) steps;
    for (long step = 0; step < steps; step++) {
      // For linear equations this nesting is the classical Runge-Kutta step.
      move(p, flows, h / 4, now, trial);
      move(p, flows, h / 3, trial, other);
      move(p, flows, h / 2, other, trial);
      move(p, flows, h, trial, now);
    }
  }

  /** to ← now + h f(at). */
  private void move(SmbParameters p, double[] flows, double h, State at, State to) {
    int last = cells - 1;
    double dz = p.columnLengthCm() / cells;
    double diffusion = p.dispersion() / dz;
    double hk = h * p.ldf(component);
    double henry = p.henry(component);
    double ratio = p.phaseRatio();
    double perCell = h / dz;
    for (int j = 0; j < COLUMNS; j++) {
      double v = p.velocity(flows[j / 2]);
      double upstream = at.c[(j + COLUMNS - 1) % COLUMNS][last];
      double inlet =
          switch (j) {
            case 0 -> flows[3] * upstream / flows[0];
            case FEED -> (flows[1] * upstream + p.feedFlow() * p.feedConc(component)) / flows[2];
            default -> upstream;
          };
      double[] c = at.c[j];
      flux[0] = v * inlet;
      flux[1] = v * (c[0] + c[1]) / 2 - diffusion * (c[1] - c[0]);
      double sixth = v / 6;
      for (int i = 2; i < cells; i++) {
        flux[i] = sixth * (-c[i - 2] + 5 * c[i - 1] + 2 * c[i]) - diffusion * (c[i] - c[i - 1]);
      }
      flux[cells] = v * c[last];
      double[] q = at.q[j];
      double[] nowC = now.c[j];
      double[] nowQ = now.q[j];
      double[] toC = to.c[j];
      double[] toQ = to.q[j];
      for (int i = 0; i < cells; i++) {
        double uptake = hk * (henry * c[i] - q[i]);
        toQ[i] = nowQ[i] + uptake;
        toC[i] = nowC[i] + perCell * (flux[i] - flux[i + 1]) - ratio * uptake;
      }
    }
    to.extract = now.extract + h * (flows[0] - flows[1]) * at.c[EXTRACT][last] / 60;
    to.raffinate = now.raffinate + h * (flows[2] - flows[3]) * at.c[RAFFINATE][last] / 60;
  }

  /** Moves every port on by one column, and starts collecting afresh. */
  void switchPorts() {
    Collections.rotate(Arrays.asList(now.c), -1);
    Collections.rotate(Arrays.asList(now.q), -1);
    now.extract = 0;
    now.raffinate = 0;
  }
}
