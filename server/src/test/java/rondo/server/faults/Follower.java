package rondo.server.faults;

import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import rondo.config.Key;
import rondo.control.BuiltInAlgorithm;
import rondo.control.BuiltInController;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.control.Port;
import rondo.control.SavedState;
import rondo.control.Scan;

/**
 * Controller type {@code follower}: a careless plugin. It writes its setpoint to its output, with
 * no thought for a bump, and throws an {@link Error} wherever it is told to, or leaks.
 */
public final class Follower extends BuiltInAlgorithm<Follower.Settings> {
  /** The setpoint that it cannot judge. */
  static final double POISON = 33;

  public record Settings(@Key(byDefault = "nowhere") String failsIn) {}

  static final class Broken extends Error {
    Broken() {
      super("injected", null, false, false);
    }
  }

  public Follower() {
    super("follower", Settings.class);
  }

  @Override
  public Controller<Settings> create(Settings given, Context context) {
    return new Law(given);
  }

  private static final class Law extends BuiltInController<Settings> {
    private final Port setpoint = declaration.port("setpoint", "", Port.Role.SETPOINT);
    private final Port output = declaration.port("output", "", Port.Role.OUTPUT);

    private Object leaked;

    Law(Settings settings) {
      super(settings);
      declaration.port("measurement", "", Port.Role.MEASUREMENT);
      failIf(settings.failsIn().equals("create"));
    }

    private static void failIf(boolean condition) {
      if (condition) {
        throw new Broken();
      }
    }

    @Override
    public void step(Scan scan) {
      scan.set(output, scan.value(setpoint));
      while (settings.failsIn().equals("memory") && scan.timeSeconds() > 5) {
        leaked = new Object[] {leaked, new long[512]};
      }
    }

    @Override
    public void track(Scan scan) {}

    @Override
    public void restart() {}

    @Override
    public Optional<String> objectTo(ToDoubleFunction<Port> setpoints) {
      failIf(setpoints.applyAsDouble(setpoint) == POISON);
      return Optional.empty();
    }

    @Override
    public Optional<SavedState> save() {
      failIf(settings.failsIn().equals("save"));
      return Optional.of(new SavedState(1, Map.of()));
    }

    @Override
    public void restore(SavedState state) {
      failIf(settings.failsIn().equals("restore"));
    }
  }
}
