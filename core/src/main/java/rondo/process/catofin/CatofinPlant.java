package rondo.process.catofin;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import rondo.config.Node;
import rondo.math.Rows;
import rondo.model.BuiltInPlant;
import rondo.model.Signal;

/**
 * The simulated bed. It runs its sequence by its own clock, ignores the air during dehydrogenation,
 * and latches the first two thermocouples at the last instant of regeneration.
 */
final class CatofinPlant extends BuiltInPlant {
  private static final double STEP_SECONDS = 2;

  // Places among the signals; the temperatures each take several.
  private static final int BED = 2;
  private static final int END = 8;
  private static final int PHASE = 10;
  private static final int COUNT = 11;
  private static final int TIME = 12;
  private static final int TRUE_END = 13;
  private static final int HOTTEST = 15;
  private static final int COKE = 16;
  private static final int CONVERSION = 17;
  private static final int SELECTIVITY = 18;

  private final double[] values;
  private final double[] x;
  private final long dehydNs;
  private final long cycleNs;
  private final long noiseKey;

  private Bed bed;
  private long nowNs;

  CatofinPlant(CatofinParameters p, long seed) {
    bed = new FiniteVolumeBed(p, p.cells());
    x = bed.initialState();
    dehydNs = Math.round(p.dehydTimeSeconds() * 1e9);
    cycleNs = dehydNs + Math.round(p.regenTimeSeconds() * 1e9);
    noiseKey = new SplittableRandom(seed).nextLong();

    signals.addAll(CatofinSignals.AIR);
    signals.addAll(CatofinSignals.BED);
    signals.addAll(CatofinSignals.END);
    signals.addAll(
        List.of(
            Signal.measured("Phase", "", 0, 1),
            CatofinSignals.COUNT,
            CatofinSignals.cycleTime(p),
            Signal.truth("TrueEndTemp1", "degC", 400, 850),
            Signal.truth("TrueEndTemp2", "degC", 400, 850),
            Signal.truth("MaxBedTemp", "degC", 400, 850),
            Signal.truth("MeanCoke", "mol/kg", 0, 1),
            Signal.truth("Conversion", "", 0, 1),
            Signal.truth("Selectivity", "", 0, 1)));
    values = new double[signals.size()];
    write(0, 180);
    write(1, 690);
    Arrays.fill(values, END, END + 2, Gas.REFERENCE);
    Arrays.fill(values, TRUE_END, TRUE_END + 2, Gas.REFERENCE);
    observe();
  }

  @Override
  public void advanceTo(long timeNs) {
    while (nowNs < timeNs) {
      long endNs = Math.min(timeNs, nextLatchNs());
      Gas gas = isRegenerating() ? new Air(bed.p, values[0], values[1]) : new Propane(bed.p);
      bed.run(x, gas, (endNs - nowNs) / 1e9, STEP_SECONDS);
      nowNs = endNs;
      observe();
    }
  }

  private boolean isRegenerating() {
    return nowNs % cycleNs >= dehydNs;
  }

  private void observe() {
    // Drawn from the time, so that the noise does not depend on how often the plant is read.
    var noise = new SplittableRandom(noiseKey + nowNs);
    double[][] thermocouples = bed.thermocouples();
    for (int i = 0; i < thermocouples.length; i++) {
      double temp = Rows.dot(thermocouples[i], x, 0);
      values[BED + i] = temp + bed.p.thermocoupleNoise() * noise.nextGaussian();
      if (i < 2 && nowNs > 0 && nowNs % cycleNs == 0) {
        values[END + i] = values[BED + i];
        values[TRUE_END + i] = temp;
      }
    }
    long cycles = nowNs / cycleNs;
    values[PHASE] = isRegenerating() ? 1 : 0;
    values[COUNT] = (double) (cycles + 1);
    values[TIME] = (nowNs % cycleNs) / 1e9;
    values[HOTTEST] = Arrays.stream(x, 0, bed.n).max().orElseThrow();
    values[COKE] = Arrays.stream(x, bed.n, x.length).average().orElseThrow();
    var outlet = new Propane(bed.p);
    outlet.restart();
    if (!isRegenerating()) {
      bed.derivative(x, outlet, new double[x.length]);
    }
    values[CONVERSION] = outlet.conversion();
    values[SELECTIVITY] = outlet.selectivity();
  }

  @Override
  public long nextLatchNs() {
    return nowNs - nowNs % cycleNs + (isRegenerating() ? cycleNs : dehydNs);
  }

  @Override
  public double read(int signal) {
    return values[signal];
  }

  @Override
  public void write(int signal, double value) {
    values[signal] = CatofinSignals.AIR.get(signal).range().clamp(value);
  }

  @Override
  public void change(Node parameters) {
    CatofinParameters p =
        changed(bed.p, CatofinParameters.class, parameters, "cells", "dehyd_time", "regen_time");
    bed = new FiniteVolumeBed(p, p.cells());
  }
}
