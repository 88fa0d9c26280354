package rondo.math;

/** The classical fourth-order Runge-Kutta step, for equations that are not stiff at its length. */
public final class Rk4 {
  /** The right-hand side of dx/dt = f(t, x). */
  public interface Rates {
    double[] at(double t, double[] x);
  }

  private Rk4() {}

  /** x(t + h), as a new array. */
  public static double[] step(Rates f, double t, double[] x, double h) {
    double[] k1 = f.at(t, x);
    double[] k2 = f.at(t + h / 2, along(x, h / 2, k1));
    double[] k3 = f.at(t + h / 2, along(x, h / 2, k2));
    double[] k4 = f.at(t + h, along(x, h, k3));
    double[] next = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      next[i] = x[i] + h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
    }
    return next;
  }

  private static double[] along(double[] x, double h, double[] rate) {
    double[] moved = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      moved[i] = x[i] + h * rate[i];
    }
    return moved;
  }
}
