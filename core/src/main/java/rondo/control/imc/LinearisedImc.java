package rondo.control.imc;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import rondo.config.InvalidKey;
import rondo.config.Suggestions;
import rondo.control.BuiltInController;
import rondo.control.BySignal;
import rondo.control.Diagnostic;
import rondo.control.Port;
import rondo.control.SampleCounter;
import rondo.control.SavedState;
import rondo.control.Scan;
import rondo.control.imc.DeviationModel.Prediction;
import rondo.control.imc.ImcSettings.Input;
import rondo.control.imc.ImcSettings.Limit;
import rondo.math.ExteriorPenalty;
import rondo.model.SampledModel;
import rondo.model.Signal;

/**
 * Keeps predicted outputs within limits, with inputs as near their ideal as that allows. One input
 * u is held over the whole horizon, and the prediction is corrected by the internal-model bias e =
 * measured y − ym:
 *
 * <pre>ŷ(j) = free(j) + S(j) (u − u0) + e</pre>
 *
 * Dufour and Touré, "Multivariable model predictive control of a catalytic reverse flow reactor"
 * (2004), section 3 and eq. 21.
 */
final class LinearisedImc extends BuiltInController<ImcSettings> {
  private static final int STATE_VERSION = 1;

  /**
   * A limit's port, the model output that it bounds, and where that output's prediction is shown.
   */
  private record Bound(Port port, int output, Diagnostic predicted) {}

  private final SampledModel model;
  private final DeviationModel deviation;
  private final SampleCounter samples;
  private final double[] u0;

  private final List<Port> sensors;
  private final List<Port> counter;
  private final List<Port> disturbances;
  private final List<Bound> bounds = new ArrayList<>();
  private final List<Port> outputs;
  private final List<Diagnostic> biases;
  private final Diagnostic iterations = declaration.number("SolverIterations", "");

  private double[] bias;
  private double[] lastDisturbance;

  LinearisedImc(ImcSettings settings, SampledModel model) {
    super(settings);
    this.model = model;
    u0 = inputs().stream().mapToDouble(Input::nominal).toArray();
    lastDisturbance =
        BySignal.inOrder(settings.disturbances(), "disturbances", model.disturbances()).stream()
            .mapToDouble(d -> d)
            .toArray();
    deviation = new DeviationModel(model, u0, lastDisturbance, settings.horizon());
    samples = new SampleCounter(settings.horizon());
    bias = new double[model.outputs().size()];

    sensors = declaration.ports(model.sensors(), Port.Role.MEASUREMENT);
    counter = declaration.ports(model.counter().stream().toList(), Port.Role.MEASUREMENT);
    settings.limits().forEach((name, limit) -> bounds.add(declare(name, limit)));
    disturbances = declaration.ports(model.disturbances(), Port.Role.SETPOINT);
    outputs = declaration.ports(model.inputs(), Port.Role.OUTPUT);
    biases =
        model.outputs().stream().map(y -> declaration.number(y.name() + "Bias", y.unit())).toList();
  }

  private Bound declare(String name, Limit limit) {
    List<String> names = model.outputs().stream().map(Signal::name).toList();
    int output = names.indexOf(limit.output());
    InvalidKey.require(
        output >= 0,
        "limits." + name + ".output",
        Suggestions.unknown("output", limit.output(), names));
    Port port = declaration.port(name, model.outputs().get(output).unit(), Port.Role.SETPOINT);
    double h = model.sampleSeconds();
    return new Bound(
        port, output, declaration.prediction(name + "Prediction", port, h, h, settings.horizon()));
  }

  private List<Input> inputs() {
    return BySignal.inOrder(settings.inputs(), "inputs", model.inputs());
  }

  @Override
  public void track(Scan scan) {
    follow(scan);
  }

  @Override
  public void step(Scan scan) {
    if (!follow(scan)) {
      return;
    }
    Prediction prediction = deviation.predict(lastDisturbance);
    double[] u = optimise(scan, prediction);
    for (int i = 0; i < u.length; i++) {
      scan.set(outputs.get(i), u[i]);
    }
    for (Bound bound : bounds) {
      double[] y = new double[settings.horizon()];
      Arrays.setAll(y, j -> predicted(prediction, j, bound.output(), u));
      scan.report(bound.predicted(), y);
    }
  }

