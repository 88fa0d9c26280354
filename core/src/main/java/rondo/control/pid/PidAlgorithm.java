package rondo.control.pid;

import rondo.control.Algorithm;
import rondo.control.Context;
import rondo.control.Controller;

/** Controller type {@code pid}. */
public final class PidAlgorithm implements Algorithm<Pid.Settings> {
  @Override
  public String type() {
    return "pid";
  }

  @Override
  public Class<Pid.Settings> settingsType() {
    return Pid.Settings.class;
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
