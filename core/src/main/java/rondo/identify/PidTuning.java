package rondo.identify;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.ejml.simple.SimpleMatrix;
import rondo.model.Transfer;
import rondo.model.TransferModel;

/**
 * A single loop's tuning in the standard form, by Skogestad's rules ("Simple analytic rules for
 * model reduction and PID controller tuning", J. Process Control 13 (2003) 291–309). In series
 * form,
 *
 * <pre>Kc = τ₁ / (K (τc + θ))     τI = min(τ₁, 4 (τc + θ))     τD = τ₂</pre>
 *
 * @param closedLoopSeconds τc: the delay, but no less than a quarter of the lags
 * @param relativeGain of the pair; near 1 if other loops do not disturb it
 */
public record PidTuning(
    String output,
    String input,
    double gain,
    double integralSeconds,
    double derivativeSeconds,
    double closedLoopSeconds,
    double relativeGain) {

  /** Pairs outputs with inputs by their relative gains, nearest to 1 first, and tunes each pair. */
  public static List<PidTuning> suggest(TransferModel model, double periodSeconds) {
    List<String> outputs = List.copyOf(model.outputs().keySet());
    List<String> inputs = List.copyOf(model.inputs().keySet());
    SimpleMatrix relative = relativeGains(model, outputs, inputs, periodSeconds);
    var pairs = new ArrayList<PidTuning>();
    for (int i = 0; i < outputs.size(); i++) {
      for (int j = 0; j < inputs.size(); j++) {
        Transfer transfer = model.channel(outputs.get(i), inputs.get(j)).orElse(null);
        if (transfer != null && relative.get(i, j) > 0) {
          pairs.add(
              tune(outputs.get(i), inputs.get(j), transfer, periodSeconds, relative.get(i, j)));
        }
      }
    }
    pairs.sort(Comparator.comparingDouble(pair -> Math.abs(Math.log(pair.relativeGain))));
    // An output that integrates would run away, so it chooses first.
    pairs.sort(
        Comparator.comparing(
            pair -> !model.channel(pair.output, pair.input).orElseThrow().integrating()));
    var chosen = new ArrayList<PidTuning>();
    for (PidTuning pair : pairs) {
      if (chosen.stream()
          .noneMatch(other -> other.output.equals(pair.output) || other.input.equals(pair.input))) {
        chosen.add(pair);
      }
    }
    chosen.sort(Comparator.comparingInt(pair -> outputs.indexOf(pair.output)));
    return chosen;
  }

  /** Bristol's G ∘ (G⁺)', from the responses once they have settled. */
  private static SimpleMatrix relativeGains(
      TransferModel model, List<String> outputs, List<String> inputs, double periodSeconds) {
    double late = 10 * (model.settlingSeconds() + periodSeconds);
    var gains = new SimpleMatrix(outputs.size(), inputs.size());
    for (int i = 0; i < outputs.size(); i++) {
      var row = new SimpleMatrix(1, inputs.size());
      for (int j = 0; j < inputs.size(); j++) {
        double span = model.cause(inputs.get(j)).range().span();
        row.set(
            j,
            model
                .channel(outputs.get(i), inputs.get(j))
                .map(g -> span * g.stepResponse(late))
                .orElse(0.0));
      }
      gains.insertIntoThis(i, 0, row.divide(Math.max(Double.MIN_NORMAL, row.normF())));
    }
    return gains.elementMult(gains.pseudoInverse().transpose());
  }

  private static PidTuning tune(
      String output, String input, Transfer g, double periodSeconds, double relativeGain) {
    double delay = g.delaySeconds() + periodSeconds / 2;
    double closedLoop = Math.max(Math.max(delay, periodSeconds), g.totalLagSeconds() / 4);
    double span = closedLoop + delay;
    if (g.damping() != null) {
      // The controller's zeros cancel the complex poles.
      double lag = g.totalLagSeconds();
      return new PidTuning(
          output,
          input,
          lag / (g.gain() * span),
          lag,
          g.lagProduct() / lag,
          closedLoop,
          relativeGain);
    }
    double lag = Math.max(g.lagSeconds(), periodSeconds / 2);
    double gain = (g.integrating() ? 1 : lag) / (g.gain() * span);
    double integral = g.integrating() ? 4 * span : Math.min(lag, 4 * span);
    double derivative = g.integrating() ? g.lagSeconds() : g.secondLagSeconds();
    double f = 1 + derivative / integral;
    return new PidTuning(
        output, input, gain * f, integral * f, derivative / f, closedLoop, relativeGain);
  }
}
