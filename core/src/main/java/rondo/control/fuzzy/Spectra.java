package rondo.control.fuzzy;

import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.simple.SimpleMatrix;
import org.hipparchus.linear.MatrixUtils;

/**
 * What the design asks of a square matrix. A measure is NaN, and so fails, if it cannot be found.
 */
final class Spectra {
  private Spectra() {}

  /** The largest real part of an eigenvalue. */
  static double abscissa(SimpleMatrix a) {
    return largest(a, Complex_F64::getReal);
  }

  /** The largest magnitude of an eigenvalue. */
  static double radius(SimpleMatrix a) {
    return largest(a, Complex_F64::getMagnitude);
  }

  private static double largest(SimpleMatrix a, ToDoubleFunction<Complex_F64> measure) {
    var eigen = DecompositionFactory_DDRM.eig(a.getNumRows(), false);
    if (a.hasUncountable() || !eigen.decompose(a.getDDRM().copy())) {
      return Double.NaN;
    }
    return IntStream.range(0, a.getNumRows())
        .mapToObj(eigen::getEigenvalue)
        .mapToDouble(measure)
        .max()
        .orElseThrow();
  }

  static SimpleMatrix exp(SimpleMatrix a) {
    return new SimpleMatrix(
        MatrixUtils.matrixExponential(MatrixUtils.createRealMatrix(a.toArray2())).getData());
  }
}
