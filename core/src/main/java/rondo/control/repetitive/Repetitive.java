package rondo.control.repetitive;

import static rondo.control.SampleCounter.UNKNOWN;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rondo.control.BuiltInController;
import rondo.control.Diagnostic;
import rondo.control.Port;
import rondo.control.SampleCounter;
import rondo.control.SavedState;
import rondo.control.Scan;
import rondo.math.QpSolver;
import rondo.math.Range;
import rondo.model.CyclicModel;
import rondo.model.Signal;

/**
 * Steers a cyclic process by changing its inputs from those of the cycle before, so that whatever
 * repeats, the model's error included, cancels out. It takes a sample at the start of every slot.
 *
 * <p>Lee, Yun, Won and Lee, "Successive linearization-based stochastic repetitive control technique
 * and its applications to SMB and CATOFIN processes", IFAC World Congress (2008), section 2.
 */
final class Repetitive extends BuiltInController<RepetitiveSettings> {
  private static final int STATE_VERSION = 1;

  private final CyclicModel model;
  private final CyclicModel.Timing timing;
  private final CycleClock clock;
  private final CycleLength length;
  private final Planner planner;
  private final int firstFreeStage;
  private final double[] noReadings;

  private final Port count;
  private final Port time;
  private final List<Port> analysedCycle;
  private final List<Port> sensors;
  private final List<Port> setpoints = new ArrayList<>();
  private final List<Port> limits = new ArrayList<>();
  private final List<Port> outputs;
  private final Diagnostics diagnostics;
  private final Diagnostic mistimed = declaration.flag("CycleLengthDiffers");

  private Schedule schedule;
  private Watch watch;
  private @Nullable Estimator estimator;
  private double lastAnalysed = -1;
  private boolean wasInControl;
  private boolean restored;
  private boolean planIsFresh;
  private QpSolver.Status status = QpSolver.Status.SOLVED;

  Repetitive(RepetitiveSettings settings, CyclicModel model) {
    super(settings);
    this.model = model;
    timing = model.timing();
    clock = new CycleClock(timing);
    length = new CycleLength(timing.cycleSeconds());
    planner = new Planner(model, settings);
    schedule = new Schedule(model);
    watch = new Watch(model, settings);
    firstFreeStage = IntStream.range(0, timing.stages()).filter(model::isFree).min().orElseThrow();
    noReadings = new double[model.outputs().size()];
    Arrays.fill(noReadings, Double.NaN);

    count = declaration.port(model.cycleCount().name(), "", Port.Role.MEASUREMENT);
    time = declaration.port(model.cycleTime().name(), "s", Port.Role.MEASUREMENT);
    analysedCycle =
        declaration.ports(model.analysedCycle().stream().toList(), Port.Role.OPTIONAL_MEASUREMENT);
    sensors = declaration.ports(model.sensors(), Port.Role.OPTIONAL_MEASUREMENT);
    for (CyclicModel.Target target : model.targets()) {
      String unit = model.outputs().get(target.output()).unit();
      setpoints.add(declaration.port(target.name() + "Setpoint", unit, Port.Role.SETPOINT));
    }
    settings
        .limits()
        .forEach(
            (name, limit) ->
                limits.add(
                    declaration.port(
                        name, Planner.field(model, limit.field()).unit(), Port.Role.SETPOINT)));
    outputs = declaration.ports(model.inputs(), Port.Role.OUTPUT);
    diagnostics = new Diagnostics(model, settings, declaration, setpoints);
  }

  @Override
  public void track(Scan scan) {
    follow(scan);
    schedule.hold(applied(scan));
    planIsFresh = false;
    status = QpSolver.Status.SOLVED;
    diagnostics.showSchedule(scan, schedule);
    diagnostics.showActivity(scan, "Tracking", false);
  }

  @Override
  public void step(Scan scan) {
    Estimator known = follow(scan);
    if (!known.isReady() || watch.isBlind()) {
      diagnostics.showActivity(
          scan,
          known.isReady()
              ? "Repeating the last cycle: there are no readings"
              : "Holding the outputs until a whole cycle has been read",
          false);
    } else {
      int now = clock.stage();
      if (clock.startsStage()
          && (settings.realTime() ? model.isFree(now) : now == firstFreeStage)) {
        status = planner.plan(known, schedule, now, request(scan), settings);
        planIsFresh = status == QpSolver.Status.SOLVED;
      }
      if (planIsFresh) {
        diagnostics.showPredictions(scan, planner, clock.slot());
      }
      boolean failed = status != QpSolver.Status.SOLVED;
      diagnostics.showActivity(
          scan,
          failed ? "Keeping the last plan: the solver ended with " + status : "Planning",
          failed);
    }
    for (int i = 0; known.isReady() && i < outputs.size(); i++) {
      scan.set(outputs.get(i), schedule.toWrite(clock.slot(), i));
    }
    diagnostics.showSchedule(scan, schedule);
  }

