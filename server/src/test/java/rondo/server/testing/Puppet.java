package rondo.server.testing;

import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import rondo.config.Key;
import rondo.control.Algorithm;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.control.Declaration;
import rondo.control.Port;
import rondo.control.SavedState;
import rondo.control.Scan;

/**
 * Controller type {@code puppet}: it writes its setpoint to its output, and then does what the test
 * says.
 */
public final class Puppet implements Algorithm<Puppet.Settings>, Controller<Puppet.Settings> {
  public record Settings(
      @Key(byDefault = "1", above = 0, online = true) double factor,
      @Key(byDefault = "2") int memory) {}

  private final Declaration declaration = new Declaration();
  public final Port measurement = declaration.port("Temp", "", Port.Role.MEASUREMENT);
  public final Port spare = declaration.port("Spare", "", Port.Role.OPTIONAL_MEASUREMENT);
  public final Port setpoint = declaration.port("Target", "", Port.Role.SETPOINT);
  public final Port output = declaration.port("Valve", "", Port.Role.OUTPUT);

  public volatile Consumer<Scan> during = scan -> {};
  public volatile Runnable judging = () -> {};
  public int steps;
  public int tracks;
  public int restarts;
  public double[] learned = {};
  private Settings settings = new Settings(1, 2);

  @Override
  public String type() {
    return "puppet";
  }

  @Override
  public Class<Settings> settingsType() {
    return Settings.class;
  }

  @Override
  public Controller<Settings> create(Settings given, Context context) {
    var puppet = new Puppet();
    puppet.retune(given);
    puppet.learned = new double[given.memory()];
    return puppet;
  }

  @Override
  public Declaration declaration() {
    return declaration;
  }

  @Override
  public void step(Scan scan) {
    steps++;
    scan.set(output, settings.factor() * scan.value(setpoint));
    during.accept(scan);
  }

  @Override
  public void track(Scan scan) {
    tracks++;
    during.accept(scan);
  }

  /** It is not, but tests want to see what it asks for. */
  @Override
  public boolean isBumpless() {
    return true;
  }

  @Override
  public void restart() {
    restarts++;
  }

  @Override
  public void retune(Settings given) {
    settings = given;
  }

  @Override
  public Optional<SavedState> save() {
    return Optional.of(new SavedState(1, Map.of("learned", learned)));
  }

  @Override
  public void restore(SavedState state) {
    learned = state.array("learned", settings.memory());
  }

  @Override
  public Optional<String> objectTo(ToDoubleFunction<Port> setpoints) {
    judging.run();
    return setpoints.applyAsDouble(setpoint) == 13
        ? Optional.of("13 is out of reach")
        : Optional.empty();
  }
}
