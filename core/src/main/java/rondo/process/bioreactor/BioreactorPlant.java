package rondo.process.bioreactor;

import java.util.List;
import java.util.SplittableRandom;
import rondo.config.Node;
import rondo.config.Records;
import rondo.math.Rk4;
import rondo.model.BuiltInPlant;
import rondo.model.Signal;

/** The simulated digester. Its analyser gives a new reading once a sample period. */
final class BioreactorPlant extends BuiltInPlant {
  private static final int BIOMASS = 0;
  private static final int SUBSTRATE = 1;

  private final SplittableRandom random;
  private BioreactorParameters p;
  private double[] x;
  private double dilution;
  private double reading;
  private long nowNs;
  private long nextSampleNs;

  BioreactorPlant(BioreactorParameters p, long seed) {
    this.p = p;
    signals.addAll(List.of(Culture.DILUTION, Culture.SUBSTRATE, Culture.CLOCK));
    for (String truth : List.of("SubstrateTrue", "Biomass", "InletSubstrate")) {
      signals.add(Signal.truth(truth, "g/L", 0, 20));
    }
    random = new SplittableRandom(seed);
    x = new double[] {p.biomassInitial(), p.substrateInitial()};
    analyse();
  }

  @Override
  public void advanceTo(long timeNs) {
    while (nowNs < timeNs) {
      Culture culture = p.cultureAt(nowNs);
      // A very active culture is stiff, and takes shorter steps.
      double stableSeconds = Culture.DAY_SECONDS / culture.fastestRate(x[BIOMASS]);
      long stepNs = Math.max(1, Math.round(Math.min(p.plantStepSeconds(), stableSeconds) * 1e9));
      long endNs =
          Math.min(
              Math.min(timeNs, nowNs + stepNs),
              Math.min(nextSampleNs, BioreactorParameters.nextChangeNs(nowNs)));
      double days = (endNs - nowNs) / 1e9 / Culture.DAY_SECONDS;
      x = Rk4.step((t, at) -> culture.rates(at[BIOMASS], at[SUBSTRATE], dilution), 0, x, days);
      nowNs = endNs;
      if (nowNs == nextSampleNs) {
        analyse();
      }
    }
  }

  private void analyse() {
    reading = Math.max(0, x[SUBSTRATE] + p.noiseStd() * random.nextGaussian());
    nextSampleNs += Math.round(p.samplePeriodSeconds() * 1e9);
  }

  @Override
  public long nextLatchNs() {
    return nextSampleNs;
  }

  @Override
  public double read(int signal) {
    // Whole seconds, so that the clock never seems to reach a sample before its reading is in.
    double clockSeconds = Math.floor(nowNs / 1e9);
    double[] inOrder = {
      dilution, reading, clockSeconds, x[SUBSTRATE], x[BIOMASS], p.cultureAt(nowNs).sIn()
    };
    return inOrder[signal];
  }

  @Override
  public void write(int signal, double value) {
    dilution = Culture.DILUTION.range().clamp(value);
  }

  @Override
  public void change(Node parameters) {
    p = Records.read(parameters, BioreactorParameters.class);
  }
}
