package rondo.control.twodof;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import rondo.control.Diagnostic;
import rondo.control.Port;
import rondo.control.SavedState;
import rondo.control.Scan;
import rondo.model.ContinuousModel;

/**
 * The disturbance-free model that runs beside the plant, and the mismatch e = y − h(x) between the
 * two. The plant gets the model's input less a compensation δ.
 */
final class ParallelModel {
  private static final int STATE_VERSION = 1;

  /** After a gap of this many periods, the plant may be anywhere. */
  private static final int MAX_GAP_PERIODS = 10;

  final double[] x;
  final double[] d;
  final double[] y;
  final double[] e;
  final double[] delta;

  /** The integral's part of δ. */
  final double[] integral;

  /** The model's input for the sample ahead. */
  final double[] u;

  private final ContinuousModel model;
  private final Pairs pairs;
  private final SteadyStates steadyStates;
  private final double periodSeconds;
  private final double[] lastMismatch;
  private final List<Diagnostic> modelled;
  private final List<Diagnostic> mismatches;
  private final List<Diagnostic> modelInputs;
  private final List<Diagnostic> compensations;
  private boolean running;
  private boolean joining;
  private boolean wasInControl;

  ParallelModel(ContinuousModel model, Pairs pairs, double periodSeconds) {
    this.model = model;
    this.pairs = pairs;
    this.periodSeconds = periodSeconds;
    steadyStates = new SteadyStates(model, pairs.bounds);
    x = model.initialState();
    d = model.initialDisturbances();
    u = model.initialInputs();
    y = new double[pairs.count];
    e = new double[pairs.count];
    delta = new double[pairs.count];
    integral = new double[pairs.count];
    lastMismatch = new double[pairs.count];
    modelled = declare(pairs, pairs.measurements, "Model");
    mismatches = declare(pairs, pairs.measurements, "Mismatch");
    modelInputs = declare(pairs, pairs.commands, "Model");
    compensations = declare(pairs, pairs.commands, "Compensation");
    restart();
  }

  private static List<Diagnostic> declare(Pairs pairs, List<Port> ports, String ending) {
    return ports.stream()
        .map(port -> pairs.declaration.number(port.name() + ending, port.unit()))
        .toList();
  }

  /** Brings the model up to this sample, and finds e and δ = K e + integral. */
  void follow(Scan scan, double[] gains) {
    if (running) {
      if (!wasInControl || !scan.inControl()) {
        for (int i = 0; i < u.length; i++) {
          u[i] = pairs.bounds.get(i).clamp(scan.value(pairs.commands.get(i)) + delta[i]);
        }
      }
      model.advance(x, u, d, scan.elapsedSeconds());
    }
    for (int i = 0; i < d.length; i++) {
      d[i] = scan.value(pairs.disturbances.get(i));
    }
    boolean jumped = compare(scan);
    if (jumped && (joining || scan.elapsedSeconds() > MAX_GAP_PERIODS * periodSeconds)) {
      // The high gain would turn a model left behind into a full stroke of the valves.
      steadyStates.find(scan.values(pairs.measurements), d).ifPresent(this::moveTo);
      compare(scan);
    }
    for (int i = 0; i < u.length; i++) {
      delta[i] = gains[i] * e[i] + integral[i];
      lastMismatch[i] = e[i];
    }
    running = true;
    joining = false;
    wasInControl = scan.inControl();
  }

  /** Finds e, and says whether it has jumped since the last sample. */
  private boolean compare(Scan scan) {
    model.observe(x, d, y);
    boolean jumped = false;
    for (int i = 0; i < e.length; i++) {
      e[i] = scan.value(pairs.measurements.get(i)) - y[i];
      jumped |= pairs.isOff(i, e[i] - lastMismatch[i]);
    }
    return jumped;
  }

  private void moveTo(SteadyStates.Point steady) {
    if (steadyStates.outOfRange(steady).isEmpty()) {
      copy(steady.x, x);
      copy(steady.u, u);
    }
  }

  void report(Scan scan) {
    for (int i = 0; i < u.length; i++) {
      scan.report(modelled.get(i), y[i]);
      scan.report(mismatches.get(i), e[i]);
      scan.report(modelInputs.get(i), u[i]);
      scan.report(compensations.get(i), delta[i]);
    }
  }

  void restart() {
    copy(model.initialState(), x);
    copy(model.initialInputs(), u);
    Arrays.fill(e, 0);
    Arrays.fill(integral, 0);
    Arrays.fill(lastMismatch, 0);
    running = false;
    joining = true;
  }

  Optional<SavedState> save() {
    return running ? Optional.of(new SavedState(STATE_VERSION, arrays())) : Optional.empty();
  }

  private Map<String, double[]> arrays() {
    return Map.of("x", x, "u", u, "d", d, "e", e, "delta", delta, "integral", integral);
  }

  void restore(SavedState state) {
    state.requireVersion(STATE_VERSION);
    Map<String, double[]> own = arrays();
    own.forEach(
        (name, values) -> {
          if (!Arrays.stream(state.array(name, values.length)).allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("the state's '" + name + "' is not finite");
          }
        });
    own.forEach((name, values) -> copy(state.array(name, values.length), values));
    copy(e, lastMismatch);
    running = true;
    joining = true;
    wasInControl = false;
  }

  private static void copy(double[] from, double[] to) {
    System.arraycopy(from, 0, to, 0, to.length);
  }
}
