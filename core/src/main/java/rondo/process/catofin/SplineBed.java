package rondo.process.catofin;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import rondo.config.InvalidKey;
import rondo.math.CubicSpline;
import rondo.math.Rows;

/**
 * The bed by cubic spline collocation at the thermocouples: the paper's model for the controller.
 * The spline has one more knot, at the inlet, and no slope at the outlet. At each thermocouple
 *
 * <pre>cs dT/dt = (κ T″ − W T′) / M − Σ hᵢ dFᵢ/dw − h_C dc/dt</pre>
 */
final class SplineBed extends Bed {
  private final double[][] slopes;
  private final double[][] curvatures;
  private final double[] temp;
  private final double[] coke;

  /** By knot: its weight in the spline at the middle of each slice. */
  private final double[][] sliceWeights;

  private final double[] sliceTemp = new double[SLICES];
  private final double[] sliceCoke = new double[SLICES];

  SplineBed(CatofinParameters p) {
    super(p, p.thermocouplePositions());
    InvalidKey.require(
        positions.get(n - 1) == 1,
        "thermocouple_positions",
        "collocation needs the last at the outlet, 1");
    double[] z = Stream.concat(Stream.of(0.0), positions.stream()).mapToDouble(at -> at).toArray();
    var spline = new CubicSpline(z, CubicSpline.End.ZERO_SLOPE);
    slopes = Arrays.stream(z).mapToObj(spline::slope).toArray(double[][]::new);
    curvatures = Arrays.stream(z).mapToObj(spline::curvature).toArray(double[][]::new);
    double[][] bySlice =
        IntStream.range(0, SLICES)
            .mapToObj(k -> spline.value((k + 0.5) / SLICES))
            .toArray(double[][]::new);
    sliceWeights = new double[n + 1][SLICES];
    Rows.transpose(bySlice, sliceWeights);
    temp = new double[n + 1];
    coke = new double[n + 1];
  }

  @Override
  void derivative(double[] x, Gas gas, double[] dx) {
    double mass = p.bedMass();
    double kappa = p.conductance();
    System.arraycopy(x, 0, temp, 1, n);
    System.arraycopy(x, n, coke, 1, n);
    coke[0] = coke[1];
    // At the inlet W (T₀ − Tin) = κ T′.
    gas.restart();
    double w = gas.capacityFlow();
    temp[0] = 0;
    temp[0] =
        (w * gas.inletTemp + kappa * Rows.dot(slopes[0], temp, 0)) / (w - kappa * slopes[0][0]);

    Rows.combine(sliceTemp, temp, sliceWeights, 0);
    Rows.combine(sliceCoke, coke, sliceWeights, 0);
    int slice = 0;
    for (int j = 1; j <= n; j++) {
      for (long end = Math.round(positions.get(j - 1) * SLICES); slice < end; slice++) {
        gas.pass(sliceTemp[slice], sliceCoke[slice], mass / SLICES, 1);
      }
      double cokeRate = gas.cokeRate(temp[j], coke[j]);
      double transport =
          kappa * Rows.dot(curvatures[j], temp, 0)
              - gas.capacityFlow() * Rows.dot(slopes[j], temp, 0);
      dx[j - 1] =
          (transport / mass - gas.enthalpySlope(temp[j], coke[j]) - Gas.H_COKE * cokeRate)
              / p.bedHeatCapacity();
      dx[n + j - 1] = cokeRate;
    }
  }

  @Override
  double[][] thermocouples() {
    double[][] weights = new double[n][2 * n];
    IntStream.range(0, n).forEach(i -> weights[i][i] = 1);
    return weights;
  }
}
