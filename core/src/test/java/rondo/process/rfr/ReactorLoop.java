package rondo.process.rfr;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import rondo.config.Example;
import rondo.config.Yaml;
import rondo.control.Configured;
import rondo.control.Context;
import rondo.control.Harness;
import rondo.control.Port;
import rondo.model.Plant;
import rondo.model.Signal;

/** The example's controller on the simulated reactor, with no server between them. */
final class ReactorLoop {
  /** Sensors that read bad. */
  final Set<String> lost = new HashSet<>();

  /** Added to the plant's count. */
  double countOffset;

  Harness controller = controller();

  private final Plant plant;
  private final List<String> names;

  ReactorLoop(String parameters, long seed) {
    plant = new RfrProcess().plant(Yaml.parse("{" + parameters + "}", "test"), seed);
    names = plant.signals().stream().map(Signal::name).toList();
  }

  /** A new controller, with overrides of its block as KEY=VALUE. */
  static Harness controller(String... overrides) {
    var options =
        Arrays.stream(overrides).map(one -> "server.loops.rfr.controller." + one).toList();
    var block =
        new Example(Path.of("../config/rfr"), null, options)
            .server()
            .get("loops")
            .get("rfr")
            .get("controller");
    return new Harness(Configured.read(block, Context.of(10)), 10)
        .range("HeaterPower", 0, 3000)
        .range("DilutionRate", 0.05, 1)
        .put("OutletLimit", 4.7e-4)
        .put("TemperatureLimit", 673);
  }

  /**
   * One sample, in which the controller is called as {@code mode} says, and the half-cycle after
   * it.
   */
  void sample(Consumer<Harness> mode) {
    for (Port port : controller.controller().declaration().ports()) {
      if (port.role() != Port.Role.SETPOINT) {
        controller.put(port.name(), lost.contains(port.name()) ? Double.NaN : plant(port.name()));
      }
    }
    mode.accept(controller.put("HalfCycleCount", plant("HalfCycleCount") + countOffset));
    for (String input : List.of("HeaterPower", "DilutionRate")) {
      plant.write(names.indexOf(input), controller.get(input));
    }
    plant.advanceTo(plant.nextLatchNs());
  }

  /** Runs in Auto, and gathers a value after each half-cycle. */
  DoubleSummaryStatistics run(int samples, DoubleSupplier value) {
    var statistics = new DoubleSummaryStatistics();
    for (int k = 0; k < samples; k++) {
      sample(Harness::auto);
      statistics.accept(value.getAsDouble());
    }
    return statistics;
  }

  DoubleSummaryStatistics run(int samples, String signal) {
    return run(samples, () -> plant(signal));
  }

  /** Runs with these inputs and no controller. */
  void hold(int samples, double power, double alpha) {
    for (int k = 0; k < samples; k++) {
      sample(idle -> idle.put("HeaterPower", power).put("DilutionRate", alpha));
    }
  }

  void change(String parameters) {
    plant.change(Yaml.parse("{" + parameters + "}", "test"));
  }

  double plant(String signal) {
    return plant.read(names.indexOf(signal));
  }

  double number(String diagnostic) {
    return controller.frame.number(controller.diagnostic(diagnostic));
  }

  String text(String diagnostic) {
    return String.valueOf(controller.frame.detail(controller.diagnostic(diagnostic)));
  }

  double[] array(String diagnostic) {
    return (double[])
        Objects.requireNonNull(controller.frame.detail(controller.diagnostic(diagnostic)));
  }
}
