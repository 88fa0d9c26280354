package rondo.control.twodof;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import org.ejml.simple.SimpleMatrix;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.model.ContinuousModel;
import rondo.model.Signal;

/**
 * Judges whether the linearising law can hold a setpoint: the model must rest there within its
 * ranges, and be minimum-phase there. It has a model of its own, so any thread may call it.
 */
final class SetpointCheck {
  /** Rounding may move a zero at the origin this far left, per second. */
  private static final double MARGIN = 1e-11;

  private final ContinuousModel model;
  private final int[] orders;
  private final List<Range> bounds;
  private final SteadyStates steadyStates;

  SetpointCheck(ContinuousModel model, int[] orders, List<Range> bounds) {
    this.model = model;
    this.orders = orders;
    this.bounds = bounds;
    steadyStates = new SteadyStates(model, bounds);
  }

  synchronized Optional<String> objectTo(double[] setpoints, double[] d) {
    if (!Arrays.stream(setpoints).allMatch(Double::isFinite)) {
      return Optional.empty(); // another setpoint is not known yet, so there is nothing to judge
    }
    List<Signal> outputs = model.outputs();
    String wanted =
        IntStream.range(0, setpoints.length)
            .mapToObj(i -> outputs.get(i).name() + " = " + Numbers.brief(setpoints[i]))
            .collect(joining(", "));
    return steadyStates
        .find(setpoints, d)
        .map(point -> objectTo(point, d))
        .orElse(Optional.of("is unreachable: the model has no steady state there"))
        .map(why -> wanted + " " + why);
  }

  private Optional<String> objectTo(SteadyStates.Point point, double[] d) {
    Optional<String> outside = steadyStates.outOfRange(point);
    if (outside.isPresent()) {
      return Optional.of("is unreachable: the model would need " + outside.get());
    }
    double zero = rightmostZero(point, d);
    if (Double.isNaN(zero)) {
      return Optional.of("is singular: the inputs cannot move the outputs independently there");
    }
    return zero < -MARGIN
        ? Optional.empty()
        : Optional.of(
            "is non-minimum-phase: the model has a zero at %s 1/s there, so its inverse is unstable"
                .formatted(Numbers.brief(zero)));
  }

  /**
   * The largest real part of the s at which [A − sI, B; C, 0] loses rank; −∞ if there is none, and
   * NaN at a singular point. These are the poles that remain when the outputs are held still:
   *
   * <pre>eig(Nᵀ (A − B M⁻¹ L) N)      Mᵢ = Cᵢ Aʳ⁻¹ B      Lᵢ = Cᵢ Aʳ</pre>
   *
   * where N is an orthonormal basis of the states with Cᵢ Aᵏ x = 0 for every k below rᵢ.
   */
  double rightmostZero(SteadyStates.Point point, double[] d) {
    ContinuousModel.Jacobians j = model.jacobians(point.x, point.u, d);
    // Each state as a share of its range, so that units do not decide the rounding.
    double[] spans = model.states().stream().mapToDouble(x -> x.range().span()).toArray();
    SimpleMatrix scale = SimpleMatrix.diag(spans);
    SimpleMatrix unscale = SimpleMatrix.diag(Arrays.stream(spans).map(s -> 1 / s).toArray());
    SimpleMatrix a = unscale.mult(j.a()).mult(scale);
    SimpleMatrix b = unscale.mult(j.b());
    int n = spans.length;
    int total = Arrays.stream(orders).sum();
    var held = new SimpleMatrix(total, n);
    var m = new SimpleMatrix(orders.length, orders.length);
    var l = new SimpleMatrix(orders.length, n);
    for (int i = 0, next = 0; i < orders.length; i++) {
      SimpleMatrix row = j.c().getRow(i).mult(scale);
      for (int k = 0; k < orders[i]; k++) {
        row = row.divide(row.normF());
        held.setRow(next++, row);
        m.setRow(i, row.mult(b));
        row = row.mult(a);
      }
      l.setRow(i, row);
    }
    if (a.hasUncountable() || Inverse.isSingular(m, bounds)) {
      return Double.NaN;
    }
    if (total >= n) {
      return Double.NEGATIVE_INFINITY;
    }
    SimpleMatrix basis = held.svd().getV().cols(total, n);
    SimpleMatrix zeroDynamics = basis.transpose().mult(a.minus(b.mult(m.solve(l)))).mult(basis);
    return zeroDynamics.eig().getEigenvalues().stream()
        .mapToDouble(Complex_F64::getReal)
        .max()
        .orElseThrow();
  }
}
