package rondo.control.mpc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import rondo.config.Durations;
import rondo.control.BuiltInController;
import rondo.control.Scan;
import rondo.math.Range;

/**
 * Each sample: estimate, predict, find targets that can be reached, plan, and make the first move.
 */
final class Mpc extends BuiltInController<MpcSettings> {
  /** With no reading at all, the inputs are held for this many samples before the loop is shed. */
  private static final int MAX_BLIND_SAMPLES = 3;

  /** Of an output's scale: a target that misses by less is not worth a mention. */
  private static final double NOTABLE = 1e-3;

  private final Predictor predictor;
  private final Horizon horizon;
  private final Scales scales;
  private final double periodSeconds;
  private final MpcPorts ports;
  private final Demands demands;
  private final Targets targets;
  private final Planner planner;
  private final double[][] free;
  private final double[] scratch;
  private final double[] shown;

  private List<MpcSettings.Input> inputs;
  private List<MpcSettings.Output> outputs;
  private int blindSamples;

  /** The settings must name every input and output, in the model's order. */
  Mpc(
      MpcSettings settings,
      Predictor predictor,
      Horizon horizon,
      Scales scales,
      double periodSeconds) {
    super(settings);
    this.predictor = predictor;
    this.horizon = horizon;
    this.scales = scales;
    this.periodSeconds = periodSeconds;
    inputs = List.copyOf(settings.inputs().values());
    outputs = List.copyOf(settings.outputs().values());
    ports = new MpcPorts(declaration, predictor.signals(), outputs, horizon, periodSeconds);
    demands = new Demands(inputs.size(), outputs.size(), horizon.points());
    targets = new Targets(inputs.size(), outputs.size());
    planner = new Planner(horizon, scales, outputs);
    free = new double[outputs.size()][horizon.samples()];
    scratch = new double[horizon.samples()];
    shown = new double[horizon.points()];
    retune(settings);
    loadResponses();
  }

  @Override
  public MpcSettings complete(MpcSettings given) {
    return settings;
  }

  @Override
  public void retune(MpcSettings newSettings) {
    settings = newSettings;
    inputs = List.copyOf(settings.inputs().values());
    outputs = List.copyOf(settings.outputs().values());
    predictor.tune(
        Math.max(0.1, Durations.seconds(requireNonNull(settings.estimatorTime())) / periodSeconds),
        scales);
    planner.retune();
  }

  @Override
  public boolean isBumpless() {
    return true;
  }

  @Override
  public void restart() {
    predictor.restart();
  }

  @Override
  public void track(Scan scan) {
    observe(scan);
    scan.report(ports.activity, "Tracking");
    scan.report(ports.limitGivenUp, false);
    reportPredictions(scan, false);
  }

  @Override
  public void step(Scan scan) {
    observe(scan);
    if (blindSamples > 0) {
      scan.report(ports.activity, "Holding: no output has a good reading");
      if (blindSamples >= MAX_BLIND_SAMPLES && scan.inControl()) {
        scan.giveUp("no output has had a good reading for " + MAX_BLIND_SAMPLES + " samples");
      }
      return;
    }
    if (!predictor.isLinear()) {
      loadResponses();
    }
    var remarks = new ArrayList<String>();
    for (int j = 0; j < inputs.size(); j++) {
      demandOfInput(scan, j, remarks);
    }
    for (int i = 0; i < outputs.size(); i++) {
      demandOfOutput(scan, i, remarks);
    }
    targets.reconcile(demands, outputs);
    planner.solve(demands, inputs, outputs);
    for (int j = 0; j < inputs.size(); j++) {
      move(scan, j);
    }
    reportTargets(scan, remarks);
    reportPredictions(scan, true);
    scan.report(ports.iterations, planner.iterations());
    scan.report(
        ports.activity, remarks.isEmpty() ? "All targets can be met" : String.join("; ", remarks));
  }

  private void observe(Scan scan) {
    long samples = Math.max(1, Math.round(scan.elapsedSeconds() / periodSeconds));
    if (samples > horizon.samples()) {
      predictor.restart();
      samples = 1;
    }
    double[] y = scan.values(ports.outputs);
    predictor.observe((int) samples, scan.values(ports.inputs), scan.values(ports.disturbances), y);
    predictor.freeResponse(free);
    boolean lost = false;
    boolean anyGood = false;
    for (int i = 0; i < y.length; i++) {
      lost |= outputs.get(i).enabled() && Double.isNaN(y[i]);
      anyGood |= outputs.get(i).enabled() && !Double.isNaN(y[i]);
      for (int p = 0; p < horizon.points(); p++) {
        demands.free[i][p] = free[i][horizon.sampleOf(p)] / scales.outputs()[i];
      }
    }
    blindSamples = lost && !anyGood ? Math.min(MAX_BLIND_SAMPLES, blindSamples + 1) : 0;
    scan.report(ports.outputLost, lost);
  }

