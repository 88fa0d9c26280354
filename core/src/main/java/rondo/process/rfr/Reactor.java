package rondo.process.rfr;

import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;

/**
 * The reactor's equations by finite volumes. The only state is the solid temperature Ts; the gas
 * (Tg, C) is quasi-steady. Along the flow s, at velocity u = αU before the centre and U after it:
 *
 * <pre>
 * u ρc dTg/ds = h a (Ts − Tg)          u dC/ds = −keff a C,   keff = k kd / (k + kd) in the catalyst
 * (1−ε) ρs cps ∂Ts/∂t = (1−ε) λ ∂²Ts/∂s² + h a (Tg − Ts) + ΔH keff a C
 * centre:  Tg ← α Tg + (1−α) Tair + P / (U S ρc)          C ← α C + (1−α) β Cin
 * </pre>
 *
 * The gas equations are solved exactly across each cell, at that cell's Ts.
 */
final class Reactor {
  static final double GAS_CONSTANT = 8.314;
  private static final int MAX_STEPS = 20_000;

  /**
   * What acts on the reactor: heater P in W, dilution rate α (1 is none), feed Cin in mol/m³.
   *
   * @param activity a factor on k0
   * @param heatTransfer a factor on h
   */
  record Drive(double power, double alpha, double feed, double activity, double heatTransfer) {
    Drive(double power, double alpha, double feed) {
      this(power, alpha, feed, 1, 1);
    }
  }

  /** What one half-cycle has given so far. */
  static final class Outcome {
    private double concentrationSum;
    private double temperatureSum;
    private int sweeps;
    private double hotSpot = Double.NEGATIVE_INFINITY;

    double outletConcentration() {
      return concentrationSum / sweeps;
    }

    double outletTemperature() {
      return temperatureSum / sweeps;
    }

    double hotSpot() {
      return hotSpot;
    }
  }

  /** Sees the gas enter each cell, in every sweep. */
  interface Witness {
    void see(int cell, double ts, double tg, double c, double keff, double burnt);
  }

  final RfrParameters p;
  final Bed bed;
  final int steps;
  final double dtSeconds;

  /** U, m/s. */
  final double velocity;

  /** ρc of the gas, J/(m³ K). */
  final double rc;

  private final double[] slope;
  private final double[] trial;
  private final double[] trialSlope;

  // By cell, and 0 outside the catalyst: keff in m/s, and the share of the pollutant that burns.
  private final double[] keff;
  private final double[] burnt;

  Reactor(RfrParameters p) {
    this.p = p;
    bed = new Bed(p);
    steps = timeSteps(p);
    dtSeconds = p.halfCycleSeconds() / steps;
    velocity = p.gasFlow() / 3600 / p.crossSection();
    rc = p.gasDensity() * p.gasHeatCapacity();
    slope = new double[bed.cells];
    trial = new double[bed.cells];
    trialSlope = new double[bed.cells];
    keff = new double[bed.cells];
    burnt = new double[bed.cells];
  }

  /** Steps of at most 2 s and 1.6/r, where r bounds the fastest decay: Heun is stable up to 2/r. */
  private static int timeSteps(RfrParameters p) {
    double solid = 1 - p.voidFraction();
    double dz = Math.min(p.thermalLength(), p.catalystLength()) / p.cellsPerMonolith();
    double r =
        (4 * solid * p.solidConductivity() / (dz * dz)
                + 2 * p.heatTransferCoefficient() * p.specificArea())
            / (solid * Math.min(p.thermalDensity(), p.catalystDensity()) * p.solidHeatCapacity());
    double steps = Math.ceil(p.halfCycleSeconds() / Math.min(2, 1.6 / r));
    InvalidKey.require(
        steps <= MAX_STEPS,
        "cells_per_monolith",
        "too stiff: a half-cycle would take over "
            + MAX_STEPS
            + " time steps; use fewer cells, or check the solid's properties");
    return (int) steps;
  }

  /** One half-cycle and the reversal that ends it. */
  Outcome halfCycle(double[] ts, Drive drive, @Nullable Witness witness) {
    var outcome = new Outcome();
    for (int k = 0; k < steps; k++) {
      timeStep(ts, drive, outcome, witness);
    }
    Bed.mirror(ts);
    return outcome;
  }

  /** One step of Heun's method. */
  void timeStep(double[] ts, Drive drive, Outcome outcome, @Nullable Witness witness) {
    sweep(ts, drive, slope, outcome, witness);
    for (int i = 0; i < ts.length; i++) {
      trial[i] = ts[i] + dtSeconds * slope[i];
    }
    sweep(trial, drive, trialSlope, outcome, witness);
    for (int i = 0; i < ts.length; i++) {
      ts[i] += dtSeconds / 2 * (slope[i] + trialSlope[i]);
    }
    outcome.hotSpot = Math.max(outcome.hotSpot, bed.hottestCatalyst(ts));
  }

  /** h a dz / (u ρc): the heat transfer units of a cell. */
  double transferUnits(int cell, double u) {
    return p.heatTransferCoefficient() * p.specificArea() * bed.dz[cell] / (u * rc);
  }

  /** Marches the gas through the bed, and gives dTs/dt. */
  private void sweep(
      double[] ts, Drive drive, double[] rate, Outcome outcome, @Nullable Witness witness) {
    react(ts, drive);
    double alpha = drive.alpha();
    double tg = p.inletTemperature();
    double c = drive.feed();
    for (int monolith = 0; monolith < 4; monolith++) {
      if (monolith == 2) {
        tg =
            alpha * tg
                + (1 - alpha) * p.airTemperature()
                + drive.power() / (velocity * p.crossSection() * rc);
        c = alpha * c + (1 - alpha) * p.bypassPollutantFraction() * drive.feed();
      }
      int first = monolith * bed.n;
      double u = monolith < 2 ? alpha * velocity : velocity;
      double exchanged = 1 - Math.exp(-drive.heatTransfer() * transferUnits(first, u));
      for (int i = first; i < first + bed.n; i++) {
        if (witness != null) {
          witness.see(i, ts[i], tg, c, keff[i], burnt[i]);
        }
        double dT = exchanged * (ts[i] - tg);
        double dC = burnt[i] * c;
        rate[i] = u * (p.reactionHeat() * dC - rc * dT);
        // tg + dT and c − dC, in the form that makes the next cell wait least
        tg = (1 - exchanged) * tg + exchanged * ts[i];
        c *= 1 - burnt[i];
      }
    }
    bed.conduct(ts, rate);
    outcome.concentrationSum += c;
    outcome.temperatureSum += tg;
    outcome.sweeps++;
  }

  /** Finds keff and burnt. In loops of their own, no exponential waits for the one before. */
  private void react(double[] ts, Drive drive) {
    int n = bed.n;
    double k0 = drive.activity() * p.preExponential();
    double kelvin = p.activationEnergy() / GAS_CONSTANT;
    double kd = p.massTransferCoefficient();
    for (int i = n; i < 3 * n; i++) {
      double k = k0 * Math.exp(-kelvin / ts[i]);
      keff[i] = k * kd / (k + kd);
    }
    // a dz / u, after the centre and before it
    double after = p.specificArea() * bed.dz[n] / velocity;
    double before = after / drive.alpha();
    for (int i = n; i < 3 * n; i++) {
      burnt[i] = 1 - Math.exp(-keff[i] * (i < 2 * n ? before : after));
    }
  }
}
