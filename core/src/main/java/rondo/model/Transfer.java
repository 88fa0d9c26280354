package rondo.model;

import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;

/**
 * How one output answers one input, with gain K, lags τ₁ and τ₂, damping ζ and delay θ:
 *
 * <pre>
 * K e^(−θs) / ((τ₁s + 1)(τ₂s + 1))
 * K e^(−θs) / (τ₁²s² + 2ζτ₁s + 1)     with a damping
 * K e^(−θs) / (s (τ₁s + 1))           if integrating; K is then per second</pre>
 */
public record Transfer(
    double gain,
    @Key(byDefault = "0", unit = "s", min = 0, max = 1e9) double lagSeconds,
    @Key(byDefault = "0", unit = "s", min = 0, max = 1e9) double secondLagSeconds,
    @Key(min = 0.01, max = 100) @Nullable Double damping,
    @Key(byDefault = "0", unit = "s", min = 0, max = 1e9) double delaySeconds,
    @Key(byDefault = "false") boolean integrating) {

  /** Exactly what a held input u does to the response y at unit gain, and to its slope v. */
  record Hold(double yy, double yv, double yu, double vy, double vv, double vu) {}

  public Transfer {
    InvalidKey.require(
        secondLagSeconds == 0 || (damping == null && !integrating),
        "second_lag",
        "does not go with damping or integrating; remove one");
    InvalidKey.require(
        damping == null || (lagSeconds > 0 && !integrating),
        "damping",
        "needs a lag, and does not go with integrating");
  }

  /** The sum of the lags, a₁ in a₂s² + a₁s + 1. */
  public double totalLagSeconds() {
    return damping == null ? lagSeconds + secondLagSeconds : 2 * damping * lagSeconds;
  }

  /** The product of the lags, a₂. */
  public double lagProduct() {
    return lagSeconds * (damping == null ? secondLagSeconds : lagSeconds);
  }

  /** About when a step response comes within 2 % of its last value, or of its last slope. */
  public double settlingSeconds() {
    double slowest =
        damping == null
            ? Math.max(lagSeconds, secondLagSeconds)
            : Math.max(lagSeconds / damping, totalLagSeconds() - lagSeconds);
    return delaySeconds + 3 * slowest + totalLagSeconds();
  }

  /** The response this long after a unit step. */
  public double stepResponse(double seconds) {
    return seconds <= delaySeconds ? 0 : gain * hold(seconds - delaySeconds).yu();
  }

  /** The same, with lags and delay multiplied. */
  Transfer stretched(double lagFactor, double delayFactor) {
    return new Transfer(
        gain,
        lagFactor * lagSeconds,
        lagFactor * secondLagSeconds,
        damping,
        delayFactor * delaySeconds,
        integrating);
  }

  Hold hold(double h) {
    double a1 = totalLagSeconds();
    double a2 = lagProduct();
    if (a2 == 0) {
      double rise = h == 0 ? 0 : -Math.expm1(-h / a1);
      return integrating
          ? new Hold(1, a1 * rise, h - a1 * rise, 0, 1 - rise, rise)
          : new Hold(1 - rise, 0, rise, 0, 0, 0);
    }
    // For poles μ ± δ: e^(Ah) = c I + s (A − μI), where c = e^(μh) cosh δh and s = e^(μh) sinh δh /
    // δ
    double mu = -a1 / (2 * a2);
    double square = mu * mu - 1 / a2;
    double delta = Math.sqrt(Math.abs(square));
    double c;
    double s;
    if (square > 0) {
      double slow = Math.exp(h / (a2 * (mu - delta)));
      double apart = -Math.expm1(-2 * delta * h);
      c = slow * (1 - apart / 2);
      s = slow * apart / (2 * delta);
    } else {
      c = Math.exp(mu * h) * Math.cos(delta * h);
      s = Math.exp(mu * h) * (delta == 0 ? h : Math.sin(delta * h) / delta);
    }
    return new Hold(c - mu * s, s, 1 - c + mu * s, -s / a2, c + mu * s, s / a2);
  }
}