  /** Brings the estimates up to the present, on the inputs really applied. */
  private Estimator follow(Scan scan) {
    double[] applied = applied(scan);
    if (restored) {
      wasInControl &= isAsWritten(scan);
      restored = false;
    }
    scan.report(mistimed, length.differs(scan.value(count), scan.value(time), scan.timeSeconds()));
    int passed = clock.advance(scan.value(count), scan.value(time), scan.elapsedSeconds());
    if (passed == UNKNOWN || estimator == null) {
      passed = 0;
      planIsFresh = false;
      schedule.hold(applied);
      watch = new Watch(model, settings);
      estimator = new Estimator(model, settings, model.startState(applied), schedule.origin[0]);
    }
    Estimator known = estimator;
    // Nothing was written during slots that were missed, so they had the inputs that are read now.
    for (int ago = passed; ago > 0; ago--) {
      int slot = Math.floorMod(clock.slot() - ago, timing.slots());
      known.record(slot, applied);
      schedule.record(slot, applied);
      if ((slot + 1) % timing.slotsPerStage() == 0) {
        finish(scan, known, slot / timing.slotsPerStage(), ago == 1 && clock.isPrompt());
      }
    }
    if (!analysedCycle.isEmpty()) {
      takeAnalysis(scan, known);
    }

    if (!wasInControl && scan.inControl()) {
      schedule.hold(applied);
    } else if (!scan.inControl()) {
      schedule.startFrom(applied);
      watch.excuse();
    }
    wasInControl = scan.inControl();
    diagnostics.showEstimates(scan, known.state(), watch, settings);
    return known;
  }

  private void finish(Scan scan, Estimator known, int stage, boolean justNow) {
    boolean live = analysedCycle.isEmpty();
    double[] y =
        live && justNow && model.isMeasured(stage)
            ? model.measure(scan.values(sensors), stage)
            : noReadings;
    known.finish(stage, y, settings);
    watch.pass(stage);
    planIsFresh = false;
    if (live) {
      known.read(y, settings);
      watch.read(stage, y, scan.values(setpoints), settings);
    }
  }

  /** Gives a new analysis to the cycle that it belongs to, and stops waiting for any before it. */
  private void takeAnalysis(Scan scan, Estimator known) {
    int last = timing.stages() - 1;
    double analysed = scan.value(analysedCycle.get(0));
    double[] y = model.measure(scan.values(sensors), last);
    var lag = new SampleCounter(settings.maxDelayCycles() + 1);
    lag.reset(analysed);
    int cyclesAgo = lag.advance(clock.count());
    int stagesSince = (cyclesAgo - 1) * timing.stages() + clock.stage();
    boolean isNew =
        analysed >= 0 && analysed != lastAnalysed && !Arrays.stream(y).allMatch(Double::isNaN);
    if (isNew && cyclesAgo >= 1 && stagesSince < known.waiting()) {
      giveUp(known, stagesSince + 1);
      known.read(y, settings);
      watch.read(last, y, scan.values(setpoints), settings);
      lastAnalysed = analysed;
    }
    giveUp(known, settings.maxDelayCycles() * timing.stages() + clock.stage());
  }

  private void giveUp(Estimator known, int stagesToKeep) {
    while (known.waiting() > stagesToKeep) {
      known.read(noReadings, settings);
    }
  }

  /** The inputs as read back, within the ranges in which the model holds. */
  private double[] applied(Scan scan) {
    List<Signal> inputs = model.inputs();
    return IntStream.range(0, outputs.size())
        .mapToDouble(i -> inputs.get(i).range().clamp(scan.value(outputs.get(i))))
        .toArray();
  }

  /** Whether the plant still has what was written last, so that the saved plan can go on. */
  private boolean isAsWritten(Scan scan) {
    for (int i = 0; i < outputs.size(); i++) {
      double value = scan.value(outputs.get(i));
      double tolerance = scan.resolution(outputs.get(i)) + 1e-6 * Math.abs(value);
      if (Math.abs(value - schedule.toWrite(clock.slot(), i)) > tolerance) {
        return false;
      }
    }
    return true;
  }

  private Planner.Request request(Scan scan) {
    var ranges = new ArrayList<Range>();
    var reach = new ArrayList<Range>();
    for (int i = 0; i < outputs.size(); i++) {
      Port port = outputs.get(i);
      Range valid = model.inputs().get(i).range();
      ranges.add(
          new Range(valid.clamp(scan.range(port).low()), valid.clamp(scan.range(port).high())));
      reach.add(new Range(valid.clamp(scan.lowest(port)), valid.clamp(scan.highest(port))));
    }
    return new Planner.Request(scan.values(setpoints), scan.values(limits), ranges, reach);
  }

  @Override
  public void rehearse(int sample, ObjDoubleConsumer<Port> inputs) {
    inputs.accept(count, Math.floorDiv(sample, timing.slots()));
    inputs.accept(time, sample % timing.slots() * timing.slotSeconds());
  }

  @Override
  public boolean isBumpless() {
    return true;
  }

  @Override
  public void restart() {
    estimator = null;
  }

  @Override
  public Optional<SavedState> save() {
    if (estimator == null || !estimator.isReady()) {
      return Optional.empty();
    }
    var arrays = new HashMap<String, double[]>();
    arrays.put(
        "place", new double[] {clock.count(), clock.slot(), lastAnalysed, wasInControl ? 1 : 0});
    arrays.put("origin", Saved.flat(schedule.origin));
    arrays.put("planned", Saved.flat(schedule.planned));
    estimator.save(arrays);
    return Optional.of(new SavedState(STATE_VERSION, arrays));
  }

  @Override
  public void restore(SavedState state) {
    state.requireVersion(STATE_VERSION);
    double[] place = new double[4];
    Saved.fill(state, "place", place);
    int slot = Saved.index(place[1], timing.slots());
    var savedSchedule = new Schedule(model);
    Saved.fill(state, "origin", savedSchedule.origin);
    Saved.fill(state, "planned", savedSchedule.planned);
    double[] lowest = model.inputs().stream().mapToDouble(input -> input.range().low()).toArray();
    var savedEstimator =
        new Estimator(model, settings, model.startState(lowest), savedSchedule.origin[0]);
    savedEstimator.restore(state);

    schedule = savedSchedule;
    estimator = savedEstimator;
    clock.reset(place[0], slot);
    lastAnalysed = place[2];
    wasInControl = place[3] == 1;
    restored = true;
    watch.resume();
  }
}
