package rondo.server.faults.examples;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import rondo.config.Node;
import rondo.control.Algorithm;
import rondo.control.Configured;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.control.Declaration;
import rondo.control.Port;
import rondo.control.SavedState;
import rondo.control.Scan;

/** Controller type {@code spy}: a real controller, with each of its scans shown to a test. */
public final class Spy implements Algorithm<Spy.Settings> {
  public record Settings(Node inner) {}

  @Override
  public String type() {
    return "spy";
  }

  @Override
  public Class<Settings> settingsType() {
    return Settings.class;
  }

  @Override
  public Controller<Settings> create(Settings settings, Context context) {
    return new Watched(Configured.read(settings.inner(), context).controller());
  }

  static final class Watched implements Controller<Settings> {
    private final Controller<?> inner;
    Consumer<Scan> after = scan -> {};

    Watched(Controller<?> inner) {
      this.inner = inner;
    }

    @Override
    public Declaration declaration() {
      return inner.declaration();
    }

    @Override
    public void step(Scan scan) {
      inner.step(scan);
      after.accept(scan);
    }

    @Override
    public void track(Scan scan) {
      inner.track(scan);
      after.accept(scan);
    }

    @Override
    public boolean isBumpless() {
      return inner.isBumpless();
    }

    @Override
    public void restart() {
      inner.restart();
    }

    @Override
    public void retune(Settings settings) {}

    @Override
    public Optional<String> objectTo(ToDoubleFunction<Port> setpoints) {
      return inner.objectTo(setpoints);
    }

    @Override
    public Optional<SavedState> save() {
      return inner.save();
    }

    @Override
    public void restore(SavedState state) {
      inner.restore(state);
    }
  }
}
