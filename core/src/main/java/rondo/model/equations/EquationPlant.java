package rondo.model.equations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.expression.Program;
import rondo.model.BuiltInPlant;
import rondo.model.Signal;

/**
 * A model file as the simulator runs it, with what no controller is told: a bias on each input,
 * noise on parameters, and noise on sensors.
 */
final class EquationPlant extends BuiltInPlant {
  /** Ends the name of an output's value without sensor noise. */
  static final String TRUE = "True";

  /** The integrator's limit on steps then applies to a stretch of this length. */
  private static final long MAX_STRETCH_NS = 10_000_000_000L;

  /**
   * The simulator's own keys in {@code parameters}.
   *
   * @param noiseAmplitude after each hold, a noisy parameter is nominal × (1 + this × U(−1, 1))
   * @param sensorNoise the standard deviation for each output
   */
  record Keys(
      Map<String, Double> initialState,
      List<String> noisyParameters,
      @Key(byDefault = "0", min = 0, max = 1) double noiseAmplitude,
      @Key(byDefault = "1", unit = "s", min = 1e-3, max = 1e8) double noiseHoldSeconds,
      @Key(min = 0) Map<String, Double> sensorNoise) {
    static final List<String> NAMES =
        List.of(
            "initial_state", "noisy_parameters", "noise_amplitude", "noise_hold", "sensor_noise");

    Keys {
      InvalidKey.require(
          noiseAmplitude == 0 || !noisyParameters.isEmpty(),
          "noise_amplitude",
          "acts on nothing; list some parameters under noisy_parameters");
    }
  }

  /** All that follows from one set of parameters. */
  private static final class Setup {
    final Keys keys;
    final double[] biases;
    final double[] sensorDeviations;
    final double[] start;
    final Integrator integrator;
    final Program h;

    Setup(EquationProcess process, Node parameters) {
      ModelFile file = process.file;
      var others = new ArrayList<>(file.parameters().keySet());
      others.addAll(file.biasKeys());
      others.addAll(file.disturbances().keySet());
      keys = Records.read(parameters, Keys.class, others);
      keys.noisyParameters()
          .forEach(
              name ->
                  InvalidKey.requireKnown(
                      "noisy_parameters", "parameter", name, file.parameters().keySet()));
      keys.sensorNoise()
          .keySet()
          .forEach(
              name ->
                  InvalidKey.requireKnown("sensor_noise", "output", name, file.outputs().keySet()));
      biases =
          file.biasKeys().stream().mapToDouble(key -> number(parameters.get(key), 0)).toArray();
      sensorDeviations =
          file.outputs().keySet().stream()
              .mapToDouble(name -> keys.sensorNoise().getOrDefault(name, 0.0))
              .toArray();
      Equations equations = process.equations(parameters, keys.noisyParameters());
      start = process.start(equations, process.initialState(keys.initialState()));
      int i = file.states().size() + file.inputs().size();
      for (String name : file.disturbances().keySet()) {
        start[i] = number(parameters.get(name), start[i]);
        i++;
      }
      integrator = equations.integrator(equations.arguments, equations.f);
      h = equations.graph.compile(equations.arguments, equations.h);
    }
  }

  private final EquationProcess process;
  private final List<DoubleSupplier> readers = new ArrayList<>();
  private final int n;
  private final double[] written;
  private final double[] y;
  private final double[] sensorDraws;
  // Separate streams, so that sensor noise leaves the parameters' noise as it was.
  private final SplittableRandom parameterRandom;
  private final SplittableRandom sensorRandom;

  private Setup setup;

  /** The equations' arguments: states, inputs with their bias, disturbances, noisy parameters. */
  private double[] z;

  private double[] parameterDraws;
  private long nowNs;
  private long nextDrawNs;

