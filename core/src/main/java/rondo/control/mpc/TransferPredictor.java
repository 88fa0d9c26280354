package rondo.control.mpc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import rondo.config.InvalidKey;
import rondo.math.KalmanFilter;
import rondo.model.SampledTransfer;
import rondo.model.Transfer;
import rondo.model.TransferModel;

/**
 * Runs a model of channels beside the plant. What the model leaves unexplained in an output is a
 * bias b with a slope r, which a Kalman filter estimates:
 *
 * <pre>b⁺ = b + r     r⁺ = α r</pre>
 *
 * The slope fades with the output's own lag, as a load's effect would. If the output integrates, α
 * = 1.
 */
final class TransferPredictor implements Predictor {
  private static final DMatrixRMaj SEES_BIAS = new DMatrixRMaj(new double[][] {{1, 0}});
  private static final double[] UNIT_VARIANCE = {1};
  private static final double[] UNIT_STEP = {0, 1};

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Link(int output, int cause, SampledTransfer transfer, double[] state) {}

  private final TransferModel model;
  private final List<Link> links = new ArrayList<>();
  private final KalmanFilter[] filters;
  private final DMatrixRMaj[] transitions;
  private final DMatrixRMaj noise = new DMatrixRMaj(2, 2);
  private final boolean[] seen;
  private final int inputCount;

  /** Each cause less its value at the start, up to the present sample. */
  private final double[][] history;

  private final double[] origin;
  private final double[][] modelled;
  private boolean started;

  TransferPredictor(TransferModel model, double periodSeconds) {
    this.model = model;
    inputCount = model.inputs().size();
    List<String> causes = model.causes();
    List<String> outputs = List.copyOf(model.outputs().keySet());
    filters = new KalmanFilter[outputs.size()];
    transitions = new DMatrixRMaj[outputs.size()];
    for (int i = 0; i < outputs.size(); i++) {
      for (int j = 0; j < causes.size(); j++) {
        Transfer transfer = model.channel(outputs.get(i), causes.get(j)).orElse(null);
        if (transfer != null) {
          links.add(new Link(i, j, new SampledTransfer(transfer, periodSeconds), new double[2]));
        }
      }
      filters[i] = new KalmanFilter(2);
      transitions[i] =
          new DMatrixRMaj(new double[][] {{1, 1}, {0, fading(outputs.get(i), periodSeconds)}});
    }
    int memory = links.stream().mapToInt(link -> link.transfer().memory()).max().orElse(0);
    InvalidKey.require(
        memory <= Horizon.MAX_SAMPLES,
        "model",
        "a delay is longer than the limit of "
            + Horizon.MAX_SAMPLES
            + " periods; lengthen the period");
    history = new double[causes.size()][memory + 2];
    origin = new double[causes.size()];
    modelled = new double[outputs.size()][1];
    seen = new boolean[outputs.size()];
  }

  private double fading(String output, double periodSeconds) {
    if (model.causes().stream()
        .flatMap(cause -> model.channel(output, cause).stream())
        .anyMatch(Transfer::integrating)) {
      return 1;
    }
    double lag =
        model.mainChannels(output).stream().mapToDouble(Transfer::totalLagSeconds).min().orElse(0);
    return Math.exp(-periodSeconds / lag);
  }

  @Override
  public Signals signals() {
    return new Signals(model.inputSignals(), model.disturbanceSignals(), model.outputSignals());
  }

  @Override
  public double settlingSeconds() {
    return model.settlingSeconds();
  }

  @Override
  public double delaySeconds() {
    return model.outputs().keySet().stream()
        .flatMap(output -> model.mainChannels(output).stream())
        .mapToDouble(Transfer::delaySeconds)
        .max()
        .orElse(0);
  }

  @Override
  public boolean isLinear() {
    return true;
  }

  @Override
  public void stepResponse(int output, int input, double[] response) {
    Arrays.fill(response, 0);
    for (Link link : links) {
      if (link.output() == output && link.cause() == input) {
        link.transfer().run(new double[2], UNIT_STEP, 1, response);
      }
    }
  }

  @Override
  public void restart() {
    started = false;
    Arrays.fill(seen, false);
    Arrays.stream(history).forEach(past -> Arrays.fill(past, 0));
    links.forEach(link -> Arrays.fill(link.state(), 0));
  }

  /**
   * Against a reading's variance of 1, these give the filter a time constant near the one asked.
   */
  @Override
  public void tune(double estimatorSamples, Scales scales) {
    noise.set(0, 0, Math.pow(estimatorSamples, -2));
    noise.set(1, 1, Math.pow(estimatorSamples, -4) / 4);
  }

  @Override
  public void observe(int samples, double[] u, double[] d, double[] y) {
    if (!started) {
      Arrays.setAll(origin, j -> j < inputCount ? u[j] : d[j - inputCount]);
      started = true;
    }
    int now = history[0].length - 1;
    // An input is known only once it has been applied; a disturbance holds from its reading on.
    for (int j = 0; j < inputCount; j++) {
      history[j][now] = u[j] - origin[j];
    }
    for (int k = 0; k < samples; k++) {
      advance(now);
    }
    for (int j = inputCount; j < history.length; j++) {
      history[j][now] = d[j - inputCount] - origin[j];
    }
    for (int i = 0; i < y.length; i++) {
      double unexplained = y[i] - modelled[i][0];
      if (seen[i]) {
        filters[i].correct(new double[] {unexplained - bias(i)}, SEES_BIAS, UNIT_VARIANCE);
      } else if (!Double.isNaN(unexplained)) {
        filters[i].reset(
            new double[] {unexplained, 0},
            new DMatrixRMaj(new double[][] {{1, 0}, {0, noise.get(0, 0) / 4}}));
        seen[i] = true;
      }
    }
  }

  private void advance(int now) {
    for (int i = 0; i < filters.length; i++) {
      double[] x = filters[i].state();
      filters[i].predict(
          new double[] {x[0] + x[1], transitions[i].get(1, 1) * x[1]}, transitions[i], noise);
      modelled[i][0] = 0;
    }
    for (Link link : links) {
      link.transfer().run(link.state(), history[link.cause()], now, modelled[link.output()]);
    }
    for (double[] past : history) {
      System.arraycopy(past, 1, past, 0, now);
    }
  }

  @Override
  public void freeResponse(double[][] free) {
    for (int i = 0; i < free.length; i++) {
      double bias = bias(i);
      double slope = filters[i].state()[1];
      double fading = transitions[i].get(1, 1);
      for (int k = 0; k < free[i].length; k++) {
        bias += slope;
        slope *= fading;
        free[i][k] = bias;
      }
    }
    for (Link link : links) {
      double[] past = history[link.cause()];
      link.transfer().run(link.state().clone(), past, past.length - 1, free[link.output()]);
    }
  }

  private double bias(int output) {
    return filters[output].state()[0];
  }
}
