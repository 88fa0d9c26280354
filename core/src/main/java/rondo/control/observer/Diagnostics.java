package rondo.control.observer;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import rondo.control.Declaration;
import rondo.control.Diagnostic;
import rondo.control.Port;
import rondo.control.Scan;
import rondo.model.ObservedModel;
import rondo.model.Signal;

/** The diagnostics of {@link ObserverMpc}. */
final class Diagnostics {
  private final int sensors;
  private final List<Diagnostic> unknowns;
  private final List<Diagnostic> hidden;
  private final Diagnostic profile;
  private final List<Diagnostic> plans;

  /** With the output that each shows. */
  private final Map<Diagnostic, Integer> predictions = new LinkedHashMap<>();

  private final Diagnostic activity;
  private final Diagnostic sensorLost;
  private final Diagnostic lostSensors;
  private final Diagnostic iterations;

  Diagnostics(
      Declaration declaration,
      ObservedModel model,
      List<SoftLimit> limits,
      List<Port> outputs,
      int horizon) {
    sensors = model.sensors().size();
    unknowns = estimates(declaration, model.unknowns());
    hidden = estimates(declaration, model.hiddenOutputs());
    Signal quantity = model.profile();
    profile =
        declaration.profile(quantity.name() + "Profile", quantity.unit(), model.positions(), "m");
    double h = model.sampleSeconds();
    var shown = new LinkedHashMap<Port, Integer>();
    limits.forEach(limit -> shown.put(limit.port, limit.output));
    shown.forEach(
        (port, output) ->
            predictions.put(
                declaration.prediction(port.name() + "Prediction", port, h, h, horizon), output));
    plans =
        outputs.stream()
            .map(port -> declaration.prediction(port.name() + "Plan", port, 0, h, horizon))
            .toList();
    activity = declaration.text("Activity");
    sensorLost = declaration.flag("SensorLost");
    lostSensors = declaration.text("LostSensors");
    iterations = declaration.number("SolverIterations", "");
  }

  private static List<Diagnostic> estimates(Declaration declaration, List<Signal> signals) {
    return signals.stream()
        .map(signal -> declaration.number(signal.name() + "Estimate", signal.unit()))
        .toList();
  }

  void estimates(Scan scan, Observer observer, String missing) {
    for (int k = 0; k < unknowns.size(); k++) {
      scan.report(unknowns.get(k), observer.unknown(k));
    }
    for (int i = 0; i < hidden.size(); i++) {
      scan.report(hidden.get(i), observer.output(sensors + i));
    }
    scan.report(profile, observer.profile());
    scan.report(sensorLost, !missing.isEmpty());
    scan.report(lostSensors, missing);
  }

  /** Says why there was nothing to optimise. */
  void activity(Scan scan, String text) {
    scan.report(activity, text);
    scan.report(iterations, 0);
  }

  void optimised(Scan scan, int newtonSteps) {
    scan.report(activity, "optimising");
    scan.report(iterations, newtonSteps);
  }

  /** Shows the inputs u, held over the horizon, and the outputs y that they should give. */
  void plan(Scan scan, double[] u, double[][] y) {
    double[] values = new double[y.length];
    for (int i = 0; i < u.length; i++) {
      Arrays.fill(values, u[i]);
      scan.report(plans.get(i), values);
    }
    predictions.forEach(
        (diagnostic, output) -> {
          Arrays.setAll(values, j -> y[j][output]);
          scan.report(diagnostic, values);
        });
  }
}
