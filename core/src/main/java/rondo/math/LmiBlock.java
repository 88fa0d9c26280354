package rondo.math;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.function.Function;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.simple.SimpleMatrix;

/** One symmetric affine matrix F(y) = F⁰ + Σ y_j Fʲ, and the derivatives of its barrier. */
final class LmiBlock {
  /** Fʲ is a sum of these: value (e_row e_columnᵀ + e_column e_rowᵀ). */
  private record Entry(int row, int column, double value) {}

  private final int size;
  private final DMatrixRMaj constant;
  // Only the unknowns that appear in this block, and only the entries of their Fʲ that are not 0.
  private final int[] unknowns;
  private final Entry[][] terms;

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
  }

  private Entry[] entriesAdded(DMatrixRMaj matrix) {
    var entries = new ArrayList<Entry>();
    for (int row = 0; row < size; row++) {
      for (int column = 0; column <= row; column++) {
        double value = matrix.get(row, column) - constant.get(row, column);
        if (value != 0) {
          entries.add(new Entry(row, column, row == column ? value / 2 : value));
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
   * Adds the derivatives of −weight log det F(y), to the Hessian's lower triangle only. With W =
   * F⁻¹, they are −weight trace(W Fʲ) and weight trace(W Fʲ W Fᵏ). False unless F(y) ≻ 0.
   */
  boolean addBarrier(double[] y, double weight, double[] gradient, double[][] hessian) {
    var cholesky = LinearSolverFactory_DDRM.chol(size);
    if (!cholesky.setA(valueAt(y))) {
      return false;
    }
    var inverse = new DMatrixRMaj(size, size);
    cholesky.invert(inverse);
    double[][] w = SimpleMatrix.wrap(inverse).toArray2();
    for (int j = 0; j < unknowns.length; j++) {
      for (Entry entry : terms[j]) {
        double factor = 2 * weight * entry.value;
        gradient[unknowns[j]] -= factor * w[entry.row][entry.column];
        addCurvature(j, factor, w[entry.row], w[entry.column], hessian[unknowns[j]]);
      }
    }
    return true;
  }

  /** Adds factor uᵀ Fᵏ v to the row, for each k up to j. */
  private void addCurvature(int j, double factor, double[] u, double[] v, double[] hessianRow) {
    for (int k = 0; k <= j; k++) {
      double sum = 0;
      for (Entry entry : terms[k]) {
        sum += entry.value * (u[entry.row] * v[entry.column] + u[entry.column] * v[entry.row]);
      }
      hessianRow[unknowns[k]] += factor * sum;
    }
  }

  private DMatrixRMaj valueAt(double[] y) {
    DMatrixRMaj f = constant.copy();
    for (int j = 0; j < unknowns.length; j++) {
      for (Entry entry : terms[j]) {
        f.add(entry.row, entry.column, y[unknowns[j]] * entry.value);
        f.add(entry.column, entry.row, y[unknowns[j]] * entry.value);
      }
    }
    return f;
  }
}
