package rondo.process.rfr;

import java.util.Arrays;

/**
 * The grid: thermal monolith, catalyst, catalyst, thermal monolith, with n equal cells in each. It
 * is symmetric, so it serves both directions of flow.
 */
final class Bed {
  final int n;
  final int cells;
  final double lengthMetres;

  /** Cell length and centre, m. */
  final double[] dz;

  final double[] z;

  /** 1 / ((1 − ε) ρs cps dz), m² K/J. */
  final double[] inverseCapacity;

  /** From cell i to i + 1, W/(m² K); 0 across the centre and at the end. */
  final double[] conductance;

  private final RfrParameters p;

  Bed(RfrParameters p) {
    this.p = p;
    n = p.cellsPerMonolith();
    cells = 4 * n;
    lengthMetres = 2 * (p.thermalLength() + p.catalystLength());
    dz = new double[cells];
    z = new double[cells];
    inverseCapacity = new double[cells];
    conductance = new double[cells];
    double solid = 1 - p.voidFraction();
    for (int i = 0; i < cells; i++) {
      dz[i] = (isCatalyst(i) ? p.catalystLength() : p.thermalLength()) / n;
      z[i] = i == 0 ? dz[i] / 2 : z[i - 1] + (dz[i - 1] + dz[i]) / 2;
      double density = isCatalyst(i) ? p.catalystDensity() : p.thermalDensity();
      inverseCapacity[i] = 1 / (solid * density * p.solidHeatCapacity() * dz[i]);
      if (i > 0 && i != 2 * n) {
        conductance[i - 1] = solid * p.solidConductivity() / (z[i] - z[i - 1]);
      }
    }
  }

  boolean isCatalyst(int cell) {
    return n <= cell && cell < 3 * n;
  }

  /** The end of the preheat: a triangle from the inlet temperature at both ends to its peak. */
  double[] initialTemperatures() {
    double rise = p.initialPeakTemperature() - p.inletTemperature();
    return Arrays.stream(z)
        .map(
            at ->
                p.inletTemperature() + rise * Math.min(at, lengthMetres - at) / (lengthMetres / 2))
        .toArray();
  }

  /** The six thermocouples from end A: mid thermal, face, mid catalyst, and their mirror images. */
  double[] thermocouplePositions() {
    double[] side = {
      p.thermalLength() / 2, p.thermalLength(), p.thermalLength() + p.catalystLength() / 2
    };
    return new double[] {
      side[0],
      side[1],
      side[2],
      lengthMetres - side[2],
      lengthMetres - side[1],
      lengthMetres - side[0]
    };
  }

  /** The value at a distance from the upstream end, linear between cell centres. */
  double at(double[] values, double metres) {
    int found = Arrays.binarySearch(z, metres);
    int right = Math.max(1, Math.min(cells - 1, found >= 0 ? found : -found - 1));
    double share = (metres - z[right - 1]) / (z[right] - z[right - 1]);
    return values[right - 1] + share * (values[right] - values[right - 1]);
  }

  /** The value where the gas enters the catalyst. */
  double atInletFace(double[] values) {
    return at(values, p.thermalLength());
  }

  double hottestCatalyst(double[] ts) {
    double hottest = ts[n];
    for (int i = n + 1; i < 3 * n; i++) {
      hottest = ts[i] > hottest ? ts[i] : hottest;
    }
    return hottest;
  }

  /**
   * Turns the heat that each cell gains, W/m², into dTs/dt, adding conduction from its neighbours.
   */
  void conduct(double[] ts, double[] rate) {
    int last = cells - 1;
    double fromLeft = 0;
    for (int i = 0; i < last; i++) {
      double toRight = conductance[i] * (ts[i] - ts[i + 1]);
      rate[i] = (rate[i] + fromLeft - toRight) * inverseCapacity[i];
      fromLeft = toRight;
    }
    rate[last] = (rate[last] + fromLeft) * inverseCapacity[last];
  }

  /** The flow reverses: states are always kept in the order of flow. */
  static void mirror(double[] values) {
    for (int i = 0, j = values.length - 1; i < j; i++, j--) {
      double first = values[i];
      values[i] = values[j];
      values[j] = first;
    }
  }
}
