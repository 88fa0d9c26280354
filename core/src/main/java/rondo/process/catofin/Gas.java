package rondo.process.catofin;

/**
 * The gas of one phase on its way through the bed: molar flows in mol/s, changed by reactions whose
 * rates are in mol/(kg s). It stays about a second, so it is marched afresh at every instant.
 */
abstract class Gas {
  /** The enthalpy of coke, J/mol. Those of gases are h₀ + cp (T − 600 °C), formation included. */
  static final double H_COKE = 9117;

  static final double REFERENCE = 600;
  private static final double R = 8.314462;

  final double inletTemp;

  Gas(double inletTemp) {
    this.inletTemp = inletTemp;
  }

  /** Goes back to the inlet. */
  abstract void restart();

  /** Passes {@code kg} of bed at a temperature and coke load. Gives the mean dc/dt there. */
  abstract double pass(double temp, double coke, double kg, int steps);

  /** dc/dt where the gas is now. */
  abstract double cokeRate(double temp, double coke);

  /** Σ hᵢ dFᵢ/dw where the gas is now, in W/kg. */
  abstract double enthalpySlope(double temp, double coke);

  /** Σ Fᵢ hᵢ(T), in W. */
  abstract double enthalpyFlow(double temp);

  /** W = Σ Fᵢ cpᵢ, in W/K. */
  final double capacityFlow() {
    return enthalpyFlow(REFERENCE + 1) - enthalpyFlow(REFERENCE);
  }

  /** A bound on −∂(dc/dt)/∂c, in 1/s. */
  abstract double fastestBurn();

  /** Arrhenius's factor is exp(e × this), which is 1 at 600 °C. */
  static double heat(double temp) {
    return (1 / (REFERENCE + 273.15) - 1 / (temp + 273.15)) / R;
  }
}
