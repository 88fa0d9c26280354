package rondo.control.pid;

import java.time.Duration;
import rondo.config.Durations;
import rondo.config.Key;
import rondo.control.BuiltInController;
import rondo.control.Diagnostic;
import rondo.control.Port;
import rondo.control.Scan;

/**
 * PID in the standard form, for setpoint r, measurement y and feedforward f:
 *
 * <pre>u = K (b r − y) + K/Ti ∫(r − y) dt − K Td s/(1 + s Td/N) y + Kf f</pre>
 */
final class Pid extends BuiltInController<Pid.Settings> {
  /**
   * The tuning. All of it may change online.
   *
   * @param gain K, in output units per measurement unit; if positive, a low measurement raises the
   *     output
   * @param integralTime Ti; 0 for none
   * @param derivativeTime Td; 0 for none
   * @param derivativeFilter N
   * @param setpointWeight b
   * @param feedforwardGain Kf
   */
  record Settings(
      @Key(online = true) double gain,
      @Key(byDefault = "0s", min = 0, online = true) Duration integralTime,
      @Key(byDefault = "0s", min = 0, online = true) Duration derivativeTime,
      @Key(byDefault = "10", min = 1, max = 1000, online = true) double derivativeFilter,
      @Key(byDefault = "1", min = 0, max = 1, online = true) double setpointWeight,
      @Key(byDefault = "1", online = true) double feedforwardGain) {}

  private final Port measurement = declaration.port("measurement", "", Port.Role.MEASUREMENT);
  private final Port setpoint = declaration.port("setpoint", "", Port.Role.SETPOINT);
  private final Port feedforward = declaration.port("feedforward", "", Port.Role.AUXILIARY);
  private final Port output = declaration.port("output", "", Port.Role.OUTPUT);
  private final Diagnostic error = declaration.number("Error", measurement);

  private double r;
  private double y = Double.NaN;
  private double f;
  private double slopePerSecond;
  private double integral;
  private double lastOutput;
  private boolean wasStepping;
  private boolean wasInControl;

  Pid(Settings settings) {
    super(settings);
  }

  @Override
  public void step(Scan scan) {
    read(scan);
    boolean takesOver = !wasStepping || (scan.inControl() && !wasInControl);
    if (takesOver) {
      slopePerSecond = 0; // what the sensor did meanwhile must not fade out through the output
    }
    double applied = scan.value(output);
    double direct = directTerms();
    if (takesOver) {
      integral = scan.range(output).clamp(applied) - direct; // take over with no step
    } else if (!settings.integralTime().isZero()) {
      integrate(scan, applied, direct);
    }
    double u = direct + integral;
    lastOutput = Math.max(scan.lowest(output), Math.min(scan.highest(output), u));
    scan.set(output, u);
    wasStepping = true;
    wasInControl = scan.inControl();
  }

  private void integrate(Scan scan, double applied, double direct) {
    double fraction = scan.elapsedSeconds() / Durations.seconds(settings.integralTime());
    // External reset: if something else decided the output, the integral follows it with lag Ti.
    if (Math.abs(applied - lastOutput) > scan.resolution(output)) {
      integral += (applied - lastOutput) * Math.min(1, fraction);
    }
    // ΔI = K (r − y) Δt / Ti, but only as far as the output can follow.
    double increment = settings.gain() * (r - y) * fraction;
    // An integral that a take-over left beyond the range must not hold the output at its end.
    double withoutD = direct + integral + settings.gain() * derivative();
    double excess = withoutD - scan.range(output).clamp(withoutD);
    integral -= excess * increment < 0 ? excess : 0;
    double roomUp = Math.max(0, scan.highest(output) - direct - integral);
    double roomDown = Math.min(0, scan.lowest(output) - direct - integral);
    integral += Math.max(roomDown, Math.min(roomUp, increment));
  }

  @Override
  public void track(Scan scan) {
    read(scan);
    wasStepping = false;
  }

  private void read(Scan scan) {
    double previous = y;
    r = scan.value(setpoint);
    y = scan.value(measurement);
    f = scan.value(feedforward);
    // dy/dt through the lag Tf = Td/N, by backward differences
    double lagSeconds = Durations.seconds(settings.derivativeTime()) / settings.derivativeFilter();
    double spanSeconds = lagSeconds + scan.elapsedSeconds();
    slopePerSecond =
        Double.isNaN(previous) || spanSeconds == 0
            ? 0
            : (lagSeconds * slopePerSecond + y - previous) / spanSeconds;
    scan.report(error, r - y);
  }

  /** Everything but the integral: K (b r − y − Td dy/dt) + Kf f. */
  private double directTerms() {

    return settings.gain() * (settings.setpointWeight() * r - y - derivative())
        + settings.feedforwardGain() * f;
  }

  private double derivative() {
    return Durations.seconds(settings.derivativeTime()) * slopePerSecond;
  }

  @Override
  public void retune(Settings newSettings) {
    double before = directTerms();
    settings = newSettings;
    integral += before - directTerms(); // the same inputs still give the same output
  }

  @Override
  public boolean isBumpless() {
    return true;
  }

  @Override
  public void restart() {
    y = Double.NaN;
    wasStepping = false;
  }
}
