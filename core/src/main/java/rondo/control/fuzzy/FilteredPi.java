package rondo.control.fuzzy;

import rondo.math.Range;
import rondo.model.TrackingModel;

/** u = u0 − kp ef − ki ∫ ef dt, where ef is the error through a lag and u0 the steady input. */
final class FilteredPi implements Law {
  private final double kp;
  private final double kiTs;
  private final double smoothing;
  private final double steadyInput;
  private double filtered;
  private double integral;

  FilteredPi(FuzzySettings settings, TrackingModel process, double ts) {
    kp = settings.piKp();
    kiTs = settings.piKi() * ts;
    smoothing = ts / (ts + settings.piFilterSeconds() / process.timeUnitSeconds());
    steadyInput = process.linearise(settings.refOffset()).steadyInput();
  }

  @Override
  public void start(double e, double t) {
    filtered = e;
    integral = 0;
  }

  @Override
  public void predict(double applied, double t) {}

  @Override
  public double control(double e, double t, Range limits) {
    filtered += smoothing * (e - filtered);
    double increment = -kiTs * filtered;
    double raw = steadyInput + integral + increment - kp * filtered;
    boolean windsUp = increment > 0 ? raw > limits.high() : raw < limits.low();
    integral += windsUp ? 0 : increment;
    return limits.clamp(raw);
  }

  @Override
  public void follow(double applied) {
    integral = applied - steadyInput + kp * filtered;
  }

  @Override
  public double estimatedError() {
    return filtered;
  }

  @Override
  public double[] state() {
    return new double[] {filtered, integral};
  }

  @Override
  public void restore(double[] state) {
    filtered = state[0];
    integral = state[1];
  }
}
