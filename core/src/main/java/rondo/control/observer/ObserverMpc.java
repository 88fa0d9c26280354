package rondo.control.observer;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import rondo.config.InvalidKey;
import rondo.control.BuiltInController;
import rondo.control.BySignal;
import rondo.control.Port;
import rondo.control.SampleCounter;
import rondo.control.SavedState;
import rondo.control.Scan;
import rondo.control.observer.ObserverSettings.Limit;
import rondo.model.ObservedModel;
import rondo.model.ObservedModel.Rescue;
import rondo.model.Signal;

/**
 * Keeps outputs under their limits, measured or not, with inputs as near their ideal as that
 * allows. The {@link Observer} follows the plant in every mode, and the {@link Planner} optimises
 * from its estimate.
 */
final class ObserverMpc extends BuiltInController<ObserverSettings> {
  private static final int STATE_VERSION = 1;

  /** Samples in a row with too few sensors at which it gives up control. */
  private static final int BLIND_SAMPLES = 3;

  private final ObservedModel model;
  private final Observer observer;
  private final SampleCounter samples;
  private final List<SoftLimit> limits = new ArrayList<>();

  private final List<Port> sensors;
  private final List<Port> counter;
  private final List<Port> phaseTag;
  private final List<Port> outputs;
  private final Diagnostics diagnostics;

  private Planner planner;
  private boolean started;
  private boolean restored;
  private int settling;
  private int blind;

  ObserverMpc(ObserverSettings settings, ObservedModel model) {
    super(settings);
    this.model = model;
    observer = new Observer(settings, model);
    samples = new SampleCounter(settings.horizon());
    sensors = model.sensors().stream().map(this::declare).toList();
    InvalidKey.require(
        settings.maxMissing() < sensors.size(),
        "max_missing",
        "must be less than the number of sensors, " + sensors.size());
    counter = declaration.ports(model.counter().stream().toList(), Port.Role.MEASUREMENT);
    phaseTag = declaration.ports(model.phase().stream().toList(), Port.Role.MEASUREMENT);
    settings.limits().forEach(this::declare);
    outputs = declaration.ports(model.inputs(), Port.Role.OUTPUT);
    diagnostics = new Diagnostics(declaration, model, limits, outputs, settings.horizon());
    planner = new Planner(settings, model, observer, limits, outputs);
  }

  private Port declare(Signal sensor) {
    boolean optional = requireNonNull(settings.sensors().get(sensor.name())).optional();
    return declaration.port(
        sensor.name(),
        sensor.unit(),
        optional ? Port.Role.OPTIONAL_MEASUREMENT : Port.Role.MEASUREMENT);
  }

  private void declare(String name, Limit limit) {
    List<Signal> all = Observer.outputsOf(model);
    int output = BySignal.indexOf(limit.output(), "limits." + name + ".output", all);
    String portName = requireNonNullElse(limit.port(), name);
    Port port =
        limits.stream()
            .filter(other -> other.output == output && other.port.name().equals(portName))
            .map(other -> other.port)
            .findFirst()
            .orElseGet(
                () -> declaration.port(portName, all.get(output).unit(), Port.Role.SETPOINT));
    limits.add(new SoftLimit(name, limit, port, output, model));
  }

  @Override
  public void track(Scan scan) {
    follow(scan);
    diagnostics.activity(scan, "tracking");
  }

  @Override
  public void step(Scan scan) {
    follow(scan);
    if (blind >= BLIND_SAMPLES) {
      scan.giveUp("too many sensors are bad: " + missing(scan));
      return;
    }
    double[] u = applied(scan);
    Optional<Rescue> rescue = model.rescue(scan.values(sensors));
    if (rescue.isPresent()) {
      u = rescue.get().inputs().stream().mapToDouble(value -> value).toArray();
      diagnostics.activity(scan, rescue.get().reason());
    } else if (settling > 0) {
      diagnostics.activity(scan, "holding the outputs while the estimate settles");
      return;
    } else {
      u = planner.plan(scan, u, phase(scan));
      diagnostics.optimised(scan, planner.iterations());
    }
    for (int i = 0; i < u.length; i++) {
      scan.set(outputs.get(i), u[i]);
    }
    double[] noOffsets = new double[model.unknowns().size()];
    diagnostics.plan(scan, u, observer.predict(u, phase(scan), noOffsets, settings.horizon()));
  }

