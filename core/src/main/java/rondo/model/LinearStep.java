package rondo.model;

/** One step of a {@link SampledModel}, and the model linearised about it. */
public interface LinearStep {
  /** f(x, u, d). The caller must not change it. */
  double[] nextState();

  /** g(x, u, d). The caller must not change it. */
  double[] outputs();

  /** δx ← A δx + B δu + E δd, in place, and δy likewise: no matrix need be formed. */
  void propagate(double[] dx, double[] du, double[] dd, double[] dy);
}
