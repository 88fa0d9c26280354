package rondo.server.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import rondo.config.Example;
import rondo.model.Signal;
import rondo.server.study.Blueprint;
import rondo.server.study.LockStep;
import rondo.server.study.Pacer;
import rondo.server.web.Simulated;

/** Hands the demo's simulator to the page. */
final class DemoPlant implements Simulated {
  private final LockStep lockStep;
  private final Pacer pacer;
  private final Blueprint blueprint;
  private final List<String> disturbable;

  DemoPlant(Example example, LockStep lockStep, Pacer pacer) {
    this.lockStep = lockStep;
    this.pacer = pacer;
    blueprint = new Blueprint(example);
    disturbable = blueprint.disturbable();
  }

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
    var values = new LinkedHashMap<String, String>();
    disturbable.forEach(name -> values.put(name, lockStep.parameter(name)));
    return values;
  }

  @Override
  public List<String> signals(Signal.Role role) {
    return blueprint.signals(role).stream().map(Signal::name).toList();
  }

  @Override
  public void disturb(String eventYaml) {
    lockStep.disturb(eventYaml);
  }
}
