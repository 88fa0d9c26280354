package rondo.control.observer;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import rondo.control.BySignal;
import rondo.control.Port;
import rondo.control.observer.ObserverSettings.Limit;
import rondo.model.ObservedModel;

/** One limit at work: it turns a prediction into rows g, each of which costs max(0, g)². */
final class SoftLimit {
  final String name;
  final Port port;
  final int output;

  /** The output's recent values, oldest first, as far back as the window; 0 before the start. */
  final double[] past;

  private final ObservedModel model;
  private Limit limit;
  private List<Double> offsets;

  SoftLimit(String name, Limit limit, Port port, int output, ObservedModel model) {
    this.name = name;
    this.port = port;
    this.output = output;
    this.model = model;
    past = new double[requireNonNullElse(limit.window(), 0)];
    for (String input : limit.noCredit()) {
      BySignal.indexOf(input, "limits." + name + ".no_credit", model.inputs());
    }
    for (String unknown : limit.assume().keySet()) {
      BySignal.indexOf(unknown, "limits." + name + ".assume." + unknown, model.unknowns());
    }
    retune(limit);
  }

  void retune(Limit newLimit) {
    limit = newLimit;
    offsets =
        model.unknowns().stream().map(d -> limit.assume().getOrDefault(d.name(), 0.0)).toList();
  }

  /** What this limit's prediction adds to each unknown. */
  List<Double> offsets() {
    return offsets;
  }

  boolean credits(int input) {
    return !limit.noCredit().contains(model.inputs().get(input).name());
  }

  void remember(double value) {
    if (past.length > 0) {
      System.arraycopy(past, 1, past, 0, past.length - 1);
      past[past.length - 1] = value;
    }
  }

  /** The rows for the predicted outputs y, when the port reads {@code level}. */
  double[] rows(double[][] y, double level) {
    double target = limit.share() * level - limit.margin();
    double scale = requireNonNullElse(limit.scale(), level == 0 ? 1 : Math.abs(level));
    double[] values = new double[y.length];
    Arrays.setAll(values, j -> y[j][output]);
    double[] counted =
        Arrays.copyOfRange(
            past.length > 0 ? windowMeans(values) : values, limit.from() - 1, y.length);
    double root = Math.sqrt(limit.weight());
    if (limit.form() == ObserverSettings.Form.LOG_MEAN) {
      double floor = requireNonNull(limit.floor());
      double mean = Arrays.stream(counted).sum() / counted.length;
      return new double[] {
        root * Math.log((Math.max(0, mean) + floor) / (Math.max(0, target) + floor))
      };
    }
    Arrays.setAll(counted, j -> root * (counted[j] - target) / scale);
    return counted;
  }

  private double[] windowMeans(double[] future) {
    double[] means = new double[future.length];
    double sum = Arrays.stream(past).sum();
    for (int j = 0; j < future.length; j++) {
      sum += future[j] - (j < past.length ? past[j] : future[j - past.length]);
      means[j] = sum / past.length;
    }
    return means;
  }
}
