package rondo.control.twodof;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.model.ContinuousModel;
import rondo.model.Signal;

/**
 * Finds where a square model rests with given outputs: F(x, u) = (f, h − y) = 0. To stay on the
 * branch of its starting point z₀, it follows F(z) = (1 − λ) F(z₀) from λ = 0 to 1 by Newton's
 * method.
 */
final class SteadyStates {
  private static final double LONGEST_STRIDE = 0.125;
  private static final double SHORTEST_STRIDE = 1e-4;
  private static final int MAX_STRIDES = 200;
  private static final int MAX_ITERATIONS = 8;
  private static final double STEP_OF_SPAN = 1e-9;
  private static final double SLACK_OF_SPAN = 1e-6;

  /** A state and an input. */
  static final class Point {
    final double[] x;
    final double[] u;

    private Point(double[] z, int n) {
      x = Arrays.copyOf(z, n);
      u = Arrays.copyOfRange(z, n, z.length);
    }

    private double get(int i) {
      return i < x.length ? x[i] : u[i - x.length];
    }
  }

  private final ContinuousModel model;
  private final int n;

  /** The unknowns z: the states, then the inputs. */
  private final List<Signal> unknowns;

  private final List<Range> ranges;

  SteadyStates(ContinuousModel model, List<Range> inputBounds) {
    this.model = model;
    n = model.states().size();
    unknowns = Stream.concat(model.states().stream(), model.inputs().stream()).toList();
    ranges =
        Stream.concat(model.states().stream().map(Signal::range), inputBounds.stream()).toList();
  }

  /** Searches from the initial state or, should that lead nowhere, from mid-range. */
  Optional<Point> find(double[] y, double[] d) {
    double[] initial =
        DoubleStream.concat(
                Arrays.stream(model.initialState()), Arrays.stream(model.initialInputs()))
            .toArray();
    double[] middle =
        ranges.stream().mapToDouble(range -> range.low() + range.span() / 2).toArray();
    return follow(initial, y, d).or(() -> follow(middle, y, d));
  }

  /** Which input, or else which state, lies outside its range, in words. */
  Optional<String> outOfRange(Point point) {
    for (int k = 0; k < ranges.size(); k++) {
      int i = (k + n) % ranges.size();
      Range range = ranges.get(i);
      double value = point.get(i);
      if (Math.abs(value - range.clamp(value)) > SLACK_OF_SPAN * range.span()) {
        return Optional.of(
            "%s = %s, outside %s".formatted(unknowns.get(i).name(), Numbers.brief(value), range));
      }
    }
    return Optional.empty();
  }

  private Optional<Point> follow(double[] start, double[] y, double[] d) {
    SimpleMatrix startResidual = residual(new Point(start, n), y, d);
    double[] z = start;
    double left = 1; // 1 − λ
    double stride = LONGEST_STRIDE;
    for (int i = 0; i < MAX_STRIDES && left > 0 && stride >= SHORTEST_STRIDE; i++) {
      double next = Math.max(0, left - stride);
      double[] trial = z.clone();
      if (newton(trial, y, d, startResidual.scale(next))) {
        z = trial;
        left = next;
        stride = Math.min(LONGEST_STRIDE, 2 * stride);
      } else {
        stride /= 2;
      }
    }
    return left == 0 ? Optional.of(new Point(z, n)) : Optional.empty();
  }

  /** Solves F(z) = target in place. Steps that fail to shrink may be bound for another branch. */
  private boolean newton(double[] z, double[] y, double[] d, SimpleMatrix target) {
    double previous = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      var point = new Point(z, n);
      ContinuousModel.Jacobians j = model.jacobians(point.x, point.u, d);
      SimpleMatrix matrix = j.a().concatColumns(j.b()).concatRows(j.c()); // [A B; C 0]
      var step = new DMatrixRMaj(z.length, 1);
      if (!CommonOps_DDRM.solve(
          matrix.getDDRM(), target.minus(residual(point, y, d)).getDDRM(), step)) {
        return false;
      }
      double size = 0;
      for (int i = 0; i < z.length; i++) {
        z[i] += step.get(i);
        size = Math.max(size, Math.abs(step.get(i)) / ranges.get(i).span());
      }
      if (size < STEP_OF_SPAN) {
        return true;
      }
      if (!(size < previous)) {
        return false;
      }
      previous = size;
    }
    return false;
  }

  private SimpleMatrix residual(Point point, double[] y, double[] d) {
    double[] f = new double[n];
    double[] h = new double[y.length];
    model.rates(point.x, point.u, d, f);
    model.observe(point.x, d, h);
    return new SimpleMatrix(f).concatRows(new SimpleMatrix(h).minus(new SimpleMatrix(y)));
  }
}
