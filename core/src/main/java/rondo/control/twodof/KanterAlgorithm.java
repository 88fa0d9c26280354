package rondo.control.twodof;

import java.util.Collections;
import java.util.List;
import rondo.config.Key;
import rondo.config.Node;
import rondo.control.BuiltInAlgorithm;
import rondo.control.Context;
import rondo.control.Controller;

/** Controller type {@code kanter}: {@code two-dof} with no disturbance loop. */
public final class KanterAlgorithm extends BuiltInAlgorithm<KanterAlgorithm.Settings> {
  /** See {@link TwoDofSettings}. */
  record Settings(
      String model,
      Node parameters,
      @Key(unit = "s", above = 0, max = 1e9, online = true) List<Double> responseTimes,
      List<Double> modelInputMin,
      List<Double> modelInputMax) {
    TwoDofSettings withNoGain() {
      List<Double> gains = Collections.nCopies(responseTimes.size(), 0.0);
      return new TwoDofSettings(
          model, parameters, responseTimes, gains, 0, modelInputMin, modelInputMax);
    }
  }

  public KanterAlgorithm() {
    super("kanter", Settings.class);
  }

  @Override
  public Controller<Settings> create(Settings settings, Context context) {
    return new TwoDof<>(settings, Settings::withNoGain, context);
  }
}
