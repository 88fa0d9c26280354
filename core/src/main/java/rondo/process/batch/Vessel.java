package rondo.process.batch;

import rondo.math.Rk4;

/**
 * The reactor's equations: eq. 1 of Chen (1999), and our jacket, valves and thermowell. Time is in
 * seconds, while heat rates and valve gains are per hour, as in the paper.
 */
record Vessel(BatchParameters p) {
  static final int INITIATOR = 0;
  static final int MONOMER = 1;
  static final int POLYMER = 2;
  static final int TEMP = 3;
  static final int JACKET = 4;
  static final int SENSOR = 5;
  static final int STEAM = 6;
  static final int COOLANT = 7;

  private static final double HOUR = 3600;

  /** In mol/m3. Less counts as none, so that a spent reaction stops shortening the steps. */
  private static final double TRACE = 1e-12;

  /** The direct plant can be cooled without end; in K, where its rates stop following. */
  private static final double FROZEN = 100;

  /** What is written to the plant: K/h for the direct one, and two openings for the jacketed. */
  record Inputs(double heatRate, double steamValve, double coolantValve) {}

  static double[] charge(double initiator, double monomer, double temp) {
    return new double[] {initiator, monomer, 0, temp, temp, temp, 0, 0};
  }

  /** The state after some seconds. An overheated charge is stiff, and takes shorter steps. */
  double[] advance(double[] start, Inputs inputs, double seconds) {
    double[] x = start;
    for (double left = seconds; left > 0; ) {
      double h = Math.min(left, 0.25 / fastestRate(x));
      x = Rk4.step((t, state) -> rates(state, inputs), 0, x, h);
      x[INITIATOR] = x[INITIATOR] < TRACE ? 0 : x[INITIATOR];
      x[MONOMER] = x[MONOMER] < TRACE ? 0 : x[MONOMER];
      left -= h;
    }
    return x;
  }

  private double[] rates(double[] x, Inputs inputs) {
    double[] dx = new double[x.length];
    double kd = decomposition(x);
    dx[INITIATOR] = -p.a1() * kd * x[INITIATOR];
    dx[MONOMER] = -propagation(x, kd) * x[MONOMER];
    dx[POLYMER] = p.a3() * p.efficiency() * kd * x[INITIATOR];
    double reaction = p.heatOfReaction() * dx[MONOMER];
    if (!p.jacketed()) {
      dx[TEMP] = reaction + inputs.heatRate() / HOUR;
      dx[JACKET] = dx[TEMP];
      dx[SENSOR] = dx[TEMP];
      return dx;
    }
    double wall = (x[JACKET] - x[TEMP]) / p.wallTauSeconds();
    double steam = x[STEAM] * p.steamGain() * (p.steamTemp() - x[JACKET]);
    double coolant = x[COOLANT] * p.coolantGain() * (p.coolantTemp() - x[JACKET]);
    dx[TEMP] = reaction + wall - (x[TEMP] - p.ambientTemp()) / p.lossTauSeconds();
    dx[JACKET] = ((steam + coolant) / HOUR - wall) / p.jacketRatio();
    dx[SENSOR] = (x[TEMP] - x[SENSOR]) / p.sensorTauSeconds();
    dx[STEAM] = valveSpeed(inputs.steamValve() - x[STEAM]);
    dx[COOLANT] = valveSpeed(inputs.coolantValve() - x[COOLANT]);
    return dx;
  }

  /** kd, in 1/s. */
  private double decomposition(double[] x) {
    return p.kd0() * arrhenius(p.eD(), x);
  }

  /** a2 kp √(2 η kd c / kt), in 1/s. */
  private double propagation(double[] x, double kd) {
    double kp = p.kp0() * arrhenius(p.eP(), x);
    double kt = p.kt0() * arrhenius(p.eT(), x);
    return p.a2() * kp * Math.sqrt(2 * p.efficiency() * kd * Math.max(x[INITIATOR], 0) / kt);
  }

  private double arrhenius(double energy, double[] x) {
    return Math.exp(-energy / (p.gasConstant() * Math.max(x[TEMP], FROZEN)));
  }

  private double valveSpeed(double toGo) {
    double fastest = 1 / p.valveStrokeSeconds();
    return Math.max(-fastest, Math.min(fastest, toGo / p.valveTauSeconds()));
  }

  /** The quickest decay, in 1/s; or the reaction's own heating, in units of 4 K/s. */
  private double fastestRate(double[] x) {
    double kd = decomposition(x);
    double growth = x[MONOMER] > 0 ? propagation(x, kd) : 0;
    double heating = Math.abs(p.heatOfReaction()) * growth * x[MONOMER] / 4;
    double chemistry = Math.max(x[INITIATOR] > 0 ? p.a1() * kd : 0, Math.max(growth, heating));
    if (!p.jacketed()) {
      return chemistry;
    }
    double wall = 1 / p.wallTauSeconds();
    double vessel =
        wall
            + 1 / p.lossTauSeconds()
            + ((p.steamGain() + p.coolantGain()) / HOUR + wall) / p.jacketRatio();
    double instruments = 1 / Math.min(p.valveTauSeconds(), p.sensorTauSeconds());
    return Math.max(chemistry, Math.max(vessel, instruments));
  }
}
