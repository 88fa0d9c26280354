package rondo.control;

import rondo.config.Yaml;
import rondo.math.Range;

/**
 * Steps a controller by hand. As on a healthy loop, what it asks for within its limits is applied.
 */
public final class Harness {
  public final Frame frame;
  private final double periodSeconds;
  private Configured<?> configured;
  private double timeSeconds;

  public Harness(String controllerYaml, double periodSeconds) {
    this(
        Configured.read(Yaml.parse(controllerYaml, "controller"), Context.of(periodSeconds)),
        periodSeconds);
  }

  public Harness(Configured<?> configured, double periodSeconds) {
    this.configured = configured;
    this.periodSeconds = periodSeconds;
    frame = new Frame(controller().declaration());
  }

  public Controller<?> controller() {
    return configured.controller();
  }

  public Port port(String name) {
    return controller().declaration().ports().stream()
        .filter(port -> port.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  public Diagnostic diagnostic(String name) {
    return controller().declaration().diagnostics().stream()
        .filter(one -> one.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  public Harness put(String port, double value) {
    frame.putValue(port(port), value);
    return this;
  }

  public Harness range(String port, double low, double high) {
    frame.putRange(port(port), new Range(low, high));
    return this;
  }

  /** An input as put, or an output as applied. */
  public double get(String port) {
    return frame.value(port(port));
  }

  public Harness auto() {
    controller().step(begin(true));
    for (Port port : controller().declaration().ports()) {
      if (port.role() == Port.Role.OUTPUT) {
        frame.putValue(
            port, Math.max(frame.lowest(port), Math.min(frame.highest(port), frame.result(port))));
      }
    }
    return this;
  }

  public Harness shadow() {
    controller().step(begin(false));
    return this;
  }

  public Harness manual() {
    controller().track(begin(false));
    return this;
  }

  public void tune(String path, double value) {
    configured =
        configured.with(
            configured.tunables().stream()
                .filter(one -> one.path().equals(path))
                .findFirst()
                .orElseThrow(),
            value);
    configured.retune();
  }

  private Frame begin(boolean inControl) {
    frame.begin(timeSeconds, periodSeconds, inControl);
    timeSeconds += periodSeconds;
    return frame;
  }
}
