package rondo.math;

/** The two inner loops of dense linear algebra, in shapes that the JIT compiler runs fast. */
public final class Vectors {
  private Vectors() {}

  /** a·b over the first n entries. Four sums, so that no addition waits for the one before. */
  public static double dot(double[] a, double[] b, int n) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i < n - 3; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < n; i++) {
      s0 += a[i] * b[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** y ← y + scale x over the first n entries. */
  public static void addScaled(double[] y, double scale, double[] x, int n) {
    for (int i = 0; i < n; i++) {
      y[i] += scale * x[i];
    }
  }
}