  private void loadResponses() {
    for (int i = 0; i < outputs.size(); i++) {
      for (int j = 0; j < inputs.size(); j++) {
        predictor.stepResponse(i, j, scratch);
        double scale = scales.inputs()[j] / scales.outputs()[i];
        Arrays.setAll(scratch, k -> scale * scratch[k]);
        targets.setGain(i, j, scratch[scratch.length - 1]);
        planner.setResponse(i, j, scratch);
      }
    }
  }

  private boolean isHeld(Scan scan, int input) {
    return !inputs.get(input).enabled() || scan.value(ports.held.get(input)) != 0;
  }

  /** The settings' limits, within the tag's range. */
  private Range limits(Scan scan, int j) {
    Range range = scan.range(ports.inputs.get(j));
    return new Range(
        range.clamp(requireNonNullElse(inputs.get(j).low(), range.low())),
        range.clamp(requireNonNullElse(inputs.get(j).high(), range.high())));
  }

  private void demandOfInput(Scan scan, int j, List<String> remarks) {
    var port = ports.inputs.get(j);
    double applied = scan.value(port);
    double scale = scales.inputs()[j];
    boolean held = isHeld(scan, j);
    if (held) {
      remarks.add(port.name() + " is held");
    }
    Range limits = held ? new Range(applied, applied) : limits(scan, j);
    demands.inputLow[j] = (limits.low() - applied) / scale;
    demands.inputHigh[j] = (limits.high() - applied) / scale;
    // The tag's rate limit shows in how far this sample can reach, unless the range ends first.
    boolean unlimited =
        scan.lowest(port) == scan.range(port).low()
            && scan.highest(port) == scan.range(port).high();
    double tagMove =
        unlimited
            ? Double.POSITIVE_INFINITY
            : Math.max(scan.highest(port) - applied, applied - scan.lowest(port));
    double ownMove =
        requireNonNullElse(inputs.get(j).rateLimit(), Double.POSITIVE_INFINITY) * periodSeconds;
    demands.maxMove[j] = Math.min(tagMove, ownMove) / scale;
    demands.ideal[j] =
        held
            ? Double.NaN
            : (requireNonNullElse(inputs.get(j).ideal(), Double.NaN) - applied) / scale;
  }

  private void demandOfOutput(Scan scan, int i, List<String> remarks) {
    MpcSettings.Output output = outputs.get(i);
    double scale = scales.outputs()[i];
    boolean active = output.enabled() && scan.isGood(ports.outputs.get(i));
    if (!active) {
      remarks.add(
          ports.outputs.get(i).name()
              + (output.enabled() ? " has no good reading" : " is switched off"));
    }
    demands.setpoint[i] = active ? ports.setpoint(scan, i) / scale : Double.NaN;
    demands.outputLow[i] =
        active && output.low() != null ? output.low() / scale : Double.NEGATIVE_INFINITY;
    demands.outputHigh[i] =
        active && output.high() != null ? output.high() / scale : Double.POSITIVE_INFINITY;
  }

  private void move(Scan scan, int j) {
    var port = ports.inputs.get(j);
    double applied = scan.value(port);
    Arrays.setAll(
        shown, p -> applied + scales.inputs()[j] * planner.offset(j, p * horizon.stride()));
    scan.report(ports.plans.get(j), shown);
    if (!isHeld(scan, j)) {
      Range limits = limits(scan, j);
      scan.set(port, limits.contains(applied) ? limits.clamp(shown[0]) : shown[0]);
    }
  }

  private void reportTargets(Scan scan, List<String> remarks) {
    boolean givenUp = false;
    for (int i = 0; i < outputs.size(); i++) {
      MpcSettings.Output output = outputs.get(i);
      boolean active = output.enabled() && scan.isGood(ports.outputs.get(i));
      double target = active ? targets.end(i) * scales.outputs()[i] : Double.NaN;
      double margin = NOTABLE * scales.outputs()[i];
      scan.report(ports.targets.get(i), target);
      if ((output.low() != null && target < output.low() - margin)
          || (output.high() != null && target > output.high() + margin)) {
        givenUp = true;
        remarks.add(ports.outputs.get(i).name() + " cannot keep its limit");
      } else if (Math.abs(target - ports.setpoint(scan, i)) > margin) {
        remarks.add(ports.outputs.get(i).name() + " cannot reach its setpoint");
      }
    }
    scan.report(ports.limitGivenUp, givenUp);
  }

  private void reportPredictions(Scan scan, boolean planned) {
    for (int i = 0; i < outputs.size(); i++) {
      if (scan.isGood(ports.outputs.get(i))) {
        for (int p = 0; p < shown.length; p++) {
          shown[p] =
              scales.outputs()[i] * (demands.free[i][p] + (planned ? planner.change(i, p) : 0));
        }
        scan.report(ports.predictions.get(i), shown);
      }
      if (!planned) {
        scan.report(ports.targets.get(i), Double.NaN);
      }
    }
  }
}
