package rondo.server.cli;

import java.util.List;
import java.util.Map;
import rondo.config.Example;
import rondo.model.Signal;
import rondo.server.study.Blueprint;
import rondo.server.study.LockStep;
import rondo.server.study.Pacer;
import rondo.server.web.Simulated;

/** Hands the demo's simulator to the page. */
record DemoPlant(Example example, LockStep lockStep, Pacer pacer) implements Simulated {
  @Override
  public double speed() {
    return pacer.speed();
  }

  @Override
  public boolean isPaused() {
    return pacer.isPaused();
  }

  @Override
  public void pace(double speed, boolean paused) {
    pacer.pace(speed, paused);
  }

  @Override
  public Map<String, String> parameters() {
    return Blueprint.disturbable(example);
  }

  @Override
  public List<String> signals(Signal.Role role) {
    return Blueprint.signals(example, role).stream().map(Signal::name).toList();
  }

  @Override
  public void disturb(String eventYaml) {
    lockStep.disturb(eventYaml);
  }
}
