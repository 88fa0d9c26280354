package rondo.control.fuzzy;

import org.ejml.simple.SimpleMatrix;
import rondo.config.InvalidKey;
import rondo.math.Range;
import rondo.math.Rk4;
import rondo.math.Sinusoid;
import rondo.model.InternalModel;
import rondo.model.TrackingModel;

/**
 * The error-feedback regulator of Garcia-Sandoval, Castillo-Toledo and Gonzalez-Alvarez, "Fuzzy
 * robust tracking of a bioreactor" (2005). ξ estimates the process's deviation, and H z its steady
 * input:
 *
 * <pre>
 * ξ' = A0 ξ + B0 (u − H z) + Σ m_i G1_i (e − C0 ξ)
 * z' = Σ m_i Φ_i z + f(t)  + Σ m_i G2_i (e − C0 ξ)        u = sat(K ξ + H z)
 * </pre>
 */
final class Regulator implements Law {
  final Rules rules;
  final ObserverDesign design;
  final SimpleMatrix k;

  private final double ts;
  private final int order;
  private final SimpleMatrix c0;
  private final SimpleMatrix h;

  /** [Ad Bd]: one sample of the process, with its input held. */
  private final SimpleMatrix held;

  private SimpleMatrix xi;
  private SimpleMatrix z;

  Regulator(FuzzySettings settings, TrackingModel process, InternalModel internal, double ts) {
    this.ts = ts;
    TrackingModel.Linearisation plant = process.linearise(settings.refOffset());
    order = plant.a().getNumRows();
    c0 = plant.c();
    h = new SimpleMatrix(internal.outputRow()).transpose();
    k = process.feedback(settings.refOffset(), settings.feedbackPole());
    xi = new SimpleMatrix(order, 1);
    z = new SimpleMatrix(internal.nominal(0));

    // exp([A0 B0; 0 0] Ts) = [Ad Bd; 0 1]
    SimpleMatrix open =
        plant.a().concatColumns(plant.b()).concatRows(new SimpleMatrix(1, order + 1));
    held = Spectra.exp(open.scale(ts)).rows(0, order);
    InvalidKey.require(
        Spectra.radius(held.mult(SimpleMatrix.identity(order).concatRows(k))) < 1,
        "feedback_pole",
        "the sample period is too long for this pole; lower it, or shorten the loop's period");

    Sinusoid reference = settings.reference(process.timeUnitSeconds());
    rules = new Rules(internal, reference, settings.rangeMargin(), settings.anchorFactor());
    // A_i = [A0 −B0 H; 0 Φ_i] and C = [C0 0]
    SimpleMatrix top = plant.a().concatColumns(plant.b().mult(h).negative());
    design =
        new ObserverDesign(
            rules.matrices.stream().map(phi -> top.combine(order, order, phi)).toList(),
            c0.concatColumns(h.createLike()),
            internal.weights(settings.observerBandwidth(), settings.oscillatorWeight()),
            ts);
  }

  @Override
  public void start(double e, double t) {
    xi = c0.transpose().scale(e / c0.dot(c0));
    z = new SimpleMatrix(rules.model.nominal(t));
  }

  /** Predicting with the input really applied is the anti-windup. */
  @Override
  public void predict(double applied, double t) {
    xi = held.mult(xi.concatRows(SimpleMatrix.filled(1, 1, applied - h.dot(z))));
    z = new SimpleMatrix(Rk4.step(rules::rates, t, z.getDDRM().getData(), ts));
  }

  @Override
  public double control(double e, double t, Range limits) {
    SimpleMatrix gain = Rules.blend(rules.memberships(z.getDDRM().getData(), t), design.gains);
    split(xi.concatRows(z).plus(ts * (e - estimatedError()), gain));
    return limits.clamp(k.dot(xi) + h.dot(z));
  }

  private void split(SimpleMatrix state) {
    xi = state.rows(0, order);
    z = state.rows(order, SimpleMatrix.END);
  }

  @Override
  public double estimatedError() {
    return c0.dot(xi);
  }

  @Override
  public double[] state() {
    return xi.concatRows(z).getDDRM().getData();
  }

  @Override
  public void restore(double[] state) {
    split(new SimpleMatrix(state));
  }
}
