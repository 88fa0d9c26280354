package rondo.process.catofin;

/**
 * The gas during dehydrogenation.
 *
 * <pre>
 * C₃H₈ ⇌ C₃H₆ + H₂                    r  = k₁ pA − (k₁/K) pE pH
 * C₃H₆ → 3 C + 3 H₂                   r₃ = k₃ pE
 * C₃H₈ + C₃H₆ → 2 CH₄ + C₂H₆ + 2 C    r₄ = k₄ pA pE</pre>
 */
final class Propane extends Gas {
  private static final double KG_PER_MOL = 0.044097;
  private static final double K_BAR = 0.3148;
  private static final double K_ENERGY = 130007;

  private final CatofinParameters p;
  private final double feed;

  // The flows. Methane's is always twice ethane's.
  private double propane;
  private double propylene;
  private double hydrogen;
  private double ethane;

  // The rate constants, times the powers of the pressure that go with them; and the rates.
  private double forward;
  private double reverse;
  private double coking;
  private double cracking;
  private double r;
  private double r3;
  private double r4;

  Propane(CatofinParameters p) {
    super(p.feedTemp());
    this.p = p;
    feed = p.feedFlow() / 3.6 / KG_PER_MOL;
  }

  @Override
  void restart() {
    propane = feed;
    propylene = 0;
    hydrogen = 0;
    ethane = 0;
  }

  /** By the explicit midpoint rule. */
  @Override
  double pass(double temp, double coke, double kg, int steps) {
    setTemperature(temp);
    double dw = kg / steps;
    double half = dw / 2;
    double laid = 0;
    for (int step = 0; step < steps; step++) {
      findRates(propane, propylene, hydrogen, ethane);
      findRates(
          propane - half * (r + r4),
          propylene + half * (r - r3 - r4),
          hydrogen + half * (r + 3 * r3),
          ethane + half * r4);
      propane -= dw * (r + r4);
      propylene += dw * (r - r3 - r4);
      hydrogen += dw * (r + 3 * r3);
      ethane += dw * r4;
      laid += 3 * r3 + 2 * r4;
    }
    return laid / steps;
  }

  private void setTemperature(double temp) {
    double heat = heat(temp);
    double bar = p.dehydPressure();
    forward = p.f1() * p.k1Ref() * bar * Math.exp(p.e1() * heat);
    reverse = p.f2() * p.k1Ref() / K_BAR * bar * bar * Math.exp((p.e1() - K_ENERGY) * heat);
    coking = p.f3() * p.k3Ref() * bar * Math.exp(p.e3() * heat);
    cracking = p.f4() * p.k4Ref() * bar * bar * Math.exp(p.e4() * heat);
  }

  private void findRates(double a, double e, double h, double c2) {
    double share = 1 / ((a + e) + (h + 3 * c2));
    r = (forward * a - reverse * e * h * share) * share;
    r3 = coking * e * share;
    r4 = cracking * a * e * share * share;
  }

  @Override
  double cokeRate(double temp, double coke) {
    setTemperature(temp);
    findRates(propane, propylene, hydrogen, ethane);
    return 3 * r3 + 2 * r4;
  }

  @Override
  double enthalpySlope(double temp, double coke) {
    setTemperature(temp);
    findRates(propane, propylene, hydrogen, ethane);
    return enthalpy(-r - r4, r - r3 - r4, r + 3 * r3, r4, temp);
  }

  @Override
  double enthalpyFlow(double temp) {
    return enthalpy(propane, propylene, hydrogen, ethane, temp);
  }

  private static double enthalpy(double a, double e, double h, double c2, double temp) {
    double rise = temp - REFERENCE;
    return a * (-33625 + 162.25 * rise)
        + e * (79508 + 134.72 * rise)
        + h * (16874 + 29.88 * rise)
        + 2 * c2 * (-44902 + 67.58 * rise)
        + c2 * (-34411 + 113.44 * rise);
  }

  @Override
  double fastestBurn() {
    return 0;
  }

  double conversion() {
    return 1 - propane / feed;
  }

  double selectivity() {
    return propane < feed ? propylene / (feed - propane) : 0;
  }

  double carbonFlow() {
    return 3 * propane + 3 * propylene + 4 * ethane;
  }

  /** Of atoms. */
  double hydrogenFlow() {
    return 8 * propane + 6 * propylene + 2 * hydrogen + 14 * ethane;
  }
}
