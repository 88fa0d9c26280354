package rondo.server.tools.identify;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import rondo.identify.Identification;
import rondo.identify.PidTuning;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.model.Signal;
import rondo.model.TransferModel;

/** The four files of an example that puts {@code mpc} on an identified model. */
public final class ExampleFolder {
  private static final double[] ROUND_PERIODS = {
    0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1800, 3600,
    14_400, 86_400
  };

  final TransferModel model;
  final double periodSeconds;

  /** An input for each output that can have a setpoint. */
  final List<PidTuning> pairs;

  private final List<String> warnings;

  public ExampleFolder(Identification identification) {
    model = identification.model();
    warnings = identification.warnings();
    periodSeconds = period(identification.test().stepSeconds());
    pairs = PidTuning.suggest(model, periodSeconds);
  }

  /** About 15 samples to the fastest response, but no finer than the test, nor needlessly many. */
  private double period(double testStepSeconds) {
    double fastest =
        model.outputs().keySet().stream()
            .flatMap(output -> model.mainChannels(output).stream())
            .mapToDouble(
                g ->
                    g.delaySeconds() + (g.damping() == null ? g.totalLagSeconds() : g.lagSeconds()))
            .min()
            .orElse(0);
    double most =
        1.05 * Math.max(testStepSeconds, Math.max(fastest / 15, model.settlingSeconds() / 400));
    return DoubleStream.of(ROUND_PERIODS)
        .filter(period -> period <= most)
        .max()
        .orElse(ROUND_PERIODS[0]);
  }

  /** Writes the files. Any that it would change is first renamed, and is in the list given back. */
  public List<Path> write(Path directory) throws IOException {
    var kept = new ArrayList<Path>();
    replace(directory.resolve("model.yaml"), modelFile(), kept);
    replace(directory.resolve("server.yaml"), serverFile(), kept);
    replace(directory.resolve("plant.yaml"), plantFile(), kept);
    replace(directory.resolve("scenarios.yaml"), new ScenarioFile(this).text(), kept);
    return kept;
  }

  private static void replace(Path file, String text, List<Path> kept) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    if (Files.isRegularFile(file) && !Arrays.equals(Files.readAllBytes(file), bytes)) {
      int number = 1;
      while (Files.exists(Path.of(file + "." + number))) {
        number++;
      }
      kept.add(Files.move(file, Path.of(file + "." + number)));
    }
    Files.write(file, bytes);
  }

  private String modelFile() {
    var text =
        new StringBuilder(
            "# Fitted by rondo identify. docs/simulate/identify.md explains this file.\n");
    warnings.forEach(warning -> text.append("# Warning: ").append(warning).append(".\n"));
    text.append(
        "version: 1\n\n# The nominal values are a steady state, at the test's mean inputs.\n");
    for (String section : List.of("inputs", "disturbances")) {
      var signals = section.equals("inputs") ? model.inputs() : model.disturbances();
      text.append(signals.isEmpty() ? "" : section + ":\n");
      signals.forEach(
          (name, u) ->
              text.append(
                  "  %s: {%s, nominal: %s}\n"
                      .formatted(
                          name, unitAndRange(u.unit(), u.range()), Numbers.exact(u.nominal()))));
    }
    text.append("outputs:\n");
    model
        .outputs()
        .forEach(
            (name, y) ->
                text.append(
                    "  %s: {%s, nominal: %s, noise: %s%s}\n"
                        .formatted(
                            name,
                            unitAndRange(y.unit(), y.range()),
                            Numbers.exact(y.nominal()),
                            Text.digits(y.noise(), 2),
                            y.drift() == 0 ? "" : ", drift: " + Text.digits(y.drift(), 4))));
    text.append("\nchannels:\n");
    model
        .channels()
        .forEach(
            (output, row) -> {
              text.append("  ").append(output).append(":\n");
              row.forEach(
                  (cause, g) -> text.append("    %s: {%s}\n".formatted(cause, Text.keys(g))));
            });
    return text.toString();
  }

  private static String unitAndRange(String unit, Range range) {
    return (unit.isEmpty() ? "" : "unit: " + Text.quoted(unit) + ", ")
        + "range: "
        + Text.range(range);
  }

  /** A line for each signal and its register: outputs and disturbances to read, inputs to write. */
  private String registers(BiFunction<Signal, String, String> keys) {
    var read = new ArrayList<>(model.outputSignals());
    read.addAll(model.disturbanceSignals());
    var text = new StringBuilder();
    for (List<Signal> table : List.of(read, model.inputSignals())) {
      for (int i = 0; i < table.size(); i++) {
        Signal signal = table.get(i);
        String place = (signal.role() == Signal.Role.MANIPULATED ? "holding:" : "input:") + 2 * i;
        text.append(
            "  %s: {%s}\n"
                .formatted(
                    signal.name(),
                    keys.apply(signal, "address: \"" + place + "\", type: float32")));
      }
    }
    return text.toString();
  }

  boolean hasSetpoint(String output) {
    return pairs.stream().anyMatch(pair -> pair.output().equals(output));
  }

  private String serverFile() {
    var setpoints = new StringBuilder();
    var outputs = new StringBuilder();
    model
        .outputs()
        .forEach(
            (name, y) -> {
              if (hasSetpoint(name)) {
                setpoints.append(
                    "  %sSetpoint: {%s, initial: %s}\n"
                        .formatted(
                            name, unitAndRange(y.unit(), y.range()), Numbers.exact(y.nominal())));
                outputs.append("        %s: {weight: 1}\n".formatted(name));
              } else {
                outputs.append(
                    "        %s: {setpoint: false, low: %s, high: %s}   # no input is left for a setpoint; narrow this zone\n"
                        .formatted(
                            name, Numbers.exact(y.range().low()), Numbers.exact(y.range().high())));
              }
            });
    return """
        # Made by rondo identify. Before you take it to the plant, set the device and the addresses, check every
        # range and setpoint, and give each input a rate_limit and a fail_safe. Inputs range as far as they were tested.
        version: 1
        opcua: {bind: 127.0.0.1, port: 4840}
        web: {bind: 127.0.0.1, port: 8080}
        security: {anonymous: read}

        devices:
          plc: {driver: modbus, host: 127.0.0.1, port: 5020, unit_id: 1, scan: %s, timeout: 500ms}

        tags:
        %s%s
        loops:
          mpc:
            period: %s
            start_mode: shadow
            on_shed: hold   # a test cannot tell which values are safe
            controller:     # docs/controllers/mpc.md lists the other keys
              type: mpc
              model: model.yaml
              inputs:       # a larger move_weight is gentler
        %s      outputs:
        %s"""
        .formatted(
            Text.duration(Math.min(0.1, periodSeconds / 2)),
            registers(
                (signal, register) ->
                    "device: plc, "
                        + register
                        + ", "
                        + unitAndRange(signal.unit(), signal.range())),
            setpoints,
            Text.duration(periodSeconds),
            model.inputs().keySet().stream()
                .map(name -> "        " + name + ": {move_weight: 1}\n")
                .collect(joining()),
            outputs);
  }

  private String plantFile() {
    return """
        # The identified model as a simulated plant. The controller is told of none of these parameters.
        version: 1
        model: model.yaml
        modbus: {bind: 127.0.0.1, port: 5020, unit_id: 1}

        registers:
        %s
        parameters:
          gain_factor: 1    # multiplies every gain: try --set plant.parameters.gain_factor=1.3
          lag_factor: 1
          delay_factor: 1
          noise_factor: 0   # 1 is the noise that the test had
        """
        .formatted(registers((signal, register) -> register));
  }
}
