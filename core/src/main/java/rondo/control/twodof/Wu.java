package rondo.control.twodof;

import java.util.List;
import java.util.Optional;
import rondo.config.Key;
import rondo.config.Node;
import rondo.control.BuiltInController;
import rondo.control.Context;
import rondo.control.SavedState;
import rondo.control.Scan;
import rondo.model.ContinuousModel;

/**
 * The linear comparator, after Wu, Yu and Cheng: one proportional controller on the model, and
 * another on the mismatch.
 *
 * <pre>u = u₀ + Kc (r − h(x))      command = u − Kf e</pre>
 *
 * Sukkarnkha and Panjapornpon (2011) give its gains but no equations, so this form is our reading.
 */
final class Wu extends BuiltInController<Wu.Settings> {
  /**
   * The settings.
   *
   * @param trackingGains Kc
   * @param disturbanceGains Kf
   */
  record Settings(
      String model,
      Node parameters,
      @Key(online = true) List<Double> trackingGains,
      @Key(online = true) List<Double> disturbanceGains) {}

  private final Pairs pairs;
  private final ParallelModel parallel;
  private final double[] u0;
  private double[] kc;
  private double[] kf;

  Wu(Settings settings, Context context) {
    super(settings);
    var model = context.model(ContinuousModel.class, settings.model(), settings.parameters());
    pairs = new Pairs(declaration, model, context, List.of(), List.of());
    parallel = new ParallelModel(model, pairs, context.periodSeconds());
    u0 = model.initialInputs();
    retune(settings);
  }

  @Override
  public void step(Scan scan) {
    parallel.follow(scan, kf);
    for (int i = 0; i < pairs.count; i++) {
      double error = scan.value(pairs.setpoints.get(i)) - parallel.y[i];
      parallel.u[i] = pairs.bounds.get(i).clamp(u0[i] + kc[i] * error);
      scan.set(pairs.commands.get(i), parallel.u[i] - parallel.delta[i]);
    }
    parallel.report(scan);
  }

  @Override
  public void track(Scan scan) {
    parallel.follow(scan, kf);
    parallel.report(scan);
  }

  @Override
  public void retune(Settings settings) {
    kc = pairs.oneEach(settings.trackingGains(), "tracking_gains");
    kf = pairs.oneEach(settings.disturbanceGains(), "disturbance_gains");
  }

  @Override
  public void restart() {
    parallel.restart();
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
