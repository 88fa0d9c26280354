package rondo.process.bioreactor;

import org.ejml.simple.SimpleMatrix;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.math.Range;
import rondo.math.Sinusoid;
import rondo.model.InternalModel;
import rondo.model.Signal;
import rondo.model.TrackingModel;

/**
 * The digester as a controller knows it. Its states are the deviations of k x and s, so the yield k
 * drops out.
 *
 * @param biomassWeight the disturbance expected on k x, relative to that on s
 */
record BioreactorModel(
    @Key(byDefault = "0.69", unit = "1/d", above = 0, max = 100) double muMax,
    @Key(byDefault = "4.95", unit = "g/L", above = 0, max = 1e4) double kS,
    @Key(byDefault = "10", unit = "g/L", above = 0, max = 1e4) double sIn,
    @Key(byDefault = "0", unit = "1/d", min = 0) double dilutionMin,
    @Key(byDefault = "1", unit = "1/d", above = 0) double dilutionMax,
    @Key(byDefault = "1", min = 1e-6, max = 1e6) double biomassWeight)
    implements TrackingModel {
  BioreactorModel {
    InvalidKey.require(dilutionMin < dilutionMax, "dilution_min", "must be below dilution_max");
  }

  @Override
  public Signal input() {
    return Signal.manipulated(
        Culture.DILUTION.name(), Culture.DILUTION.unit(), dilutionMin, dilutionMax);
  }

  @Override
  public Signal output() {
    return Culture.SUBSTRATE;
  }

  @Override
  public Signal clock() {
    return Culture.CLOCK;
  }

  @Override
  public double timeUnitSeconds() {
    return Culture.DAY_SECONDS;
  }

  @Override
  public Range reachable() {
    return new Range(0, sIn);
  }

  double growth(double s) {
    return Culture.growth(muMax, kS, s);
  }

  /** About the steady state at s. At the origin, where the paper linearises, A would be 0. */
  @Override
  public Linearisation linearise(double s) {
    double d = growth(s);
    double b = sIn - s;
    double g = b * muMax * kS / ((kS + s) * (kS + s));
    return new Linearisation(
        new SimpleMatrix(new double[][] {{0, g}, {-d, -g - d}}),
        new SimpleMatrix(new double[][] {{-b}, {b}}),
        new SimpleMatrix(new double[][] {{0, 1}}),
        d);
  }

  /** Makes s' = −pole s. The other mode, k x + s, cannot be moved, and decays at the rate D. */
  @Override
  public SimpleMatrix feedback(double s, double pole) {
    Linearisation plant = linearise(s);
    return plant.a().getRow(1).plus(pole, plant.c()).divide(-plant.b().get(1));
  }

  /** Dilution faster than growth washes the culture out. */
  @Override
  public double sustainableInput(double s) {
    return growth(s);
  }

  @Override
  public InternalModel exactModel(Sinusoid reference) {
    return new SteadyDilution(this, reference);
  }

  @Override
  public InternalModel linearModel(Sinusoid reference) {
    return new SteadyDilution.FirstHarmonic(new SteadyDilution(this, reference));
  }
}
