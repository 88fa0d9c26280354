package rondo.control.twodof;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import rondo.control.BuiltInController;
import rondo.control.Context;
import rondo.control.Diagnostic;
import rondo.control.Port;
import rondo.control.SavedState;
import rondo.control.Scan;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.model.ContinuousModel;

/**
 * A linearising law steers a model to the setpoint r, and a high gain holds the plant on the model:
 *
 * <pre>e = y − h(x)      Φ(x, u) = r − e      command = u − (K e + K/Ti ∫e dt)</pre>
 *
 * Sukkarnkha and Panjapornpon (2011). The integral and the anti-windup are not theirs.
 *
 * @param <S> settings that amount to {@link TwoDofSettings}
 */
final class TwoDof<S extends Record> extends BuiltInController<S> {
  /** An input may rest on a bound for this many response times before that is flagged. */
  private static final int PATIENCE = 10;

  private final Function<S, TwoDofSettings> meaning;
  private final double periodSeconds;
  private final Pairs pairs;
  private final ParallelModel parallel;
  private final Inverse inverse;
  private final SetpointCheck setpointCheck;
  private final int[] orders;
  private final double[] v;
  private final double[] secondsOnBound;

  private final List<Diagnostic> relativeOrders;
  private final Diagnostic iterations;
  private final Diagnostic singular;
  private final Diagnostic stuckOnBound;

  private double[] gains;
  private double[] responseSeconds;
  private double integralSeconds;
  private double patienceSeconds;

  /** The last disturbances, for the thread that judges setpoints. Never changed in place. */
  private volatile double[] disturbances;

  TwoDof(S given, Function<S, TwoDofSettings> meaning, Context context) {
    super(given);
    this.meaning = meaning;
    TwoDofSettings keys = meaning.apply(given);
    Supplier<ContinuousModel> copies =
        () -> context.model(ContinuousModel.class, keys.model(), keys.parameters());
    ContinuousModel model = copies.get();
    periodSeconds = context.periodSeconds();
    pairs = new Pairs(declaration, model, context, keys.modelInputMin(), keys.modelInputMax());
    parallel = new ParallelModel(model, pairs, periodSeconds);
    gains = new double[pairs.count];
    retune(given);
    orders = RelativeOrders.of(model);
    inverse = new Inverse(model, orders, pairs.bounds);
    setpointCheck = new SetpointCheck(copies.get(), orders, pairs.bounds);
    disturbances = model.initialDisturbances();
    v = new double[pairs.count];
    secondsOnBound = new double[pairs.count];

    relativeOrders =
        pairs.measurements.stream()
            .map(port -> declaration.number(port.name() + "RelativeOrder", ""))
            .toList();
    iterations = declaration.number("SolverIterations", "");
    singular = declaration.flag("Singular");
    stuckOnBound = declaration.flag("StuckOnBound");
    for (int i = 0; i < pairs.count; i++) {
      warnOfTuning(i, context.warnings());
    }
  }

  private void warnOfTuning(int i, Consumer<String> warnings) {
    String output = pairs.measurements.get(i).name();
    if (gains[i] * inverse.initialGain(i) < 0) {
      warnings.accept(
          "the disturbance gain of %s should be %s, as %s first moves it that way"
              .formatted(
                  output, gains[i] < 0 ? "positive" : "negative", pairs.commands.get(i).name()));
    }
    // For r = 1, a sample multiplies the mismatch by 1 − K b Δt.
    double ringingGain = 1 / (inverse.initialGain(i) * periodSeconds);
    if (orders[i] == 1 && gains[i] / ringingGain > 1) {
      warnings.accept(
          "the disturbance gain of %s is beyond %s, where it starts to ring; at twice that it is unstable"
              .formatted(output, Numbers.brief(ringingGain)));
    }
    if (responseSeconds[i] < 2 * periodSeconds) {
      warnings.accept("the response time of " + output + " is under two periods; it may oscillate");
    }
  }

