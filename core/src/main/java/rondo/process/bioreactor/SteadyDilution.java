package rondo.process.bioreactor;

import java.util.Arrays;
import java.util.List;
import rondo.math.Sinusoid;
import rondo.model.InternalModel;

/**
 * The dilution rate that keeps s on the reference, D = z11 + z21, as in section 5 of the paper. The
 * states are (z11, z12, z21, z22, z23). The reference is w1, with w1' = c w2 and w2' = c w3.
 */
record SteadyDilution(BioreactorModel model, Sinusoid reference) implements InternalModel {
  @Override
  public double[] outputRow() {
    return new double[] {1, 0, 1, 0, 0};
  }

  @Override
  public double[] nominal(double t) {
    double c = reference.frequency();
    double w1 = reference.at(t);
    double w3 = reference.offset() - w1;
    double feed = c / (model.sIn() - w1);
    double monod = c * model.kS() / (w1 * (model.kS() + w1));
    return new double[] {feed * w2(t), feed * w3, model.growth(w1), monod * w2(t), monod * w3};
  }

  private double w2(double t) {
    return reference.amplitude() * Math.cos(reference.frequency() * t);
  }

  @Override
  public double[] premises(double[] z, double t) {
    return new double[] {z[0], z[2], z[3] - 2 * reference.frequency() * w2(t) / reference.at(t)};
  }

  /** The paper's rules also put p3 in the third row, which its own equations do not. */
  @Override
  public double[][] matrix(double[] p) {
    double c = reference.frequency();
    return new double[][] {
      {p[0], c, 0, 0, 0},
      {-c, p[0], 0, 0, 0},
      {0, 0, 0, p[1], 0},
      {0, 0, 0, p[2], c},
      {0, 0, 0, -c, p[2]}
    };
  }

  @Override
  public double[] weights(double bandwidth, double oscillatorWeight) {
    // The input reaches s through the gain s_in − s and an integration.
    double h = bandwidth * bandwidth / (model.sIn() - reference.offset());
    double oscillator = oscillatorWeight * h;
    return new double[] {
      model.biomassWeight() * bandwidth, bandwidth, oscillator, oscillator, h, h, h
    };
  }

  /** Where p1 = p3, the oscillator (z22, z23) cannot be told from (z11, z12). */
  @Override
  public List<Integer> anchored() {
    return List.of(3, 4);
  }

  @Override
  public double anchoredGrowth(double[] bounds) {
    return bounds[2];
  }

  /** The states (z11, z12, z21) with every premise at 0: an oscillator and a level. */
  record FirstHarmonic(SteadyDilution exact) implements InternalModel {
    @Override
    public double[] outputRow() {
      return new double[] {1, 0, 1};
    }

    @Override
    public double[] nominal(double t) {
      return Arrays.copyOf(exact.nominal(t), 3);
    }

    @Override
    public double[] premises(double[] z, double t) {
      return new double[0];
    }

    @Override
    public double[][] matrix(double[] premises) {
      double c = exact.reference().frequency();
      return new double[][] {{0, c, 0}, {-c, 0, 0}, {0, 0, 0}};
    }

    @Override
    public double[] weights(double bandwidth, double oscillatorWeight) {
      return Arrays.copyOf(exact.weights(bandwidth, oscillatorWeight), 5);
    }
  }
}
