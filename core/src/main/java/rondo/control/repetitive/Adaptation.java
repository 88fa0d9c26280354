package rondo.control.repetitive;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import rondo.math.KalmanFilter;
import rondo.math.Rows;
import rondo.model.CyclicModel;
import rondo.model.CyclicModel.Field;

/**
 * Estimates constants θ of the model, so that its gains stay close to the plant's. It is the
 * recursive prediction-error method: a Kalman filter on θ alone, with the sensitivity S = ∂x/∂θ
 * carried along the model's path by S ← A S. Ljung, "System Identification" (1999), section 11.4.
 */
final class Adaptation {
  final KalmanFilter kalman;

  /** S, by state and parameter. */
  final double[][] sensitivity;

  private final List<Field> parameters;

  Adaptation(CyclicModel model, RepetitiveSettings settings, double[] start) {
    parameters = parameters(model, settings);
    kalman = new KalmanFilter(parameters.size());
    sensitivity = new double[start.length][parameters.size()];
    for (int k = 0; k < parameters.size(); k++) {
      int state = parameters.get(k).first();
      kalman.state()[k] = start[state];
      sensitivity[state][k] = 1;
    }
  }

  static List<Field> parameters(CyclicModel model, RepetitiveSettings settings) {
    return model.fields().stream().filter(one -> settings.adapt().containsKey(one.name())).toList();
  }

  /**
   * Follows a stage. Gives its outputs as linear functions of θ, a row [slopes, intercept] for
   * each, which still hold when a late reading comes and θ has moved on.
   */
  double[][] follow(Stage stage) {
    int count = parameters.size();
    double[][] lines = new double[stage.y.length][count + 1];
    if (count > 0) {
      System.arraycopy(Rows.times(stage.a, sensitivity, 0), 0, sensitivity, 0, sensitivity.length);
    }
    double[][] slopes = Rows.times(stage.c, sensitivity, 0);
    for (int i = 0; i < lines.length; i++) {
      System.arraycopy(slopes[i], 0, lines[i], 0, count);
      lines[i][count] = stage.y[i] - Rows.dot(slopes[i], kalman.state(), 0);
    }
    return lines;
  }

  /** Corrects θ by the readings {@code y}, and moves the model's state {@code x} to match. */
  void correct(double[][] lines, double[] y, double[] x, RepetitiveSettings settings) {
    int count = parameters.size();
    if (count == 0 || Arrays.stream(y).allMatch(Double::isNaN)) {
      return;
    }
    double[] theta = kalman.state();
    double[] before = theta.clone();
    for (int k = 0; k < count; k++) {
      double drift = settings.adapt().getOrDefault(parameters.get(k).name(), 0.0);
      kalman.covariance()[k][k] += drift * drift;
    }
    var h = new DMatrixRMaj(y.length, count);
    double[] innovations = new double[y.length];
    double[] variances = new double[y.length];
    for (int i = 0; i < y.length; i++) {
      System.arraycopy(lines[i], 0, h.data, i * count, count);
      innovations[i] = y[i] - lines[i][count] - Rows.dot(theta, lines[i], 0);
      // A surprise counts as noise too, so that no reading moves θ by much more than its drift.
      variances[i] =
          settings.varMeas() + (Double.isNaN(y[i]) ? 0 : innovations[i] * innovations[i]);
    }
    kalman.correct(innovations, h, variances);
    double[] change = new double[count];
    for (int k = 0; k < count; k++) {
      theta[k] = parameters.get(k).range().clamp(theta[k]);
      change[k] = theta[k] - before[k];
    }
    Arrays.setAll(x, i -> x[i] + Rows.dot(change, sensitivity[i], 0));
  }
}
