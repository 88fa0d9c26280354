package rondo.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.function.Function;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.ejml.simple.SimpleMatrix;

/** One symmetric affine matrix F(y) = F⁰ + Σ y_j Fʲ, and the derivatives of its barrier. */
final class LmiBlock {
  /** An entry of some Fʲ, on or below the diagonal. */
  private record Entry(int row, int column, double value) {}

  private static final double ROOT_TWO = Math.sqrt(2);

  private final int size;
  private final DMatrixRMaj constant;
  // Only the unknowns that appear in this block, and only the entries of their Fʲ that are not 0.
  private final int[] unknowns;
  private final Entry[][] terms;
  private final double[][] packed;

  /** Finds each Fʲ as F(unit vector j) − F(0). */
  LmiBlock(int count, Function<double[], SimpleMatrix> f) {
    constant = f.apply(new double[count]).getDDRM();
    size = constant.numRows;
    var found = new LinkedHashMap<Integer, Entry[]>();
    for (int j = 0; j < count; j++) {
      double[] unit = new double[count];
      unit[j] = 1;
      Entry[] entries = entriesAdded(f.apply(unit).getDDRM());
      if (entries.length > 0) {
        found.put(j, entries);
      }
    }
    unknowns = found.keySet().stream().mapToInt(j -> j).toArray();
    terms = found.values().toArray(Entry[][]::new);
    packed = new double[unknowns.length][size * (size + 1) / 2];
  }

  private Entry[] entriesAdded(DMatrixRMaj matrix) {
    var entries = new ArrayList<Entry>();
    for (int row = 0; row < size; row++) {
      for (int column = 0; column <= row; column++) {
        double value = matrix.get(row, column) - constant.get(row, column);
        if (value != 0) {
          entries.add(new Entry(row, column, value));
        }
      }
    }
    return entries.toArray(Entry[]::new);
  }

  /** No eigenvalue of F⁰ is below this, by Gershgorin's theorem. */
  double lowerBoundAtZero() {
    double bound = Double.POSITIVE_INFINITY;
    for (int row = 0; row < size; row++) {
      double least = constant.get(row, row);
      for (int column = 0; column < size; column++) {
        least -= row == column ? 0 : Math.abs(constant.get(row, column));
      }
      bound = Math.min(bound, least);
    }
    return bound;
  }

  /**
   * Adds the derivatives of −weight log det F(y), to the Hessian's lower triangle only. With F = R
   * Rᵀ and Sj = R⁻¹ Fʲ R⁻ᵀ, they are −weight trace(Sj) and weight trace(Sj Sk). False unless F(y) ≻
   * 0.
   */
  boolean addBarrier(double[] y, double weight, double[] gradient, double[][] hessian) {
    DMatrixRMaj factor = valueAt(y);
    if (!new CholeskyDecompositionInner_DDRM(true).decompose(factor)) {
      return false;
    }
    TriangularSolver_DDRM.invertLower(factor.data, size);
    double[][] columns = SimpleMatrix.wrap(factor).transpose().toArray2();
    for (int j = 0; j < unknowns.length; j++) {
      gradient[unknowns[j]] -= weight * transform(terms[j], columns, packed[j]);
      for (int k = 0; k <= j; k++) {
        hessian[unknowns[j]][unknowns[k]] += weight * dot(packed[j], packed[k]);
      }
    }
    return true;
  }

  private DMatrixRMaj valueAt(double[] y) {
    DMatrixRMaj f = constant.copy();
    for (int j = 0; j < unknowns.length; j++) {
      for (Entry entry : terms[j]) {
        f.add(entry.row, entry.column, y[unknowns[j]] * entry.value);
        f.set(entry.column, entry.row, f.get(entry.row, entry.column));
      }
    }
    return f;
  }

  /**
   * Packs the lower triangle of S, given the columns of R⁻¹, and gives its trace. Entries off the
   * diagonal are scaled by √2, so that trace(Sj Sk) is a dot product.
   */
  private double transform(Entry[] term, double[][] columns, double[] s) {
    Arrays.fill(s, 0);
    for (Entry entry : term) {
      double[] u = columns[entry.row];
      double[] v = columns[entry.column];
      double value = ROOT_TWO * (entry.row == entry.column ? entry.value / 2 : entry.value);
      // S += value (u vᵀ + v uᵀ), where u is 0 above its own row and v above its column.
      for (int a = entry.row; a < size; a++) {
        int start = a * (a + 1) / 2;
        double ua = value * u[a];
        double va = value * v[a];
        for (int b = entry.column; b <= a; b++) {
          s[start + b] += ua * v[b] + va * u[b];
        }
      }
    }
    double trace = 0;
    for (int a = 0; a < size; a++) {
      int diagonal = a * (a + 3) / 2;
      s[diagonal] /= ROOT_TWO;
      trace += s[diagonal];
    }
    return trace;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
