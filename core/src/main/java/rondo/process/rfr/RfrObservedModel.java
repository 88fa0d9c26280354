package rondo.process.rfr;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import rondo.model.ObservedModel;
import rondo.model.Signal;

/**
 * The reactor as an observer sees it. The state is Ts from end A to end B, whichever way the gas
 * flows. The unknowns are the feed, and the logarithms of factors on the model's k0 and h.
 */
final class RfrObservedModel implements ObservedModel {
  private static final int THERMOCOUPLES = RfrSignals.THERMOCOUPLES.size();
  private static final int FORWARD = 1;

  private final Reactor reactor;
  private final Bed bed;
  private final double[] places;
  private final List<Signal> inputs;

  RfrObservedModel(Reactor reactor) {
    this.reactor = reactor;
    bed = reactor.bed;
    places = bed.thermocouplePositions();
    inputs = RfrSignals.inputs(reactor.p);
  }

  @Override
  public double sampleSeconds() {
    return reactor.p.halfCycleSeconds();
  }

  @Override
  public List<Signal> inputs() {
    return inputs;
  }

  @Override
  public List<Signal> unknowns() {
    return List.of(
        Signal.truth("Inlet", "mol/m3", 0, 0.02),
        Signal.truth("LogActivity", "", -2, 2),
        Signal.truth("LogHeatTransfer", "", -1, 1));
  }

  @Override
  public List<Signal> sensors() {
    return Stream.concat(RfrSignals.THERMOCOUPLES.stream(), Stream.of(RfrSignals.OUTLET)).toList();
  }

  @Override
  public List<Signal> hiddenOutputs() {
    return List.of(Signal.truth("HotSpot", "K", 250, 1200));
  }

  @Override
  public Signal profile() {
    return Signal.truth("Temperature", "K", 250, 1200);
  }

  @Override
  public double[] positions() {
    return bed.z.clone();
  }

  @Override
  public Optional<Signal> counter() {
    return Optional.of(RfrSignals.COUNT);
  }

  @Override
  public Optional<Signal> phase() {
    return Optional.of(RfrSignals.FORWARD);
  }

  /**
   * Straight lines through the thermocouples, from the inlet temperature at both ends. The profile
   * is nearly symmetric, so a missing thermocouple borrows from its mirror image.
   */
  @Override
  public double[] guess(double[] readings) {
    var known = new TreeMap<Double, Double>();
    known.put(0.0, reactor.p.inletTemperature());
    known.put(bed.lengthMetres, reactor.p.inletTemperature());
    for (int i = 0; i < THERMOCOUPLES; i++) {
      double reading = Double.isNaN(readings[i]) ? readings[THERMOCOUPLES - 1 - i] : readings[i];
      if (!Double.isNaN(reading)) {
        known.put(places[i], reading);
      }
    }
    return Arrays.stream(bed.z)
        .map(
            z -> {
              var left = known.floorEntry(z);
              var right = known.higherEntry(z);
              double share = (z - left.getKey()) / (right.getKey() - left.getKey());
              return left.getValue() + share * (right.getValue() - left.getValue());
            })
        .toArray();
  }

  @Override
  public void step(double[] x, double[] u, double[] d, int phase, double[] y) {
    // A half-cycle takes Ts in the order of flow, and leaves it in the opposite order.
    if (phase != FORWARD) {
      Bed.mirror(x);
    }
    var drive = new Reactor.Drive(u[0], u[1], d[0], Math.exp(d[1]), Math.exp(d[2]));
    Reactor.Outcome outcome = reactor.halfCycle(x, drive, null);
    if (phase == FORWARD) {
      Bed.mirror(x);
    }
    for (int i = 0; i < THERMOCOUPLES; i++) {
      y[i] = bed.at(x, places[i]);
    }
    y[THERMOCOUPLES] = outcome.outletConcentration();
    y[THERMOCOUPLES + 1] = outcome.hotSpot();
  }

  /**
   * Relights a bed whose face and catalyst thermocouples all read cold. There the heater has almost
   * no effect on the emission within a horizon, so an optimiser would leave it off.
   */
  @Override
  public Optional<Rescue> rescue(double[] readings) {
    double hottest =
        Arrays.stream(readings, 1, THERMOCOUPLES - 1)
            .filter(reading -> !Double.isNaN(reading))
            .max()
            .orElse(Double.NaN);
    double power = Math.min(reactor.p.relightPower(), reactor.p.heaterMax());
    return hottest < reactor.p.relightTemperature()
        ? Optional.of(new Rescue("relighting the reactor", List.of(power, 1.0)))
        : Optional.empty();
  }
}
