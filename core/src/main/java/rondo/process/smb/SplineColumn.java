package rondo.process.smb;

import java.util.Arrays;
import java.util.stream.IntStream;
import rondo.math.CubicSpline;

/**
 * Transport in one column by cubic spline collocation, with slopes s = D₁c and curvatures M = D₂c
 * at the nodes 0 to n:
 *
 * <pre>transport = D M − v s     v c₀ − D s₀ = v c_in     c_out = cₙ − (D/v) sₙ</pre>
 */
final class SplineColumn {
  private final double d;
  private final int n;
  private final double[][] d1;
  private final double[][] d2;

  SplineColumn(SmbParameters p) {
    d = p.dispersion();
    n = p.splineIntervals();
    double[] z = IntStream.rangeClosed(0, n).mapToDouble(i -> i * p.columnLengthCm() / n).toArray();
    var spline = new CubicSpline(z, CubicSpline.End.NOT_A_KNOT);
    d1 = Arrays.stream(z).mapToObj(spline::slope).toArray(double[][]::new);
    d2 = Arrays.stream(z).mapToObj(spline::curvature).toArray(double[][]::new);
  }

  /**
   * Weights on (c_in, c₁ … cₙ) at the velocity v. Row 0 gives c_out, and row i the transport at i.
   */
  double[][] weights(double v) {
    double[][] rows = new double[n + 1][n + 1];
    for (int m = 1; m <= n; m++) {
      rows[0][m] = (m == n ? 1 : 0) - d / v * d1[n][m];
    }
    // c₁ stands in for c₀, so that no outlet depends on its own inlet and the ring needs no solve.
    rows[0][1] -= d / v * d1[n][0];

    double[] c0 = new double[n + 1];
    for (int m = 0; m <= n; m++) {
      c0[m] = (m == 0 ? v : d * d1[0][m]) / (v - d * d1[0][0]);
    }
    for (int i = 1; i <= n; i++) {
      for (int m = 0; m <= n; m++) {
        double direct = m == 0 ? 0 : d * d2[i][m] - v * d1[i][m];
        rows[i][m] = direct + (d * d2[i][0] - v * d1[i][0]) * c0[m];
      }
    }
    return rows;
  }
}
