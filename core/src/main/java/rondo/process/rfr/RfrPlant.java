package rondo.process.rfr;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import rondo.config.Node;
import rondo.model.BuiltInPlant;
import rondo.model.Signal;

/**
 * The simulated reactor. It reverses by its own clock, and at each reversal latches every measured
 * and true value together. The feed is uniform about its mean, drawn anew after each hold.
 */
final class RfrPlant extends BuiltInPlant {
  private static final int POWER = 0;
  private static final int ALPHA = 1;

  private final double[] values;
  private final double[] ts;
  private final double[] recentOutlets;
  private final long halfCycleNs;
  // Separate streams, so that switching the noise off leaves the feed as it was.
  private final SplittableRandom feedRandom;
  private final SplittableRandom noiseRandom;

  private Reactor reactor;
  private Reactor.Outcome outcome = new Reactor.Outcome();
  private long halfCycles;
  private int stepsDone;
  private double feedSum;
  private double feedDraw;
  private long nextDrawNs;

  RfrPlant(RfrParameters p, long seed) {
    reactor = new Reactor(p);
    ts = reactor.bed.initialTemperatures();
    halfCycleNs = Math.round(p.halfCycleSeconds() * 1e9);
    recentOutlets =
        new double[(int) Math.max(1, Math.round(p.meanWindowSeconds() / p.halfCycleSeconds()))];
    feedRandom = new SplittableRandom(seed);
    noiseRandom = feedRandom.split();

    signals.addAll(RfrSignals.inputs(p));
    signals.addAll(List.of(RfrSignals.COUNT, RfrSignals.FORWARD));
    signals.addAll(RfrSignals.THERMOCOUPLES);
    signals.addAll(
        List.of(
            RfrSignals.OUTLET,
            Signal.measured("OutletTemp", "K", 250, 600),
            Signal.truth("InletConcentration", "mol/m3", 0, 0.02),
            Signal.truth("OutletConcentrationTrue", "mol/m3", 0, 0.02),
            Signal.truth("OutletMean", "mol/m3", 0, 0.02),
            Signal.truth("InletFaceTemp", "K", 250, 1200),
            Signal.truth("HotSpotTemp", "K", 250, 1200)));
    values = new double[signals.size()];
    values[ALPHA] = 1;
    latch(feedAt(0), 0, p.inletTemperature(), reactor.bed.hottestCatalyst(ts));
  }

  @Override
  public void advanceTo(long timeNs) {
    while (stepStartNs(stepsDone + 1) <= timeNs) {
      double feed = feedAt(stepStartNs(stepsDone));
      reactor.timeStep(ts, new Reactor.Drive(values[POWER], values[ALPHA], feed), outcome, null);
      feedSum += feed;
      if (++stepsDone == reactor.steps) {
        reverse();
      }
    }
  }

  private long stepStartNs(int step) {
    return halfCycles * halfCycleNs + halfCycleNs * step / reactor.steps;
  }

  private double feedAt(long timeNs) {
    for (; nextDrawNs <= timeNs; nextDrawNs += Math.round(reactor.p.inletHoldSeconds() * 1e9)) {
      feedDraw = feedRandom.nextDouble(-1, 1);
    }
    return Math.max(0, reactor.p.inletMean() + reactor.p.inletHalfWidth() * feedDraw);
  }

  private void reverse() {
    Bed.mirror(ts);
    recentOutlets[(int) (halfCycles++ % recentOutlets.length)] = outcome.outletConcentration();
    latch(
        feedSum / stepsDone,
        outcome.outletConcentration(),
        outcome.outletTemperature(),
        outcome.hotSpot());
    outcome = new Reactor.Outcome();
    stepsDone = 0;
    feedSum = 0;
  }

  /** Fills the values in the order of the signals. */
  private void latch(double feed, double outlet, double outletTemp, double hotSpot) {
    Bed bed = reactor.bed;
    boolean forward = halfCycles % 2 == 0;
    int i = ALPHA + 1;
    values[i++] = (double) halfCycles;
    values[i++] = forward ? 1 : 0;
    for (double z : bed.thermocouplePositions()) {
      values[i++] =
          bed.at(ts, forward ? z : bed.lengthMetres - z)
              + reactor.p.temperatureNoise() * noiseRandom.nextGaussian();
    }
    values[i++] = outlet * (1 + reactor.p.analyserNoise() * noiseRandom.nextGaussian());
    values[i++] = outletTemp;
    values[i++] = feed;
    values[i++] = outlet;
    values[i++] = Arrays.stream(recentOutlets).sum() / recentOutlets.length;
    values[i++] = bed.atInletFace(ts);
    values[i] = hotSpot;
  }

  @Override
  public long nextLatchNs() {
    return (halfCycles + 1) * halfCycleNs;
  }

  @Override
  public double read(int signal) {
    return values[signal];
  }

  @Override
  public void write(int signal, double value) {
    values[signal] = RfrSignals.inputs(reactor.p).get(signal).range().clamp(value);
  }

  @Override
  public void change(Node parameters) {
    String[] fixed = {"cells_per_monolith", "half_cycle", "mean_window"};
    RfrParameters p = changed(reactor.p, RfrParameters.class, parameters, fixed);
    int oldSteps = reactor.steps;
    reactor = new Reactor(p);
    // Carry the place in the half-cycle over to the new time step.
    int newStepsDone = stepsDone * reactor.steps / oldSteps;
    feedSum = stepsDone == 0 ? 0 : feedSum / stepsDone * newStepsDone;
    stepsDone = newStepsDone;
    write(POWER, values[POWER]);
    write(ALPHA, values[ALPHA]);
  }
}
