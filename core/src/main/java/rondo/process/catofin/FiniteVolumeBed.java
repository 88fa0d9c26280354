package rondo.process.catofin;

import java.util.stream.IntStream;

/** The bed in equal cells, with third-order upwind faces. It conserves energy and atoms exactly. */
final class FiniteVolumeBed extends Bed {
  FiniteVolumeBed(CatofinParameters p, int cells) {
    super(p, IntStream.range(0, cells).mapToObj(j -> (j + 0.5) / cells).toList());
  }

  @Override
  void derivative(double[] x, Gas gas, double[] dx) {
    double kg = p.bedMass() / n;
    double conduction = p.conductance() * n;
    int steps = (SLICES + n - 1) / n;
    gas.restart();
    double in = gas.enthalpyFlow(gas.inletTemp);
    for (int j = 0; j < n; j++) {
      double cokeRate = gas.pass(x[j], x[n + j], kg, steps);
      double out;
      if (j == n - 1) {
        out = gas.enthalpyFlow(x[j]);
      } else {
        double face = j == 0 ? (x[0] + x[1]) / 2 : (-x[j - 1] + 5 * x[j] + 2 * x[j + 1]) / 6;
        out = gas.enthalpyFlow(face) - conduction * (x[j + 1] - x[j]);
      }
      dx[j] = ((in - out) / kg - Gas.H_COKE * cokeRate) / p.bedHeatCapacity();
      dx[n + j] = cokeRate;
      in = out;
    }
  }

  /** Linear between the centres of the cells, and flat beyond them. */
  @Override
  double[][] thermocouples() {
    double[][] weights = new double[CatofinParameters.THERMOCOUPLES][2 * n];
    for (int i = 0; i < weights.length; i++) {
      double place = Math.max(0, Math.min(n - 1, p.thermocouplePositions().get(i) * n - 0.5));
      int j = Math.min(n - 2, (int) place);
      weights[i][j] = 1 - (place - j);
      weights[i][j + 1] = place - j;
    }
    return weights;
  }
}
