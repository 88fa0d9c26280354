package rondo.control.repetitive;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;
import rondo.math.KalmanFilter;
import rondo.model.CyclicModel;
import rondo.model.CyclicModel.Field;

/**
 * The nonlinear model's own state, along which it is linearised. It follows the inputs really
 * applied: open loop, or as an extended Kalman filter if {@code ekf} gives it noise.
 */
final class ModelPath {
  final KalmanFilter kalman;
  private final CyclicModel model;
  private final OutputScale scale;
  private final List<FieldNoise> noises;

  ModelPath(CyclicModel model, RepetitiveSettings settings, double[] start) {
    this.model = model;
    scale = OutputScale.of(settings);
    noises = FieldNoise.allOf(model);
    kalman = new KalmanFilter(start.length);
    kalman.reset(start, covariance(settings.initialSd()));
  }

  double[] state() {
    return kalman.state();
  }

  /** Runs one stage and gives it linearised. {@code y} is what was read at its end, or NaN. */
  Stage follow(int index, double[] u, double[] y, RepetitiveSettings settings) {
    var stage = new Stage(model, scale, index, state(), u);
    if (settings.ekf().isEmpty()) {
      System.arraycopy(stage.next, 0, state(), 0, stage.next.length);
      return stage;
    }
    kalman.predict(stage.next, new DMatrixRMaj(stage.a), covariance(settings.ekf()));
    double[] innovations = new double[y.length];
    double[] variances = new double[y.length];
    Arrays.setAll(innovations, i -> scale.scaled(y[i]) - stage.y[i]);
    Arrays.fill(variances, settings.varMeas());
    kalman.correct(innovations, new DMatrixRMaj(stage.c), variances);
    for (FieldNoise noise : noises) {
      Field field = noise.field;
      for (int i = field.first(); i < field.first() + field.size(); i++) {
        state()[i] = field.range().clamp(state()[i]);
      }
    }
    return stage;
  }

  private DMatrixRMaj covariance(Map<String, Double> deviations) {
    var covariance = new double[state().length][state().length];
    noises.forEach(noise -> noise.addTo(covariance, 0, noise.variance(deviations)));
    return new DMatrixRMaj(covariance);
  }
}
