package rondo.control.repetitive;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import rondo.math.KalmanFilter;
import rondo.math.Rows;
import rondo.model.CyclicModel;
import rondo.model.CyclicModel.Field;

/**
 * The Kalman filter of the cycle-difference model (the paper's eqs. 4 to 8), with z = [xr; d; Y]:
 * the disturbance that does not repeat, the change of the state since the cycle before, and the
 * repeating output of each measured stage. Over stage t, with Δu the change since the cycle before:
 *
 * <pre>xr ← A xr + w₁     d ← A d + B Δu + w₂     Yₜ ← Yₜ + C d + w₃     y = C xr + Yₜ + v</pre>
 *
 * The paper has no w₂ or w₃, and so no lasting integral action. With no w₁, xr is left out.
 */
final class CycleFilter {
  private static final int ABSENT = -1;

  final KalmanFilter kalman;
  final Carrier carrier;
  private final List<FieldNoise> noises;
  private final int outputs;
  private final int stages;
  private final int size;

  // Where the parts of z begin.
  private final int xr;
  private final int d;
  private final int[] repeating;
  private final int firstY;

  CycleFilter(CyclicModel model, RepetitiveSettings settings) {
    int states = model.outputMatrix()[0].length;
    outputs = model.outputs().size();
    stages = model.timing().stages();
    noises = FieldNoise.allOf(model);
    double random = settings.varState() + settings.qRandom() * settings.qRandom();
    xr = random > 0 ? 0 : ABSENT;
    d = random > 0 ? states : 0;
    firstY = d + states;
    repeating = new int[stages];
    int end = firstY;
    for (int t = 0; t < stages; t++) {
      repeating[t] = model.isMeasured(t) ? end : ABSENT;
      end += model.isMeasured(t) ? outputs : 0;
    }
    size = end;
    kalman = new KalmanFilter(size);
    carrier = new Carrier(states, size);

    addStateNoise(random, settings.varDrift());
    noises.forEach(one -> one.addTo(kalman.covariance(), d, one.variance(settings.initialSd())));
    addOutputNoise(firstY, size, settings.p0Bias());
  }

  /** Takes {@code y} as the repeating output of a stage, in the first cycle. */
  void seed(int stage, double[] y) {
    if (repeating[stage] != ABSENT) {
      System.arraycopy(y, 0, kalman.state(), repeating[stage], outputs);
    }
  }

  /** Follows one stage, and corrects by the outputs read at its end, of which any may be NaN. */
  void update(Stage stage, double[] du, double[] y, RepetitiveSettings settings) {
    double[][] z = columns(1);
    advance(z, stage, asColumn(du, 1));
    Arrays.setAll(kalman.state(), i -> z[i][0]);

    kalman.transform(0, firstY, rows -> carry(rows, stage));
    addStateNoise(settings.qRandom() * settings.qRandom(), settings.qDrift() * settings.qDrift());
    int own = repeating[stage.index];
    if (own != ABSENT) {
      kalman.transform(own, own + outputs, rows -> accumulate(rows, stage));
      addOutputNoise(own, own + outputs, settings.qOutput() * settings.qOutput());
      correct(stage, y, outputs(z, stage), settings.varMeas());
    }
    if (stage.index == stages - 1) {
      addStateNoise(settings.varState(), settings.varDrift());
      addOutputNoise(firstY, size, settings.varBias());
    }
  }

  private void correct(Stage stage, double[] y, double[][] expected, double variance) {
    var h = new DMatrixRMaj(outputs, size);
    double[] innovations = new double[outputs];
    double[] variances = new double[outputs];
    for (int i = 0; i < outputs; i++) {
      if (xr != ABSENT) {
        System.arraycopy(stage.c[i], 0, h.data, i * size + xr, stage.c[i].length);
      }
      h.set(i, repeating[stage.index] + i, 1);
      innovations[i] = y[i] - expected[i][0];
      variances[i] = variance;
    }
    kalman.correct(innovations, h, variances);
  }

  /** A matrix with z as its first column, and zeros beside it. */
  double[][] columns(int width) {
    return asColumn(kalman.state(), width);
  }

  static double[][] asColumn(double[] vector, int width) {
    double[][] rows = Rows.zeros(vector.length, width);
    for (int i = 0; i < vector.length; i++) {
      rows[i][0] = vector[i];
    }
    return rows;
  }

  /** Moves every column of {@code z} over a stage, each driven by its column of {@code du}. */
  void advance(double[][] z, Stage stage, double[][] du) {
    carry(z, stage);
    for (int i = 0; i < stage.b.length; i++) {
      Rows.add(z[d + i], stage.b[i], du, 0);
    }
    if (repeating[stage.index] != ABSENT) {
      accumulate(z, stage);
    }
  }

  /** y = C xr + Yₜ for every column of {@code z}, at the end of a measured stage. */
  double[][] outputs(double[][] z, Stage stage) {
    double[][] y = new double[outputs][];
    for (int i = 0; i < outputs; i++) {
      y[i] = z[repeating[stage.index] + i].clone();
      if (xr != ABSENT) {
        Rows.add(y[i], stage.c[i], z, xr);
      }
    }
    return y;
  }

  /** xr ← A xr and d ← A d. */
  private void carry(double[][] rows, Stage stage) {
    if (xr != ABSENT) {
      carrier.carry(stage, rows, xr);
    }
    carrier.carry(stage, rows, d);
  }

  /** Yₜ ← Yₜ + C d. */
  private void accumulate(double[][] rows, Stage stage) {
    for (int i = 0; i < outputs; i++) {
      Rows.add(rows[repeating[stage.index] + i], stage.c[i], rows, d);
    }
  }

  private void addStateNoise(double randomVariance, double driftVariance) {
    for (FieldNoise noise : noises) {
      if (noise.field.kind() == Field.Kind.DISTURBED) {
        if (xr != ABSENT) {
          noise.addTo(kalman.covariance(), xr, randomVariance);
        }
        noise.addTo(kalman.covariance(), d, driftVariance);
      }
    }
  }

  private void addOutputNoise(int from, int to, double variance) {
    for (int i = from; i < to; i++) {
      kalman.covariance()[i][i] += variance;
    }
  }
}
