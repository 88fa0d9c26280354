package rondo.control.pid;

import rondo.control.BuiltInAlgorithm;
import rondo.control.Context;
import rondo.control.Controller;

/** Controller type {@code pid}. */
public final class PidAlgorithm extends BuiltInAlgorithm<Pid.Settings> {
  public PidAlgorithm() {
    super("pid", Pid.Settings.class);
  }

  @Override
  public boolean isInstant() {
    return true;
  }

  @Override
  public Controller<Pid.Settings> create(Pid.Settings settings, Context context) {
    return new Pid(settings);
  }
}
