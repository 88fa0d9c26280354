package rondo.process.batch;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import rondo.config.Node;
import rondo.model.BuiltInPlant;
import rondo.model.Signal;

/**
 * The reactor with the sequencer of its PLC, which runs batch after batch. A finished batch is
 * frozen until the next charge, so that its last sample can still be read.
 */
final class BatchPlant extends BuiltInPlant {
  /** The longest step of the integration, and how long a draw of the noise lasts. */
  private static final long STEP_NS = 3_000_000_000L;

  private static final int IDLE = 0;
  private static final int RUNNING = 1;
  private static final int COMPLETE = 2;
  private static final int ABORTED = 3;

  private static final int HEAT_RATE = 0;
  private static final int STEAM_VALVE = 1;
  private static final int COOLANT_VALVE = 2;
  private static final int ABORT_REQUEST = 3;

  private final List<DoubleSupplier> readings = new ArrayList<>();
  private final double[] inputs = new double[4];
  private final long batchNs;
  private final long cycleNs;
  // Separate streams, so that switching the noise off leaves the charges as they were.
  private final SplittableRandom chargeRandom;
  private final SplittableRandom noiseRandom;

  private BatchParameters p;
  private double[] x = {};
  private int batchNumber;
  private long sinceChargeNs;
  private boolean aborted;
  private double reactorNoise;
  private double jacketNoise;

  BatchPlant(BatchParameters parameters, long seed) {
    p = parameters;
    batchNs = Math.round(p.batchTimeSeconds() * 1e9);
    cycleNs = batchNs + Math.round(p.turnaroundTimeSeconds() * 1e9);
    chargeRandom = new SplittableRandom(seed);
    noiseRandom = chargeRandom.split();
    declareSignals();
    recharge();
  }

  private void declareSignals() {
    add(Signal.manipulated("HeatRate", "K/h", -1000, 1000), () -> inputs[HEAT_RATE]);
    add(Signal.manipulated("SteamValve", "", 0, 1), () -> inputs[STEAM_VALVE]);
    add(Signal.manipulated("CoolantValve", "", 0, 1), () -> inputs[COOLANT_VALVE]);
    add(Signal.manipulated("AbortRequest", "", 0, 1), () -> inputs[ABORT_REQUEST]);
    add(Signal.measured("ReactorTemp", "K", 250, 550), () -> x[Vessel.SENSOR] + reactorNoise);
    add(Signal.measured("JacketTemp", "K", 250, 550), () -> x[Vessel.JACKET] + jacketNoise);
    add(Signal.measured("BatchPhase", "", IDLE, ABORTED), this::phase);
    add(Signal.measured("BatchNumber", "", 1, Double.POSITIVE_INFINITY), () -> batchNumber);
    add(Signal.measured("BatchTime", "s", 0, p.batchTimeSeconds()), this::batchSeconds);
    add(Signal.truth("TrueTemp", "K", 250, 550), () -> x[Vessel.TEMP]);
    add(Signal.truth("TargetTemp", "K", 250, 550), this::targetTemp);
    add(Signal.truth("Initiator", "mol/m3", 0, 1000), () -> x[Vessel.INITIATOR]);
    add(Signal.truth("Monomer", "mol/m3", 0, 1000), () -> x[Vessel.MONOMER]);
    add(Signal.truth("Polymer", "mol/m3", 0, 1000), () -> x[Vessel.POLYMER]);
    add(Signal.truth("SteamPosition", "", 0, 1), () -> x[Vessel.STEAM]);
    add(Signal.truth("CoolantPosition", "", 0, 1), () -> x[Vessel.COOLANT]);
  }

  private void add(Signal signal, DoubleSupplier reading) {
    signals.add(signal);
    readings.add(reading);
  }

  private int phase() {
    if (sinceChargeNs >= idleNs()) {
      return IDLE;
    }
    return aborted ? ABORTED : sinceChargeNs < batchNs ? RUNNING : COMPLETE;
  }

  private long idleNs() {
    return (batchNs + cycleNs) / 2;
  }

  private double batchSeconds() {
    return Math.min(sinceChargeNs, batchNs) / 1e9;
  }

  /** The paper's profile, as a yardstick. A controller has its own recipe. */
  private double targetTemp() {
    double share = Math.min(1, batchSeconds() / p.rampTimeSeconds());
    return p.temp0() + share * (p.finalTemp() - p.temp0());
  }

  private void recharge() {
    double strength = 1 + 0.03 * p.chargeSpread() * chargeRandom.nextDouble(-1, 1);
    double warmth = 0.5 * p.chargeSpread() * chargeRandom.nextDouble(-1, 1);
    x = Vessel.charge(p.initiator0() * strength, p.monomer0(), p.temp0() + warmth);
    batchNumber++;
    sinceChargeNs = 0;
    aborted = false;
    inputs[ABORT_REQUEST] = 0;
    drawNoise();
  }

  private void drawNoise() {
    reactorNoise = p.tempNoise() * noiseRandom.nextGaussian();
    jacketNoise = p.tempNoise() * noiseRandom.nextGaussian();
  }

  @Override
  public void advanceTo(long timeNs) {
    while (timeNs - chargedNs() >= cycleNs) {
      runUntil(cycleNs);
      recharge();
    }
    runUntil(timeNs - chargedNs());
  }

  private long chargedNs() {
    return (batchNumber - 1) * cycleNs;
  }

  /** Runs to a time since the charge. */
  private void runUntil(long untilNs) {
    var vessel = new Vessel(p);
    var held = new Vessel.Inputs(inputs[HEAT_RATE], inputs[STEAM_VALVE], inputs[COOLANT_VALVE]);
    long endNs = Math.min(untilNs, batchNs);
    while (sinceChargeNs < endNs) {
      long stepNs = Math.min(endNs - sinceChargeNs, STEP_NS - sinceChargeNs % STEP_NS);
      x = vessel.advance(x, held, stepNs / 1e9);
      sinceChargeNs += stepNs;
      if (sinceChargeNs % STEP_NS == 0) {
        drawNoise();
      }
    }
    sinceChargeNs = untilNs;
  }

  @Override
  public long nextLatchNs() {
    return chargedNs()
        + (sinceChargeNs < batchNs ? batchNs : sinceChargeNs < idleNs() ? idleNs() : cycleNs);
  }

  @Override
  public double read(int signal) {
    return readings.get(signal).getAsDouble();
  }

  @Override
  public void write(int signal, double value) {
    inputs[signal] = signals.get(signal).range().clamp(value);
    aborted |= inputs[ABORT_REQUEST] >= 0.5 && phase() == RUNNING;
  }

  @Override
  public void change(Node parameters) {
    p = changed(p, BatchParameters.class, parameters, "jacketed", "batch_time", "turnaround_time");
  }
}
