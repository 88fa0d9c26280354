package rondo.process.bioreactor;

import rondo.model.Signal;

/**
 * The equations, for biomass x and substrate s in g/L, dilution rate D, and time in days:
 *
 * <pre>x' = (μ(s) − D) x        s' = (s_in − s) D − k μ(s) x</pre>
 */
record Culture(double muMax, double kS, double kYield, double sIn) {
  static final double DAY_SECONDS = 86_400;

  static final Signal DILUTION = Signal.manipulated("Dilution", "1/d", 0, 1);
  static final Signal SUBSTRATE = Signal.measured("Substrate", "g/L", 0, 20);
  static final Signal CLOCK = Signal.measured("PlantTime", "s", 0, Double.POSITIVE_INFINITY);

  /** μ(s), by Monod's law. */
  static double growth(double muMax, double kS, double s) {
    return muMax * s / (kS + s);
  }

  double[] rates(double x, double s, double dilution) {
    double mu = growth(muMax, kS, s);
    return new double[] {(mu - dilution) * x, (sIn - s) * dilution - kYield * mu * x};
  }

  /** A bound on how fast the state can decay, in 1/d, which is at its greatest where s = 0. */
  double fastestRate(double x) {
    return DILUTION.range().high() + muMax + kYield * x * muMax / kS;
  }

  Culture times(Culture factors) {
    return new Culture(
        muMax * factors.muMax, kS * factors.kS, kYield * factors.kYield, sIn * factors.sIn);
  }
}