  /**
   * Brings the model up to the plant with the inputs really applied, and updates the bias. False on
   * joining a plant that is under way: there is no bias yet, so the outputs stay for one sample.
   */
  private boolean follow(Scan scan) {
    double count = counter.isEmpty() ? countByClock(scan) : scan.value(counter.get(0));
    int passed = samples.advance(count);
    if (passed == SampleCounter.UNKNOWN) {
      double[] start = model.initialState();
      deviation.restart(start, new double[start.length]);
      Arrays.fill(bias, 0);
    }
    double[] measured = model.measure(scan.values(sensors));
    for (int k = 0; k < passed; k++) {
      double[] modelled = deviation.advance(scan.values(outputs), lastDisturbance);
      Arrays.setAll(bias, i -> measured[i] - modelled[i]);
    }
    lastDisturbance = scan.values(disturbances);
    for (int i = 0; i < bias.length; i++) {
      scan.report(biases.get(i), bias[i]);
    }
    return passed != SampleCounter.UNKNOWN || (count == 0 && !counter.isEmpty());
  }

  private double countByClock(Scan scan) {
    return Double.isNaN(samples.last())
        ? 0
        : samples.last() + Math.rint(scan.elapsedSeconds() / model.sampleSeconds());
  }

  /** Solves in the scaled inputs v = u / scale. */
  private double[] optimise(Scan scan, Prediction prediction) {
    List<Input> inputs = inputs();
    int n = inputs.size();
    double[] scale = inputs.stream().mapToDouble(Input::scale).toArray();
    double[] v0 = new double[n];
    double[] low = new double[n];
    double[] high = new double[n];
    for (int i = 0; i < n; i++) {
      Double fixed = inputs.get(i).fixed();
      v0[i] = u0[i] / scale[i];
      low[i] = (fixed != null ? fixed : scan.lowest(outputs.get(i))) / scale[i];
      high[i] = (fixed != null ? fixed : scan.highest(outputs.get(i))) / scale[i];
    }
    var problem =
        new ExteriorPenalty(
            inputs.stream().mapToDouble(input -> input.ideal() / input.scale()).toArray());
    for (Bound bound : bounds) {
      Limit limit = requireNonNull(settings.limits().get(bound.port().name()));
      double level = scan.value(bound.port());
      // g(j) = √(weight / samples) (ŷ(j) − limit) / scale
      double factor =
          (limit.stay() == ImcSettings.Side.BELOW ? 1 : -1)
              * Math.sqrt(limit.weight() / (limit.to() - limit.from() + 1))
              / Objects.requireNonNullElse(limit.scale(), level == 0 ? 1 : Math.abs(level));
      for (int j = limit.from() - 1; j < limit.to(); j++) {
        double[][] response = prediction.stepResponse[j];
        double[] slope = new double[n];
        Arrays.setAll(slope, i -> factor * response[i][bound.output()] * scale[i]);
        problem.addLimit(
            factor * (predicted(prediction, j, bound.output(), u0) - level), slope, v0);
      }
    }
    double[] v = problem.solve(low, high);
    scan.report(iterations, problem.iterations());
    return IntStream.range(0, n).mapToDouble(i -> v[i] * scale[i]).toArray();
  }

  private double predicted(Prediction prediction, int j, int output, double[] u) {
    double y = prediction.free[j][output] + bias[output];
    for (int i = 0; i < u.length; i++) {
      y += prediction.stepResponse[j][i][output] * (u[i] - u0[i]);
    }
    return y;
  }

  @Override
  public void restart() {
    samples.reset(Double.NaN);
  }

  @Override
  public Optional<SavedState> save() {
    return Optional.of(
        new SavedState(
            STATE_VERSION,
            Map.of(
                "x0",
                deviation.nominalState(),
                "dx",
                deviation.deviation(),
                "bias",
                bias,
                "d",
                lastDisturbance,
                "count",
                new double[] {samples.last()})));
  }

  @Override
  public void restore(SavedState state) {
    state.requireVersion(STATE_VERSION);
    int size = deviation.deviation().length;
    double[] x0 = state.array("x0", size);
    double[] dx = state.array("dx", size);
    double[] savedBias = state.array("bias", bias.length);
    double[] d = state.array("d", lastDisturbance.length);
    samples.reset(state.array("count", 1)[0]);
    deviation.restart(x0, dx);
    bias = savedBias;
    lastDisturbance = d;
  }
}
