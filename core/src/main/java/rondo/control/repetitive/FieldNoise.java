package rondo.control.repetitive;

import java.util.List;
import java.util.Map;
import rondo.model.CyclicModel;
import rondo.model.CyclicModel.Field;

/** The covariance of noise in one field: variance × exp(−distance / correlation length). */
final class FieldNoise {
  final Field field;
  private final double[][] correlation;

  private FieldNoise(Field field) {
    this.field = field;
    List<Double> z = field.positions();
    int size = field.size();
    correlation = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int k = 0; k < size; k++) {
        double distance = Math.abs(z.get(i) - z.get(k));
        correlation[i][k] = i == k ? 1 : Math.exp(-distance / field.correlationLength());
      }
    }
  }

  static List<FieldNoise> allOf(CyclicModel model) {
    return model.fields().stream().map(FieldNoise::new).toList();
  }

  /** The square of this field's standard deviation among these; 0 if it has none. */
  double variance(Map<String, Double> deviations) {
    double deviation = deviations.getOrDefault(field.name(), 0.0);
    return deviation * deviation;
  }

  /** Adds it to a covariance in which the model's states begin at {@code offset}. */
  void addTo(double[][] covariance, int offset, double variance) {
    int first = offset + field.first();
    for (int i = 0; variance > 0 && i < correlation.length; i++) {
      for (int k = 0; k < correlation.length; k++) {
        covariance[first + i][first + k] += variance * correlation[i][k];
      }
    }
  }
}
