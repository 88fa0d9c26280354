package rondo.process.catofin;

/** The gas during regeneration: C + O₂ → CO₂ at the rate r₅ = k₅ c pO₂. */
final class Air extends Gas {
  private static final double KG_PER_MOL = 0.02885;
  private static final double OXYGEN = 0.21;

  private final CatofinParameters p;
  private final double total;
  private double oxygen;

  Air(CatofinParameters p, double tonnesPerHour, double temp) {
    super(temp + p.airTempBias());
    this.p = p;
    total = tonnesPerHour / 3.6 / KG_PER_MOL;
  }

  @Override
  void restart() {
    oxygen = OXYGEN * total;
  }

  /** Exactly, since the total flow does not change. */
  @Override
  double pass(double temp, double coke, double kg, int steps) {
    double change = oxygen * (Math.exp(-burn(temp) * coke * kg / total) - 1);
    oxygen += change;
    return change / kg;
  }

  /** k₅ P. */
  private double burn(double temp) {
    return p.f5() * p.k5Ref() * Math.exp(p.e5() * heat(temp)) * p.regenPressure();
  }

  @Override
  double cokeRate(double temp, double coke) {
    return -burn(temp) * coke * oxygen / total;
  }

  @Override
  double enthalpySlope(double temp, double coke) {
    double r5 = -cokeRate(temp, coke);
    return enthalpy(-r5, 0, r5, temp);
  }

  @Override
  double enthalpyFlow(double temp) {
    return enthalpy(oxygen, (1 - OXYGEN) * total, carbonFlow(), temp);
  }

  private static double enthalpy(double o2, double n2, double co2, double temp) {
    double rise = temp - REFERENCE;
    return o2 * (18324 + 34.21 * rise)
        + n2 * (17363 + 31.94 * rise)
        + co2 * (-366894 + 52.58 * rise);
  }

  /** With the hottest air, so that the step does not depend on the inputs. */
  @Override
  double fastestBurn() {
    return OXYGEN * burn(CatofinSignals.AIR.get(1).range().high());
  }

  double carbonFlow() {
    return OXYGEN * total - oxygen;
  }
}