  @Override
  public void step(Scan scan) {
    follow(scan);
    double[] u = parallel.u;
    for (int i = 0; i < v.length; i++) {
      v[i] = scan.value(pairs.setpoints.get(i)) - parallel.e[i];
    }
    boolean solved = inverse.solve(parallel.x, parallel.d, v, responseSeconds, u);
    boolean stuck = false;
    for (int i = 0; i < u.length; i++) {
      Port port = pairs.commands.get(i);
      Range bounds = pairs.bounds.get(i);
      double raw = u[i] - parallel.delta[i];
      double command = Math.max(scan.lowest(port), Math.min(scan.highest(port), raw));
      scan.set(port, command);
      stuck |= isStuck(scan, i, isAtEnd(bounds, u[i]) || isAtEnd(scan.range(port), command));
      // Anti-windup: the model gets only as much of its input as the plant can be given.
      u[i] = bounds.clamp(u[i] + (command - raw));
      integrate(i, scan.inControl() ? command - raw : modelInputExcess(scan, i));
    }
    report(scan, !solved, stuck);
    scan.report(iterations, inverse.iterations());
  }

  @Override
  public void track(Scan scan) {
    follow(scan);
    for (int i = 0; i < pairs.count; i++) {
      integrate(i, modelInputExcess(scan, i));
    }
    Arrays.fill(secondsOnBound, 0);
    report(scan, false, false);
  }

  private void follow(Scan scan) {
    parallel.follow(scan, gains);
    if (parallel.d.length > 0) {
      disturbances = parallel.d.clone();
    }
  }

  /** Out of Auto, δ acts on the model. This much of it is lost to the model's bounds. */
  private double modelInputExcess(Scan scan, int i) {
    double wanted = scan.value(pairs.commands.get(i)) + parallel.delta[i];
    return wanted - pairs.bounds.get(i).clamp(wanted);
  }

  /** Δb = K e Δt / Ti, unless that adds to the part of δ that already has no effect. */
  private void integrate(int i, double excess) {
    if (integralSeconds > 0) {
      double increment = gains[i] * parallel.e[i] * periodSeconds / integralSeconds;
      parallel.integral[i] += increment * excess > 0 ? 0 : increment;
    }
  }

  private static boolean isAtEnd(Range range, double value) {
    return value <= range.low() || value >= range.high();
  }

  private boolean isStuck(Scan scan, int i, boolean onBound) {
    double error = scan.value(pairs.setpoints.get(i)) - scan.value(pairs.measurements.get(i));
    secondsOnBound[i] = onBound && scan.inControl() ? secondsOnBound[i] + scan.elapsedSeconds() : 0;
    return secondsOnBound[i] >= patienceSeconds && pairs.isOff(i, error);
  }

  private void report(Scan scan, boolean isSingular, boolean isStuck) {
    parallel.report(scan);
    scan.report(singular, isSingular);
    scan.report(stuckOnBound, isStuck);
    for (int i = 0; i < orders.length; i++) {
      scan.report(relativeOrders.get(i), orders[i]);
    }
  }

  @Override
  public Optional<String> objectTo(ToDoubleFunction<Port> setpoints) {
    return setpointCheck.objectTo(
        pairs.setpoints.stream().mapToDouble(setpoints).toArray(), disturbances);
  }

  @Override
  public void retune(S given) {
    TwoDofSettings keys = meaning.apply(given);
    double[] before = gains;
    responseSeconds = pairs.oneEach(keys.responseTimes(), "response_times");
    gains = pairs.oneEach(keys.disturbanceGains(), "disturbance_gains");
    integralSeconds = keys.integralTimeSeconds();
    patienceSeconds = PATIENCE * Collections.max(keys.responseTimes());
    for (int i = 0; integralSeconds > 0 && i < gains.length; i++) {
      parallel.integral[i] += (before[i] - gains[i]) * parallel.e[i]; // δ stays as it was
    }
  }

  @Override
  public void restart() {
    parallel.restart();
    Arrays.fill(secondsOnBound, 0);
  }

  @Override
  public Optional<SavedState> save() {
    return parallel.save();
  }

  @Override
  public void restore(SavedState state) {
    parallel.restore(state);
  }
}
