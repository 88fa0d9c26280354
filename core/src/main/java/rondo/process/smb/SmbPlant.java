package rondo.process.smb;

import static rondo.process.smb.SmbParameters.A;
import static rondo.process.smb.SmbParameters.B;
import static rondo.process.smb.SmbParameters.purity;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import rondo.config.Node;
import rondo.model.BuiltInPlant;
import rondo.model.Signal;

/**
 * The simulated unit, which starts empty and switches by its own clock. The products of each period
 * are collected, and their analysis appears at a later switch.
 */
final class SmbPlant extends BuiltInPlant {
  // Places among the signals; the purities and concentrations each take several.
  private static final int ACTUAL = 2;
  private static final int ANALYSED = 4;
  private static final int INDEX = 6;
  private static final int COUNT = 7;
  private static final int PHASE = 8;
  private static final int TRUTH = 9;

  private record Analysis(double extract, double raffinate) {}

  private final double[] values;
  private final FiniteVolumeRing a;
  private final FiniteVolumeRing b;
  private final Deque<Analysis> pending = new ArrayDeque<>();
  private final SplittableRandom noise;
  private final long periodNs;

  private SmbParameters p;
  private long nowNs;
  private long switches;
  private double extractMl;
  private double raffinateMl;

  SmbPlant(SmbParameters p, long seed) {
    this.p = p;
    a = new FiniteVolumeRing(A, p.cellsPerColumn());
    b = new FiniteVolumeRing(B, p.cellsPerColumn());
    noise = new SplittableRandom(seed);
    periodNs = Math.round(p.switchSeconds() * 1e9);

    signals.addAll(p.inputs());
    for (Signal flow : p.inputs()) {
      signals.add(
          new Signal(flow.name() + "Actual", flow.unit(), Signal.Role.MEASURED, flow.range()));
    }
    signals.addAll(SmbSignals.PURITIES);
    signals.addAll(List.of(SmbSignals.ANALYSIS, SmbSignals.COUNT, SmbSignals.phaseTime(p)));
    SmbSignals.PURITIES.forEach(one -> signals.add(Signal.truth(one.name() + "True", "", 0, 1)));
    Stream.of("ExtractConcA", "ExtractConcB", "RaffinateConcA", "RaffinateConcB")
        .forEach(name -> signals.add(Signal.truth(name, "g/mL", 0, 1)));
    values = new double[signals.size()];
    values[INDEX] = -1;
    write(0, p.startZone1Flow());
    write(1, p.startZone2Flow());
  }

  @Override
  public void advanceTo(long timeNs) {
    double[] flows = p.zoneFlows(values[0], values[1]);
    while (nowNs < timeNs) {
      long endNs = Math.min(timeNs, nextLatchNs());
      double seconds = (endNs - nowNs) / 1e9;
      a.run(p, flows, seconds);
      b.run(p, flows, seconds);
      extractMl += (flows[0] - flows[1]) * seconds / 60;
      raffinateMl += (flows[2] - flows[3]) * seconds / 60;
      nowNs = endNs;
      if (nowNs == nextLatchNs()) {
        switchPorts();
      }
    }
    values[PHASE] = (nowNs % periodNs) / 1e9;
  }

  private void switchPorts() {
    double[] truth = {
      purity(a.extractGrams(), b.extractGrams()),
      purity(b.raffinateGrams(), a.raffinateGrams()),
      a.extractGrams() / extractMl,
      b.extractGrams() / extractMl,
      a.raffinateGrams() / raffinateMl,
      b.raffinateGrams() / raffinateMl
    };
    System.arraycopy(truth, 0, values, TRUTH, truth.length);
    pending.add(new Analysis(noisy(truth[0]), noisy(truth[1])));
    while (pending.size() > p.analyserDelaySwitches()) {
      Analysis analysis = pending.remove();
      values[ANALYSED] = analysis.extract();
      values[ANALYSED + 1] = analysis.raffinate();
      values[INDEX]++;
    }
    values[COUNT] = (double) ++switches;
    a.switchPorts();
    b.switchPorts();
    extractMl = 0;
    raffinateMl = 0;
  }

  private double noisy(double purity) {
    return Math.max(0, Math.min(1, purity + p.analyserNoiseSd() * noise.nextGaussian()));
  }

  @Override
  public long nextLatchNs() {
    return (switches + 1) * periodNs;
  }

  @Override
  public double read(int signal) {
    return values[signal];
  }

  @Override
  public void write(int signal, double value) {
    values[signal] = p.inputs().get(signal).range().clamp(value);
    values[ACTUAL + signal] = values[signal];
  }

  @Override
  public void change(Node parameters) {
    p = changed(p, SmbParameters.class, parameters, "cells_per_column", "switch_time_s");
    write(0, values[0]);
  }
}
