package rondo.server.tools.identify;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.function.Function;
import rondo.identify.PidTuning;
import rondo.math.Range;
import rondo.model.Transfer;
import rondo.model.TransferModel;

/** Scenarios that try the controller of an {@link ExampleFolder}. */
final class ScenarioFile {
  private final ExampleFolder folder;
  private final TransferModel model;
  private final double settlingSeconds;

  ScenarioFile(ExampleFolder folder) {
    this.folder = folder;
    model = folder.model;
    settlingSeconds =
        folder.periodSeconds
            * 10
            * Math.max(2, Math.ceil(model.settlingSeconds() / folder.periodSeconds / 10));
  }

  String text() {
    String input = folder.pairs.get(0).input();
    return """
        # Run them all with: rondo simulate DIR --all --out out
        version: 1
        default: step
        scenarios:
          step:
            description: In Auto, the setpoints step. No offset remains.
            duration: %s
            set: {server.loops.mpc.start_mode: auto}
            events:
              - &step {at: %s, write: {%s}}
            expect: &settled
        %s
          step-gain-high:
            extends: step
            description: The plant's gains are 30 %% above the model's.
            set: {plant.parameters.gain_factor: 1.3}

          step-gain-low:
            extends: step
            description: The plant's gains are 30 %% below the model's.
            set: {plant.parameters.gain_factor: 0.7}

          load:
            extends: step
            description: An input acts differently from what is written, and nothing measures that.
            events:
              - {at: %s, plant: {bias: {%s: %s}}}

          shadow:
            description: The controller proposes moves toward new setpoints, and writes nothing.
            duration: %s
            events: [*step]
            expect:
              - {min: mpc.ActualMode, near: 2, tolerance: 0}
        %s
          shadow-then-auto:
            extends: shadow
            description: An operator watches the proposals, then requests Auto.
            duration: %s
            events: [*step, {at: %s, mode: {mpc: auto}}]
            expect: *settled
        """
        .formatted(
            after(6),
            after(0.1),
            folder.pairs.stream()
                .map(pair -> pair.output() + "Setpoint: " + stepped(pair.output()))
                .collect(joining(", ")),
            each(
                pair ->
                    "      - {mean: %1$s - %1$sSetpoint, from: %2$s, near: 0, tolerance: %3$s}\n"
                        .formatted(
                            pair.output(), after(5.5), Text.digits(tolerance(pair.output()), 1))),
            after(0.1),
            input,
            Text.digits(-move(input) / 2, 2),
            after(1),
            each(pair -> "      - {span: " + pair.input() + ", at_most: 0}\n"),
            after(6),
            after(0.2));
  }

  private String each(Function<PidTuning, String> line) {
    return folder.pairs.stream().map(line).collect(joining());
  }

  private String after(double settlingTimes) {
    return Text.duration(settlingTimes * settlingSeconds);
  }

  /**
   * A quarter of the way to the farther end of an input's range, which weaker gains still allow.
   */
  private double move(String input) {
    Range range = model.cause(input).range();
    double nominal = model.cause(input).nominal();
    return ((range.high() - nominal >= nominal - range.low() ? range.high() : range.low())
            - nominal)
        / 4;
  }

  /**
   * What those moves lead to. An integrator would never stop, so then it is a small share of the
   * range.
   */
  private double step(String output) {
    if (model.channels().values().stream()
        .flatMap(row -> row.values().stream())
        .anyMatch(Transfer::integrating)) {
      return output(output).range().span() / 50;
    }
    return model.inputs().keySet().stream()
        .mapToDouble(
            input -> move(input) * model.channel(output, input).map(Transfer::gain).orElse(0.0))
        .sum();
  }

  private String stepped(String name) {
    double grain = Math.pow(10, Math.floor(Math.log10(tolerance(name))));
    return Text.digits(output(name).nominal() + grain * Math.rint(step(name) / grain), 12);
  }

  private double tolerance(String output) {
    return Math.max(Math.abs(step(output)), output(output).range().span() / 50) / 100;
  }

  private TransferModel.Output output(String name) {
    return requireNonNull(model.outputs().get(name));
  }
}