  /** Brings the estimate up to the plant, with the inputs really applied. */
  private void follow(Scan scan) {
    double[] readings = scan.values(sensors);
    long lost = Arrays.stream(readings).filter(Double::isNaN).count();
    blind = lost > settings.maxMissing() ? Math.min(BLIND_SAMPLES, blind + 1) : 0;
    if (!(catchUp(scan, readings) && observer.isFinite())) {
      observer.start(readings, applied(scan), phase(scan));
      limits.forEach(limit -> Arrays.fill(limit.past, 0));
      // At count 0 the plant has just started, and its outputs hold nothing worth keeping.
      boolean fresh = !counter.isEmpty() && scan.value(counter.get(0)) == 0;
      settling = fresh ? 0 : settings.settle();
    }
    started = true;
    restored = false;
    diagnostics.estimates(scan, observer, missing(scan));
  }

  /** False if the estimate cannot be carried on to this sample. */
  private boolean catchUp(Scan scan, double[] readings) {
    double byClock = Math.max(1, Math.rint(scan.elapsedSeconds() / model.sampleSeconds()));
    double before = samples.last();
    double count = counter.isEmpty() ? Double.NaN : scan.value(counter.get(0));
    int byCounter = samples.advance(count);
    // A counter that went back may have wrapped or been reset. The loop's clock tells how long that
    // took, unless the server was down meanwhile.
    boolean regular = byCounter != SampleCounter.UNKNOWN && count >= before;
    double passed = regular || restored ? byCounter : byClock;
    if (!started || passed < 0 || passed > settings.horizon()) {
      return false;
    }
    double[] u = applied(scan);
    double[] none = new double[readings.length];
    Arrays.fill(none, Double.NaN);
    for (int back = (int) passed; back > 1; back--) {
      advance(u, phase(scan) - back, none);
    }
    if (passed > 0) {
      advance(u, phase(scan) - 1, readings);
      settling = Math.max(0, settling - (blind == 0 ? 1 : 0));
    }
    boolean unbroken = !restored && (regular || counter.isEmpty());
    return unbroken || !observer.isContradictedBy(readings);
  }

  private void advance(double[] u, int phase, double[] readings) {
    observer.advance(u, phase, readings);
    for (SoftLimit limit : limits) {
      boolean read = limit.output < readings.length && !Double.isNaN(readings[limit.output]);
      limit.remember(read ? readings[limit.output] : observer.output(limit.output));
    }
  }

  /** An actuator saturates, whatever its register holds. */
  private double[] applied(Scan scan) {
    double[] u = scan.values(outputs);
    Arrays.setAll(u, i -> model.inputs().get(i).range().clamp(u[i]));
    return u;
  }

  private int phase(Scan scan) {
    return phaseTag.isEmpty() ? 0 : (int) Math.round(scan.value(phaseTag.get(0)));
  }

  private String missing(Scan scan) {
    return sensors.stream()
        .filter(port -> !scan.isGood(port))
        .map(Port::name)
        .collect(joining(", "));
  }

  @Override
  public void restart() {
    started = false;
  }

  @Override
  public void retune(ObserverSettings newSettings) {
    settings = newSettings;
    observer.retune(settings);
    limits.forEach(limit -> limit.retune(requireNonNull(settings.limits().get(limit.name))));
    planner = new Planner(settings, model, observer, limits, outputs);
  }

  @Override
  public Optional<SavedState> save() {
    if (!started || counter.isEmpty()) {
      return Optional.empty(); // without a counter, nothing would tell the age of the state
    }
    var arrays = new HashMap<>(observer.save());
    arrays.put("count", new double[] {samples.last()});
    arrays.put("settling", new double[] {settling});
    limits.forEach(limit -> arrays.put("past." + limit.name, limit.past));
    return Optional.of(new SavedState(STATE_VERSION, arrays));
  }

  @Override
  public void restore(SavedState state) {
    state.requireVersion(STATE_VERSION);
    if (!state.arrays().values().stream()
        .flatMapToDouble(Arrays::stream)
        .allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("the state holds a value that is not finite");
    }
    double count = state.array("count", 1)[0];
    double toSettle = state.array("settling", 1)[0];
    List<double[]> pasts =
        limits.stream().map(limit -> state.array("past." + limit.name, limit.past.length)).toList();
    observer.restore(state);
    for (int i = 0; i < limits.size(); i++) {
      System.arraycopy(pasts.get(i), 0, limits.get(i).past, 0, pasts.get(i).length);
    }
    samples.reset(count);
    settling = (int) Math.min(toSettle, settings.settle());
    started = true;
    restored = true;
  }
}
