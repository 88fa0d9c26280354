package rondo.process.catofin;

import java.util.Arrays;
import java.util.List;

/**
 * The bed on a grid of n points along z = depth / L. The state is T (°C) at each, then the coke c
 * (mol/kg) at each:
 *
 * <pre>cs ∂T/∂t = −(1/M) ∂J/∂z − h_C ∂c/∂t     J = Σ Fᵢ hᵢ(T) − κ ∂T/∂z</pre>
 */
abstract class Bed {
  /** The gas is marched in at least this many steps. */
  static final int SLICES = 100;

  final CatofinParameters p;
  final List<Double> positions;
  final int n;

  private final double[] slope;
  private final double[] trial;
  private final double[] sum;

  Bed(CatofinParameters p, List<Double> positions) {
    this.p = p;
    this.positions = positions;
    n = positions.size();
    slope = new double[2 * n];
    trial = new double[2 * n];
    sum = new double[2 * n];
  }

  /** Fills dx/dt, and leaves the gas at the outlet. */
  abstract void derivative(double[] x, Gas gas, double[] dx);

  /** A row of weights on the state for each thermocouple. */
  abstract double[][] thermocouples();

  /** Clean, and at 600 °C. */
  final double[] initialState() {
    double[] x = new double[2 * n];
    Arrays.fill(x, 0, n, Gas.REFERENCE);
    return x;
  }

  /** Advances x in place by classical Runge-Kutta steps, shorter than asked if stability needs. */
  final void run(double[] x, Gas gas, double seconds, double stepSeconds) {
    long steps = (long) Math.ceil(seconds / Math.min(stepSeconds, stableSeconds(gas)) - 1e-9);
    double h = seconds / (double) steps;
    for (long step = 0; step < steps; step++) {
      System.arraycopy(x, 0, sum, 0, x.length);
      stage(x, x, gas, h / 6, h / 2);
      stage(x, trial, gas, h / 3, h / 2);
      stage(x, trial, gas, h / 3, h);
      stage(x, trial, gas, h / 6, 0);
      System.arraycopy(sum, 0, x, 0, x.length);
    }
  }

  private void stage(double[] x, double[] at, Gas gas, double weight, double ahead) {
    derivative(at, gas, slope);
    for (int i = 0; i < x.length; i++) {
      sum[i] += weight * slope[i];
      trial[i] = x[i] + ahead * slope[i];
    }
  }

  /** From a bound on the fastest mode, at the greatest flow of air. */
  private double stableSeconds(Gas gas) {
    double dz = 1;
    for (int i = 1; i < n; i++) {
      dz = Math.min(dz, positions.get(i) - positions.get(i - 1));
    }
    // Air carries about 310 W/K for each t/h, and propane 1020.
    double carried = Math.max(310 * CatofinSignals.AIR.get(0).range().high(), 1020 * p.feedFlow());
    double thermal =
        (4 * p.conductance() / dz + 1.5 * carried) / (dz * p.bedMass() * p.bedHeatCapacity());
    return 2.5 / Math.max(thermal, gas.fastestBurn());
  }
}