  EquationPlant(EquationProcess process, Node parameters, long seed) {
    this.process = process;
    ModelFile file = process.file;
    setup = new Setup(process, parameters);
    z = setup.start.clone();
    n = file.states().size();
    written = ModelFile.initial(file.inputs());
    y = new double[file.outputs().size()];
    sensorDraws = new double[y.length];
    parameterDraws = new double[setup.keys.noisyParameters().size()];
    parameterRandom = new SplittableRandom(seed);
    sensorRandom = parameterRandom.split();

    List<Signal> outputs = file.outputSignals();
    offer(ModelFile.signals(file.inputs(), Signal.Role.MANIPULATED), i -> written[i]);
    offer(outputs, i -> y[i] + setup.sensorDeviations[i] * sensorDraws[i]);
    offer(
        ModelFile.signals(file.disturbances(), Signal.Role.MEASURED),
        i -> z[n + written.length + i]);
    offer(ModelFile.signals(file.states(), Signal.Role.TRUTH), i -> z[i]);
    offer(
        outputs.stream()
            .map(one -> new Signal(one.name() + TRUE, one.unit(), Signal.Role.TRUTH, one.range()))
            .toList(),
        i -> y[i]);
    setup.h.evaluate(z, y);
  }

  /** Adds signals, but for a state that is already there as an output. */
  private void offer(List<Signal> group, IntToDoubleFunction reader) {
    for (int i = 0; i < group.size(); i++) {
      int place = i;
      if (signals.stream().noneMatch(other -> other.name().equals(group.get(place).name()))) {
        signals.add(group.get(i));
        readers.add(() -> reader.applyAsDouble(place));
      }
    }
  }

  private static double number(Node node, double byDefault) {
    return node.isBlank() ? byDefault : Records.read(node, Double.class);
  }

  @Override
  public void advanceTo(long timeNs) {
    if (timeNs <= nowNs) {
      return;
    }
    for (int i = 0; i < written.length; i++) {
      // No bias makes a flow run backwards.
      double floor = signals.get(i).range().low() >= 0 ? 0 : Double.NEGATIVE_INFINITY;
      z[n + i] = Math.max(floor, written[i] + setup.biases[i]);
    }
    while (nowNs < timeNs) {
      long endNs = Math.min(Math.min(timeNs, nowNs + MAX_STRETCH_NS), perturbParameters());
      setup.integrator.advance(z, (endNs - nowNs) / 1e9);
      nowNs = endNs;
    }
    setup.h.evaluate(z, y);
    Arrays.setAll(sensorDraws, i -> sensorRandom.nextGaussian());
  }

  /** Gives the noisy parameters their present values, and says until when those hold. */
  private long perturbParameters() {
    double amplitude = setup.keys.noiseAmplitude();
    if (amplitude == 0) {
      return Long.MAX_VALUE;
    }
    if (nowNs >= nextDrawNs) {
      Arrays.setAll(parameterDraws, i -> parameterRandom.nextDouble(-1, 1));
      nextDrawNs = nowNs + Math.round(setup.keys.noiseHoldSeconds() * 1e9);
    }
    int first = z.length - parameterDraws.length;
    for (int i = 0; i < parameterDraws.length; i++) {
      z[first + i] = setup.start[first + i] * (1 + amplitude * parameterDraws[i]);
    }
    return nextDrawNs;
  }

  @Override
  public double read(int signal) {
    return readers.get(signal).getAsDouble();
  }

  @Override
  public void write(int signal, double value) {
    written[signal] = signals.get(signal).range().clamp(value);
  }

  @Override
  public void change(Node parameters) {
    var next = new Setup(process, parameters);
    InvalidKey.require(
        next.keys.initialState().equals(setup.keys.initialState()),
        "initial_state",
        "cannot change during a run; set it from the start instead");
    double[] state = z;
    setup = next;
    z = next.start.clone();
    System.arraycopy(state, 0, z, 0, n);
    parameterDraws = Arrays.copyOf(parameterDraws, next.keys.noisyParameters().size());
    setup.h.evaluate(z, y);
  }
}
