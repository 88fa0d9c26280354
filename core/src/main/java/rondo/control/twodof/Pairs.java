package rondo.control.twodof;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import rondo.config.InvalidKey;
import rondo.control.Context;
import rondo.control.Declaration;
import rondo.control.Port;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.model.ContinuousModel;
import rondo.model.Signal;

/** A square model's ports, where output i is paired with input i, and the bounds on its inputs. */
final class Pairs {

  final Declaration declaration;
  final int count;
  final List<Port> measurements;
  final List<Port> setpoints;
  final List<Port> disturbances;
  final List<Port> commands;

  /** What the model's inputs keep within. */
  final List<Range> bounds;

  private final List<Signal> outputs;

  /** Empty {@code floors} or {@code ceilings} leave that end at the range of the model and tag. */
  Pairs(
      Declaration declaration,
      ContinuousModel model,
      Context context,
      List<Double> floors,
      List<Double> ceilings) {
    this.declaration = declaration;
    outputs = model.outputs();
    count = outputs.size();
    List<Signal> inputs = model.inputs();
    InvalidKey.require(
        inputs.size() == count,
        "model",
        "this controller pairs each output with an input, but the model has %s outputs and %s inputs"
            .formatted(count, inputs.size()));
    measurements = declaration.ports(outputs, Port.Role.MEASUREMENT);
    setpoints =
        outputs.stream()
            .map(y -> declaration.port(y.name() + "Setpoint", y.unit(), Port.Role.SETPOINT))
            .toList();
    disturbances = declaration.ports(model.disturbances(), Port.Role.MEASUREMENT);
    commands = declaration.ports(inputs, Port.Role.OUTPUT);

    var ranges = new ArrayList<Range>();
    for (int i = 0; i < count; i++) {
      Signal input = inputs.get(i);
      Range tag = context.ranges().apply(input.name());
      double low = floors.isEmpty() ? tag.low() : oneEach(floors, "model_input_min")[i];
      double high = ceilings.isEmpty() ? tag.high() : oneEach(ceilings, "model_input_max")[i];
      InvalidKey.require(
          input.range().clamp(low) < input.range().clamp(high),
          !floors.isEmpty() ? "model_input_min" : !ceilings.isEmpty() ? "model_input_max" : "model",
          "leaves %s no room: it is bounded by %s and %s, and the model's range is %s"
              .formatted(input.name(), Numbers.exact(low), Numbers.exact(high), input.range()));
      ranges.add(new Range(input.range().clamp(low), input.range().clamp(high)));
    }
    bounds = List.copyOf(ranges);
  }

  /** The list under {@code key}, which must have a value for each pair. */
  double[] oneEach(List<Double> values, String key) {
    InvalidKey.require(
        values.size() == count,
        key,
        "expected a value for each of "
            + outputs.stream().map(Signal::name).collect(joining(", ")));
    return values.stream().mapToDouble(value -> value).toArray();
  }

  /** Whether a difference in output i is more than a sensor's noise: 0.2% of its range. */
  boolean isOff(int i, double difference) {
    return Math.abs(difference) > 0.002 * outputs.get(i).range().span();
  }
}
