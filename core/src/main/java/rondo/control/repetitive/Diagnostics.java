package rondo.control.repetitive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import rondo.control.Declaration;
import rondo.control.Diagnostic;
import rondo.control.Port;
import rondo.control.Scan;
import rondo.model.CyclicModel;
import rondo.model.CyclicModel.Field;
import rondo.model.CyclicModel.Target;
import rondo.model.Signal;

/** The controller's diagnostics. */
final class Diagnostics {
  private final CyclicModel model;
  private final int slotsAhead;
  private final Diagnostic activity;
  private final Diagnostic lastingOffset;
  private final Diagnostic readingsMissing;
  private final Diagnostic solverFailed;
  private final Diagnostic iterations;
  private final List<Diagnostic> plans = new ArrayList<>();
  private final List<Diagnostic> ends = new ArrayList<>();
  private final List<Diagnostic> overCycles = new ArrayList<>();
  private final List<Diagnostic> withinCycle = new ArrayList<>();
  private final Map<Field, Diagnostic> estimates = new LinkedHashMap<>();

  Diagnostics(
      CyclicModel model,
      RepetitiveSettings settings,
      Declaration declaration,
      List<Port> setpoints) {
    this.model = model;
    CyclicModel.Timing timing = model.timing();
    slotsAhead = (settings.horizonCycles() - 1) * timing.slots() + 1;
    activity = declaration.text("Activity");
    lastingOffset = declaration.flag("LastingOffset");
    readingsMissing = declaration.flag("ReadingsMissing");
    solverFailed = declaration.flag("SolverFailed");
    iterations = declaration.number("SolverIterations", "");
    for (Signal input : model.inputs()) {
      plans.add(
          declaration.cycle(
              input.name() + "Plan", input.unit(), timing.slotSeconds(), timing.slots()));
    }
    for (int k = 0; k < setpoints.size(); k++) {
      Target target = model.targets().get(k);
      Port port = setpoints.get(k);
      ends.add(declaration.number(target.name() + "Predicted", port.unit()));
      if (timing.stages() == 1) {
        double every = timing.slotSeconds();
        overCycles.add(
            declaration.prediction(target.name() + "Prediction", port, every, every, slotsAhead));
      } else {
        withinCycle.add(
            declaration.cycle(
                target.name() + "Prediction",
                port.unit(),
                timing.stageSeconds(),
                timing.stages() + 1));
      }
    }
    for (Field field : model.fields()) {
      if (field.kind() != Field.Kind.PARAMETER) {
        double[] z = field.positions().stream().mapToDouble(position -> position).toArray();
        estimates.put(
            field,
            declaration.profile(field.name() + "Profile", field.unit(), z, field.positionUnit()));
      } else if (settings.adapt().containsKey(field.name())) {
        estimates.put(field, declaration.number(field.name() + "Estimate", field.unit()));
      }
    }
  }

  void showActivity(Scan scan, String text, boolean failed) {
    scan.report(activity, text);
    scan.report(solverFailed, failed);
  }

  void showEstimates(Scan scan, double[] x, Watch watch, RepetitiveSettings settings) {
    scan.report(lastingOffset, watch.hasLastingOffset(settings));
    scan.report(readingsMissing, watch.missesReadings());
    estimates.forEach(
        (field, shown) -> {
          if (shown.shape().isArray()) {
            scan.report(shown, Arrays.copyOfRange(x, field.first(), field.first() + field.size()));
          } else {
            scan.report(shown, x[field.first()]);
          }
        });
  }

  void showSchedule(Scan scan, Schedule schedule) {
    for (int i = 0; i < plans.size(); i++) {
      scan.report(plans.get(i), schedule.profile(i));
    }
  }

  /** Shows a plan that was made at the start of the running stage. */
  void showPredictions(Scan scan, Planner planner, int slot) {
    scan.report(iterations, planner.iterations());
    int stages = model.timing().stages();
    for (int k = 0; k < ends.size(); k++) {
      double[] predicted = planner.predicted[k];
      scan.report(ends.get(k), predicted[model.targets().get(k).stage()]);
      if (stages == 1) {
        // Each coming slot shows the output of the cycle that it belongs to.
        double[] ahead = new double[slotsAhead];
        Arrays.setAll(ahead, j -> predicted[(slot + j) / model.timing().slots()]);
        scan.report(overCycles.get(k), ahead);
      } else {
        // The axis starts with the cycle, and the first prediction is for the end of a stage.
        double[] shifted = new double[stages + 1];
        shifted[0] = Double.NaN;
        System.arraycopy(predicted, 0, shifted, 1, stages);
        scan.report(withinCycle.get(k), shifted);
      }
    }
  }
}
