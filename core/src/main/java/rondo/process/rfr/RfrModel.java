package rondo.process.rfr;

import java.util.List;
import java.util.Optional;
import rondo.model.LinearStep;
import rondo.model.SampledModel;
import rondo.model.Signal;

/**
 * The reactor as the paper's controller sees it. A step is one half-cycle and its reversal. The
 * outputs are the half-cycle's mean outlet concentration, and Ts at the face that is upstream next.
 */
final class RfrModel implements SampledModel {
  private final Reactor reactor;
  private final double[] trial;

  RfrModel(Reactor reactor) {
    this.reactor = reactor;
    trial = new double[reactor.bed.cells + 1];
  }

  @Override
  public double sampleSeconds() {
    return reactor.p.halfCycleSeconds();
  }

  @Override
  public List<Signal> inputs() {
    return RfrSignals.inputs(reactor.p);
  }

  @Override
  public List<Signal> disturbances() {
    return List.of(Signal.measured("InletLevelNominal", "mol/m3", 0, 0.02));
  }

  @Override
  public List<Signal> outputs() {
    return List.of(
        Signal.measured("Outlet", "mol/m3", 0, 0.02), Signal.measured("InletFace", "K", 250, 1200));
  }

  @Override
  public List<Signal> sensors() {
    return List.of(
        RfrSignals.OUTLET,
        RfrSignals.THERMOCOUPLES.get(1),
        RfrSignals.THERMOCOUPLES.get(4),
        RfrSignals.FORWARD);
  }

  @Override
  public double[] measure(double[] readings) {
    boolean forward = readings[3] != 0;
    return new double[] {readings[0], forward ? readings[1] : readings[2]};
  }

  @Override
  public Optional<Signal> counter() {
    return Optional.of(RfrSignals.COUNT);
  }

  @Override
  public double[] initialState() {
    return reactor.bed.initialTemperatures();
  }

  @Override
  public void step(double[] x, double[] u, double[] d, double[] y) {
    y[0] = reactor.halfCycle(x, new Reactor.Drive(u[0], u[1], d[0]), null).outletConcentration();
    y[1] = reactor.bed.atInletFace(x);
  }

  @Override
  public LinearStep linearise(double[] x, double[] u, double[] d) {
    return new Tangent(reactor, x, new Reactor.Drive(u[0], u[1], d[0]), trial);
  }
}
