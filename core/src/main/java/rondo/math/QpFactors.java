package rondo.math;

import static rondo.math.Vectors.addScaled;
import static rondo.math.Vectors.dot;

import java.util.Arrays;

/**
 * The factors behind {@link QpSolver}. With N the normals of the q active constraints:
 *
 * <pre>H = LL'     L⁻¹N = Q [R; 0]     J = L⁻ᵀQ = [J₁ J₂],  J₁ having q columns</pre>
 *
 * J and R are held by columns. Adding or dropping a constraint costs O(n²).
 */
final class QpFactors {
  /** The sine of the angle below which a normal lies in the span of the active ones. */
  private static final double DEPENDENT = 1e-10;

  /** The share of its diagonal entry below which a pivot is only rounding error. */
  private static final double SINGULAR = 1e-15;

  /** z = J₂J₂'a: the step in x that raises a'x and keeps the active constraints. */
  final double[] primalStep;

  /** r = R⁻¹J₁'a: how fast the active multipliers fall along that step. */
  final double[] dualStep;

  private final double[][] factored;
  private final double[][] lower;
  private final double[][] j;
  private final double[][] r;
  private final double[] d;
  private int n = -1;
  private int q;
  private boolean hasJ;
  private double curvature;

  QpFactors(int capacity) {
    primalStep = new double[capacity];
    dualStep = new double[capacity];
    factored = Rows.zeros(capacity, capacity);
    lower = Rows.zeros(capacity, capacity);
    j = Rows.zeros(capacity, capacity);
    r = Rows.zeros(capacity, capacity);
    d = new double[capacity];
  }

  /** Whether L belongs to this very Hessian. */
  boolean isFactorOf(double[][] hessian, int size) {
    boolean same = size == n;
    for (int i = 0; same && i < n; i++) {
      same = Arrays.equals(hessian[i], i, n, factored[i], i, n);
    }
    return same;
  }

  /** Finds L, with no constraint active. False if the Hessian is not positive definite. */
  boolean factor(double[][] hessian, int size) {
    n = -1;
    clear();
    for (int k = 0; k < size; k++) {
      double pivot = hessian[k][k] - dot(lower[k], lower[k], k);
      if (!(pivot > SINGULAR * hessian[k][k])) {
        return false;
      }
      lower[k][k] = Math.sqrt(pivot);
      double inverse = 1 / lower[k][k];
      for (int i = k + 1; i < size; i++) {
        lower[i][k] = (hessian[k][i] - dot(lower[i], lower[k], k)) * inverse;
      }
      System.arraycopy(hessian[k], k, factored[k], k, size - k);
    }
    n = size;
    return true;
  }

  /** Makes every constraint inactive. */
  void clear() {
    q = 0;
    hasJ = false;
  }

  /** x ← −H⁻¹g. */
  void freeMinimum(double[] gradient, double[] x) {
    for (int i = 0; i < n; i++) {
      x[i] = (-gradient[i] - dot(lower[i], x, i)) / lower[i][i];
    }
    for (int i = n - 1; i >= 0; i--) {
      x[i] /= lower[i][i];
      addScaled(x, -x[i], lower[i], i);
    }
  }

  /**
   * Finds both steps for the normal a.
   *
   * @return a'z, or 0 if a depends on the active normals
   */
  double aim(double[] normal) {
    if (!hasJ) {
      invertLower();
    }
    curvature = 0;
    Arrays.fill(primalStep, 0, n, 0);
    for (int k = 0; k < n; k++) {
      d[k] = dot(j[k], normal, n);
      if (k >= q && d[k] != 0) {
        curvature += d[k] * d[k];
        addScaled(primalStep, d[k], j[k], n);
      }
    }
    System.arraycopy(d, 0, dualStep, 0, q);
    solveR(dualStep);
    return curvature > DEPENDENT * DEPENDENT * dot(d, d, n) ? curvature : 0;
  }

  /** Makes the normal last aimed at active, by the reflection of J₂ that maps J₂'a onto an axis. */
  void add() {
    double length = Math.copySign(Math.sqrt(curvature), d[q]);
    System.arraycopy(d, 0, r[q], 0, q);
    r[q][q] = -length;
    // With v = J₂'a + length e₁:  J₂ ← J₂ − (J₂v) v' / (length v₁)
    d[q] += length;
    addScaled(primalStep, length, j[q], n);
    double scale = -1 / (length * d[q]);
    for (int k = q; k < n; k++) {
      if (d[k] != 0) {
        addScaled(j[k], scale * d[k], primalStep, n);
      }
    }
    q++;
  }

  /** Removes one active constraint; rotations make R triangular again. */
  void drop(int position) {
    double[] spare = r[position];
    q--;
    System.arraycopy(r, position + 1, r, position, q - position);
    r[q] = spare;
    for (int k = position; k < q; k++) {
      double length = Math.sqrt(r[k][k] * r[k][k] + r[k][k + 1] * r[k][k + 1]);
      double cos = r[k][k] / length;
      double sin = r[k][k + 1] / length;
      for (int column = k; column < q; column++) {
        double upper = r[column][k];
        r[column][k] = cos * upper + sin * r[column][k + 1];
        r[column][k + 1] = cos * r[column][k + 1] - sin * upper;
      }
      double[] left = j[k];
      double[] right = j[k + 1];
      for (int i = 0; i < n; i++) {
        double first = left[i];
        left[i] = cos * first + sin * right[i];
        right[i] = cos * right[i] - sin * first;
      }
    }
  }

  /**
   * Closes the gaps e = b − N'x of the active constraints, and keeps Hx + g = Nu. Overwrites e.
   *
   * <pre>x ← x + J₁R⁻ᵀe     u ← u + R⁻¹R⁻ᵀe</pre>
   */
  void close(double[] gaps, double[] x, double[] multipliers) {
    for (int k = 0; k < q; k++) {
      gaps[k] = (gaps[k] - dot(r[k], gaps, k)) / r[k][k];
      addScaled(x, gaps[k], j[k], n);
    }
    solveR(gaps);
    addScaled(multipliers, 1, gaps, q);
  }

  private void solveR(double[] v) {
    for (int k = q - 1; k >= 0; k--) {
      v[k] /= r[k][k];
      addScaled(v, -v[k], r[k], k);
    }
  }

  /** J ← L⁻ᵀ. It waits for the first constraint, since many a problem meets none. */
  private void invertLower() {
    for (int k = 0; k < n; k++) {
      Arrays.fill(j[k], 0, n, 0);
      double inverse = 1 / lower[k][k];
      for (int i = 0; i < k; i++) {
        addScaled(j[k], -lower[k][i] * inverse, j[i], i + 1);
      }
      j[k][k] = inverse;
    }
    hasJ = true;
  }
}
