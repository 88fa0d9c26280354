package rondo.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;

/**
 * Simulates a {@link TransferModel} from rest at its nominal values. Its signals are the inputs,
 * the disturbances, the outputs as measured, and the outputs as they truly are.
 */
final class TransferPlant extends BuiltInPlant {
  /**
   * How the plant differs from its model.
   *
   * @param disturbances the value of each that is not at its nominal one
   * @param bias added to an input, a disturbance or an output, and seen by no sensor as such
   * @param failed outputs whose sensor gives no number
   */
  private record Parameters(
      @Key(byDefault = "1") double gainFactor,
      @Key(byDefault = "1", above = 0, max = 100) double lagFactor,
      @Key(byDefault = "1", min = 0, max = 100) double delayFactor,
      @Key(byDefault = "1", min = 0) double noiseFactor,
      Map<String, Double> disturbances,
      Map<String, Double> bias,
      List<String> failed) {}

  private record Link(int cause, int output, Response response) {}

  private final TransferModel model;
  private final long seed;
  private final List<String> causes;
  private final List<TransferModel.Output> outputs;
  private final List<Link> links = new ArrayList<>();
  private final double[] values;
  private final double[] responses;
  private Parameters parameters;
  private long nowNs;

  TransferPlant(TransferModel model, Node node, long seed) {
    this.model = model;
    this.seed = seed;
    causes = model.causes();
    outputs = List.copyOf(model.outputs().values());
    signals.addAll(model.inputSignals());
    signals.addAll(model.disturbanceSignals());
    signals.addAll(model.outputSignals());
    model
        .outputSignals()
        .forEach(
            y ->
                signals.add(new Signal(y.name() + "True", y.unit(), Signal.Role.TRUTH, y.range())));
    values = causes.stream().mapToDouble(name -> model.cause(name).nominal()).toArray();
    responses = new double[outputs.size()];
    parameters = Records.read(node, Parameters.class);
    for (int i = 0; i < outputs.size(); i++) {
      for (int j = 0; j < causes.size(); j++) {
        Transfer transfer = model.channel(outputName(i), causes.get(j)).orElse(null);
        if (transfer != null) {
          links.add(
              new Link(
                  j,
                  i,
                  new Response(
                      transfer.stretched(parameters.lagFactor(), parameters.delayFactor()), 0)));
        }
      }
    }
    change(node);
  }

  private String outputName(int output) {
    return signals.get(causes.size() + output).name();
  }

  @Override
  public void advanceTo(long timeNs) {
    nowNs = timeNs;
    Arrays.fill(responses, 0);
    for (Link link : links) {
      String cause = causes.get(link.cause());
      double deviation = values[link.cause()] + bias(cause) - model.cause(cause).nominal();
      link.response().write(parameters.gainFactor() * deviation);
      responses[link.output()] += link.response().advanceTo(timeNs / 1e9);
    }
  }

  private double bias(String name) {
    return parameters.bias().getOrDefault(name, 0.0);
  }

  @Override
  public double read(int signal) {
    if (signal < causes.size()) {
      return values[signal];
    }
    int i = (signal - causes.size()) % outputs.size();
    TransferModel.Output output = outputs.get(i);
    double truth =
        output.nominal() + output.drift() * nowNs / 1e9 + responses[i] + bias(outputName(i));
    if (signals.get(signal).role() == Signal.Role.TRUTH) {
      return truth;
    }
    // The noise depends on the instant alone, not on how often the plant is read.
    long stream = new SplittableRandom(seed * TransferModel.MAX_SIGNALS + i).nextLong();
    double noise =
        parameters.noiseFactor()
            * output.noise()
            * new SplittableRandom(stream + nowNs).nextGaussian();
    return parameters.failed().contains(outputName(i)) ? Double.NaN : truth + noise;
  }

  @Override
  public void write(int signal, double value) {
    values[signal] = signals.get(signal).range().clamp(value);
  }

  @Override
  public void change(Node node) {
    Parameters next = Records.read(node, Parameters.class);
    InvalidKey.require(
        next.lagFactor() == parameters.lagFactor(), "lag_factor", "cannot change during a run");
    InvalidKey.require(
        next.delayFactor() == parameters.delayFactor(),
        "delay_factor",
        "cannot change during a run");
    var all = new ArrayList<>(causes);
    all.addAll(model.outputs().keySet());
    requireKnown("disturbances", next.disturbances().keySet(), model.disturbances().keySet());
    requireKnown("bias", next.bias().keySet(), all);
    requireKnown("failed", next.failed(), model.outputs().keySet());
    parameters = next;
    model
        .disturbances()
        .forEach(
            (name, d) ->
                values[causes.indexOf(name)] = next.disturbances().getOrDefault(name, d.nominal()));
  }

  private static void requireKnown(String key, Collection<String> names, Collection<String> known) {
    names.forEach(name -> InvalidKey.requireKnown(key, "signal", name, known));
  }
}
