package rondo.control.fuzzy;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import rondo.control.BuiltInController;
import rondo.control.Diagnostic;
import rondo.control.Port;
import rondo.control.SavedState;
import rondo.control.Scan;
import rondo.math.Range;
import rondo.math.Sinusoid;
import rondo.model.TrackingModel;

/**
 * Runs a {@link Law} on a loop: the reference by the plant's clock, missed samples, and the washout
 * guard. The guard sums W = max(0, W + Ts (u − cap)), and holds u under the cap once W is over
 * budget.
 */
final class Tracker extends BuiltInController<FuzzySettings> {
  private static final int STATE_VERSION = 1;

  /** The most samples that the law is carried through blind. After more, it starts afresh. */
  private static final int MAX_GAP = 24;

  /** Of the reference's mean: the least output that the cap is set by, or it would never feed. */
  private static final double CAP_FLOOR = 0.1;

  final Law law;

  private final Port measurement;
  private final Port clock;
  private final Port setpoint;
  private final Port output;
  private final Diagnostic trackingError;
  private final Diagnostic estimatedError;
  private final Diagnostic guarding;
  private final TrackingModel model;
  private final Sinusoid reference;
  private final double ts;

  private double lastTime = Double.NaN;
  private double cap;
  private double excess;

  Tracker(FuzzySettings settings, TrackingModel model, Law law, double ts) {
    super(settings);
    this.model = model;
    this.law = law;
    this.ts = ts;
    reference = settings.reference(model.timeUnitSeconds());
    String unit = model.output().unit();
    measurement = declaration.port(model.output().name(), unit, Port.Role.MEASUREMENT);
    clock = declaration.port(model.clock().name(), "s", Port.Role.MEASUREMENT);
    setpoint = declaration.port(setpointName(model), unit, Port.Role.GENERATED_SETPOINT);
    output = declaration.port(model.input().name(), model.input().unit(), Port.Role.OUTPUT);
    trackingError = declaration.number("TrackingError", unit);
    estimatedError = declaration.number("EstimatedError", unit);
    guarding = declaration.flag("Guarding");
  }

  static String setpointName(TrackingModel model) {
    return model.output().name() + "Setpoint";
  }

  /** The part of {@code wanted} that is possible, or else the nearest that is. */
  static Range within(Range wanted, Range possible) {
    return new Range(possible.clamp(wanted.low()), possible.clamp(wanted.high()));
  }

  @Override
  public void step(Scan scan) {
    double t = scan.value(clock) / model.timeUnitSeconds();
    double y = scan.value(measurement);
    double r = reference.at(t);
    catchUp(y - r, t, scan.value(output));

    cap =
        settings.guardFactor()
            * model.sustainableInput(Math.max(y, CAP_FLOOR * reference.offset()));
    boolean guarded = settings.washoutGuard() && excess >= settings.guardBudget();
    Range limits = model.input().range();
    limits = guarded ? new Range(limits.low(), limits.clamp(cap)) : limits;
    double u =
        law.control(y - r, t, within(limits, new Range(scan.lowest(output), scan.highest(output))));
    if (!scan.inControl()) {
      law.follow(scan.value(output));
    }
    scan.set(output, u);
    scan.set(setpoint, r);
    scan.report(trackingError, y - r);
    scan.report(estimatedError, law.estimatedError());
    scan.report(guarding, guarded && u >= cap);
  }

  /** The law observes in any mode, since it is told the input really applied. */
  @Override
  public void track(Scan scan) {
    step(scan);
  }

  private void catchUp(double e, double t, double applied) {
    double samples = Math.rint((t - lastTime) / ts);
    if (samples >= 0 && samples <= MAX_GAP) {
      for (int i = 0; i < samples; i++) {
        law.predict(applied, lastTime + i * ts);
      }
      excess = Math.max(0, excess + samples * ts * (applied - cap));
    } else {
      law.start(e, t);
    }
    lastTime = t;
  }

  /** The guard's sum is kept: the culture is no stronger for a restart. */
  @Override
  public void restart() {
    lastTime = Double.NaN;
  }

  @Override
  public Optional<SavedState> save() {
    if (Double.isNaN(lastTime)) {
      return Optional.empty();
    }
    double[] sample = {lastTime, cap, excess};
    return Optional.of(
        new SavedState(
            STATE_VERSION, Map.of("task", task(), "law", law.state(), "sample", sample)));
  }

  @Override
  public void restore(SavedState state) {
    state.requireVersion(STATE_VERSION);
    if (!Arrays.equals(state.array("task", task().length), task())) {
      throw new IllegalArgumentException("it was saved for another law or reference");
    }
    double[] sample = state.array("sample", 3);
    double[] lawState = state.array("law", law.state().length);
    if (!Stream.of(sample, lawState).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("the state holds a value that is not finite");
    }
    law.restore(lawState);
    lastTime = sample[0];
    cap = sample[1];
    excess = sample[2];
  }

  /** The laws differ in their number of states. */
  private double[] task() {
    return new double[] {
      law.state().length, reference.offset(), reference.amplitude(), reference.frequency()
    };
  }
}
