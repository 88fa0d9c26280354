package rondo.control.mpc;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import rondo.control.Declaration;
import rondo.control.Diagnostic;
import rondo.control.Port;
import rondo.control.Scan;

/** The ports and diagnostics of {@code mpc}. Inputs and outputs are those of the process. */
final class MpcPorts {

  final List<Port> outputs;
  final List<Port> disturbances;
  final List<Port> inputs;
  final List<Port> held;
  final List<Diagnostic> predictions;
  final List<Diagnostic> targets;
  final List<Diagnostic> plans;
  final Diagnostic activity;
  final Diagnostic outputLost;
  final Diagnostic limitGivenUp;
  final Diagnostic iterations;
  private final Map<Integer, Port> setpoints = new HashMap<>();

  MpcPorts(
      Declaration declaration,
      Predictor.Signals model,
      List<MpcSettings.Output> settings,
      Horizon horizon,
      double periodSeconds) {
    activity = declaration.text("Activity");
    outputLost = declaration.flag("OutputLost");
    limitGivenUp = declaration.flag("LimitGivenUp");
    iterations = declaration.number("SolverIterations", "");
    outputs =
        declaration.ports(
            model.outputs(),
            settings.size() == 1 ? Port.Role.MEASUREMENT : Port.Role.OPTIONAL_MEASUREMENT);
    for (int i = 0; i < outputs.size(); i++) {
      if (settings.get(i).setpoint()) {
        setpoints.put(
            i,
            declaration.port(
                outputs.get(i).name() + "Setpoint", outputs.get(i).unit(), Port.Role.SETPOINT));
      }
    }
    disturbances = declaration.ports(model.disturbances(), Port.Role.MEASUREMENT);
    inputs = declaration.ports(model.inputs(), Port.Role.OUTPUT);
    held =
        inputs.stream()
            .map(u -> declaration.port(u.name() + "Held", "", Port.Role.AUXILIARY))
            .toList();
    double every = horizon.stride() * periodSeconds;
    predictions =
        outputs.stream()
            .map(
                y ->
                    declaration.prediction(
                        y.name() + "Prediction", y, every, every, horizon.points()))
            .toList();
    targets = outputs.stream().map(y -> declaration.number(y.name() + "Target", y.unit())).toList();
    plans =
        inputs.stream()
            .map(u -> declaration.prediction(u.name() + "Plan", u, 0, every, horizon.points()))
            .toList();
  }

  /** NaN for an output that has none. */
  double setpoint(Scan scan, int output) {
    Port port = setpoints.get(output);
    return port == null ? Double.NaN : scan.value(port);
  }
}
