package rondo.process.rfr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import rondo.model.LinearStep;

/**
 * One half-cycle of the {@link Reactor}, differentiated exactly. The nominal run leaves the partial
 * derivatives of every cell in every sweep, so a direction costs no exponentials:
 *
 * <pre>
 * δdT = exchanged (δTs − δTg) + ∂dT/∂α δα          δdC = burnt δC + ∂dC/∂Ts δTs + ∂dC/∂α δα
 * </pre>
 *
 * Inputs are (P, α), the disturbance is Cin, and outputs are the mean outlet and the inlet face.
 */
final class Tangent implements LinearStep {
  /** The partial derivatives of one sweep, by cell. Those by α are 0 after the centre. */
  private static final class Sweep {
    final double[] burnt;
    final double[] dCbyTs;
    final double[] dCbyAlpha;
    final double[] dTbyAlpha;
    final double[] heatByAlpha;
    double centreTgByAlpha;
    double centreCbyAlpha;

    Sweep(int n) {
      burnt = new double[3 * n];
      dCbyTs = new double[3 * n];
      dCbyAlpha = new double[2 * n];
      dTbyAlpha = new double[2 * n];
      heatByAlpha = new double[2 * n];
    }
  }

  private final Reactor reactor;
  private final RfrParameters p;
  private final Bed bed;
  private final Reactor.Drive drive;
  private final double[] exchanged = new double[4];
  private final List<Sweep> sweeps = new ArrayList<>();
  private final double[] trial;
  private final double[] nextState;
  private final double[] outputs;

  /** Tangents may share {@code trial}, which has a zero beyond the last cell as its neighbour. */
  Tangent(Reactor reactor, double[] ts, Reactor.Drive drive, double[] trial) {
    this.trial = trial;
    this.reactor = reactor;
    this.drive = drive;
    p = reactor.p;
    bed = reactor.bed;
    Arrays.setAll(exchanged, m -> 1 - Math.exp(-reactor.transferUnits(m * bed.n, velocity(m))));
    nextState = ts.clone();
    double outlet = reactor.halfCycle(nextState, drive, this::differentiate).outletConcentration();
    outputs = new double[] {outlet, bed.atInletFace(nextState)};
  }

  private double velocity(int monolith) {
    return (monolith < 2 ? drive.alpha() : 1) * reactor.velocity;
  }

  private void differentiate(int i, double ts, double tg, double c, double keff, double burnt) {
    if (i == 0) {
      sweeps.add(new Sweep(bed.n));
    }
    Sweep sweep = sweeps.get(sweeps.size() - 1);
    int monolith = i / bed.n;
    double u = velocity(monolith);
    // burnt = 1 − exp(−N) with N = keff a dz / u, and d ln keff / dTs = (1 − keff/kd) Ea / (R Ts²)
    double dCbyLogN = c * (1 - burnt) * keff * p.specificArea() * bed.dz[i] / u;
    if (bed.isCatalyst(i)) {
      sweep.burnt[i] = burnt;
      sweep.dCbyTs[i] =
          dCbyLogN
              * (1 - keff / p.massTransferCoefficient())
              * p.activationEnergy()
              / (Reactor.GAS_CONSTANT * ts * ts);
    }
    if (monolith < 2) {
      double dT = exchanged[monolith] * (ts - tg);
      double dC = burnt * c;
      // Both numbers of transfer units go as 1/α, and the heat carried as α.
      sweep.dTbyAlpha[i] =
          -(ts - tg) * (1 - exchanged[monolith]) * reactor.transferUnits(i, u) / drive.alpha();
      sweep.dCbyAlpha[i] = -dCbyLogN / drive.alpha();
      sweep.heatByAlpha[i] = reactor.velocity * (p.reactionHeat() * dC - reactor.rc * dT);
      sweep.centreTgByAlpha = tg + dT - p.airTemperature();
      sweep.centreCbyAlpha = c - dC - p.bypassPollutantFraction() * drive.feed();
    }
  }

  @Override
  public double[] nextState() {
    return nextState;
  }

  @Override
  public double[] outputs() {
    return outputs;
  }

  @Override
  public void propagate(double[] dx, double[] du, double[] dd, double[] dy) {
    var change = new Reactor.Drive(du[0], du[1], dd[0]);
    System.arraycopy(dx, 0, trial, 0, dx.length);
    double outlet = 0;
    for (int k = 0; k < sweeps.size(); k += 2) {
      // Heun's step is the mean of the start and of two Euler steps from it.
      outlet += march(sweeps.get(k), trial, change);
      outlet += march(sweeps.get(k + 1), trial, change);
      for (int i = 0; i < dx.length; i++) {
        dx[i] = (dx[i] + trial[i]) / 2;
        trial[i] = dx[i];
      }
    }
    Bed.mirror(dx);
    dy[0] = outlet / sweeps.size();
    dy[1] = bed.atInletFace(dx);
  }

  /** The reactor's sweep in deviations: takes δTs an Euler step on, and gives δC at the outlet. */
  private double march(Sweep at, double[] ts, Reactor.Drive change) {
    double alpha = drive.alpha();
    double dAlpha = change.alpha();
    double rc = reactor.rc;
    double dt = reactor.dtSeconds;
    double fromLeft = 0;
    double tg = 0;
    double c = change.feed();
    for (int monolith = 0; monolith < 4; monolith++) {
      if (monolith == 2) {
        tg =
            alpha * tg
                + at.centreTgByAlpha * dAlpha
                + change.power() / (reactor.velocity * p.crossSection() * rc);
        c =
            alpha * c
                + at.centreCbyAlpha * dAlpha
                + (1 - alpha) * p.bypassPollutantFraction() * change.feed();
      }
      double heating = velocity(monolith) * p.reactionHeat();
      double cooling = velocity(monolith) * rc;
      double share = exchanged[monolith];
      boolean diluted = monolith < 2 && dAlpha != 0;
      boolean catalyst = monolith == 1 || monolith == 2;
      for (int i = monolith * bed.n; i < (monolith + 1) * bed.n; i++) {
        // What does not depend on the gas comes first, so that the next cell waits least.
        double warmed = share * ts[i];
        double gained = 0;
        if (diluted) {
          warmed += at.dTbyAlpha[i] * dAlpha;
          gained = at.heatByAlpha[i] * dAlpha;
        }
        double tgOut = (1 - share) * tg + warmed;
        gained += cooling * (tg - tgOut);
        tg = tgOut;
        if (catalyst) {
          double consumed = at.dCbyTs[i] * ts[i];
          if (diluted) {
            consumed += at.dCbyAlpha[i] * dAlpha;
          }
          double cOut = (1 - at.burnt[i]) * c - consumed;
          gained += heating * (c - cOut);
          c = cOut;
        }
        double toRight = bed.conductance[i] * (ts[i] - ts[i + 1]);
        ts[i] += dt * bed.inverseCapacity[i] * (gained + fromLeft - toRight);
        fromLeft = toRight;
      }
    }
    return c;
  }
}
