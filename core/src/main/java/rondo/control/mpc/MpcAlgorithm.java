package rondo.control.mpc;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Records;
import rondo.control.BuiltInAlgorithm;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.math.Range;
import rondo.model.ContinuousModel;
import rondo.model.ProcessType;
import rondo.model.Processes;
import rondo.model.SampledModel;
import rondo.model.Signal;
import rondo.model.TransferModel;

/** Controller type {@code mpc}. */
public final class MpcAlgorithm extends BuiltInAlgorithm<MpcSettings> {
  public MpcAlgorithm() {
    super("mpc", MpcSettings.class);
  }

  @Override
  public Controller<MpcSettings> create(MpcSettings given, Context context) {
    Predictor predictor = predictor(given, context);
    double period = context.periodSeconds();
    Horizon horizon = Horizon.of(given, predictor.settlingSeconds(), period);
    if (predictor.settlingSeconds() > 2 * horizon.samples() * period) {
      context.warn(
          "the horizon is under half the time that the model takes to settle; lengthen it, or the period");
    }
    double estimatorSeconds =
        Math.max(
            predictor.delaySeconds(), period * Math.max(2, Math.round(horizon.settling() / 15.0)));
    var settings =
        new MpcSettings(
            given.model(),
            given.parameters(),
            given.horizon(),
            given.moves(),
            given.blocks(),
            requireNonNullElse(
                given.estimatorTime(), Duration.ofMillis(Math.round(1e3 * estimatorSeconds))),
            inputs(given, predictor.signals().inputs(), context),
            named(
                "outputs",
                given.outputs(),
                predictor.signals().outputs(),
                MpcSettings.Output.class));
    return new Mpc(settings, predictor, horizon, Scales.of(predictor, horizon, context), period);
  }

  private static Predictor predictor(MpcSettings settings, Context context) {
    ProcessType process = Processes.find(settings.model(), context.directory());
    Optional<TransferModel> channels =
        Faults.placed(
            settings.parameters(), () -> process.model(TransferModel.class, settings.parameters()));
    if (channels.isPresent()) {
      return new TransferPredictor(channels.get(), context.periodSeconds());
    }
    Optional<ContinuousModel> equations =
        Faults.placed(
            settings.parameters(),
            () -> process.model(ContinuousModel.class, settings.parameters()));
    if (equations.isPresent()) {
      ContinuousModel model = equations.get();
      return new LinearisingPredictor(
          model.sampled(context.periodSeconds()),
          model.states().stream().map(Signal::range).toList(),
          model.initialInputs(),
          model.initialDisturbances());
    }
    SampledModel model = context.model(SampledModel.class, settings.model(), settings.parameters());
    InvalidKey.require(
        model.sensors().equals(model.outputs()),
        "model",
        "mpc needs a model whose outputs are measured directly");
    context.requirePeriod(model.sampleSeconds());
    return new LinearisingPredictor(
        model,
        Collections.nCopies(model.initialState().length, Range.ANY),
        middle(model.inputs()),
        middle(model.disturbances()));
  }

  private static double[] middle(List<Signal> signals) {
    return signals.stream()
        .map(Signal::range)
        .mapToDouble(range -> range.isFinite() ? range.low() + range.span() / 2 : range.clamp(0))
        .toArray();
  }

  /** Limits that are left out become the tag's, or else the model's, so that they can be tuned. */
  private static Map<String, MpcSettings.Input> inputs(
      MpcSettings given, List<Signal> signals, Context context) {
    Map<String, MpcSettings.Input> inputs =
        named("inputs", given.inputs(), signals, MpcSettings.Input.class);
    for (Signal signal : signals) {
      Range tag = context.ranges().apply(signal.name());
      Range range = tag.isFinite() ? tag : signal.range();
      MpcSettings.Input u = Objects.requireNonNull(inputs.get(signal.name()));
      double low = requireNonNullElse(u.low(), range.low());
      double high = requireNonNullElse(u.high(), range.high());
      InvalidKey.require(
          low <= high && low <= tag.high() && high >= tag.low(),
          "inputs." + signal.name(),
          "its limits lie outside its range, " + range);
      inputs.put(
          signal.name(),
          new MpcSettings.Input(
              u.enabled(),
              u.moveWeight(),
              Double.isFinite(low) ? low : null,
              Double.isFinite(high) ? high : null,
              u.rateLimit(),
              u.ideal()));
    }
    return inputs;
  }

  /** An entry for each signal, in their order. */
  private static <T> Map<String, T> named(
      String key, Map<String, T> given, List<Signal> signals, Class<T> type) {
    var all = new LinkedHashMap<String, T>();
    T defaults = Records.read("{}", type);
    signals.forEach(signal -> all.put(signal.name(), given.getOrDefault(signal.name(), defaults)));
    for (String name : given.keySet()) {
      InvalidKey.requireKnown(key + "." + name, "signal", name, all.keySet());
    }
    return all;
  }
}
