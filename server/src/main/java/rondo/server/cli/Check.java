package rondo.server.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.server.plc.Plc;
import rondo.server.study.Pace;
import rondo.server.study.Simulator;
import rondo.server.study.Study;
import rondo.server.time.Clock;
import rondo.server.time.SystemClock;

/** The command {@code rondo check}. */
@Command(
    name = "check",
    sortOptions = false,
    header = "Validate a configuration, and report every fault at once.",
    description = {
      "Builds every controller of server.yaml and, if the folder has them, the plant and every scenario. It opens no port and touches no device.%n"
    },
    footer = {"%nExample:", "  ./rondo check config/rfr"})
@SuppressWarnings("NullAway.Init") // picocli fills the fields
final class Check implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "A folder with server.yaml.")
  private Path directory;

  @Option(
      names = "--scenario",
      paramLabel = "NAME",
      description = "Check the files as this scenario changes them, and no other.")
  private @Nullable String scenario;

  @Mixin private Overrides overrides;

  @Override
  public void run() {
    var example = new Example(directory, scenario, overrides.all());
    var clock = new SystemClock();
    var faults = new Faults();
    var folder = new Node.Blank(Origin.of(directory.toString()));
    Optional<Plc> plc =
        faults.attempt(folder, () -> Plc.build(example.server(), directory, clock, clock));
    if (example.has("plant.yaml")) {
      try (var simulator = new Simulator(example)) {
        faults.check(folder, () -> simulator.load(example));
      }
    }
    boolean withScenarios = scenario == null && example.has("scenarios.yaml");
    if (withScenarios) {
      // A test rig's folder has scenarios and no simulated plant.
      Pace pace = example.has("plant.yaml") ? Pace.LOCK_STEP : Pace.NO_PLANT;
      faults.check(folder, () -> scenarios(example, example.scenarioNames(), pace, clock));
    }
    faults.throwIfAny();
    Plc built = plc.orElseThrow();
    var warnings = new ArrayList<>(built.warnings());
    if (example.has("plant.yaml")) {
      warnings.addAll(RegisterCheck.differences(example.server(), example.plant()));
    }
    warnings.forEach(warning -> spec.commandLine().getErr().println("warning: " + warning));
    spec.commandLine()
        .getOut()
        .printf(
            "%s is valid. Devices: %s, tags: %s, loops: %s, scenarios: %s.%n",
            directory,
            built.devices().size(),
            example.server().get("tags").asMap().size(),
            built.loops().size(),
            withScenarios ? example.scenarioNames().size() : scenario == null ? 0 : 1)
        .flush();
  }

  /** Checks these scenarios, and throws all their faults together. */
  static void scenarios(Example example, List<String> names, Pace pace, Clock clock) {
    var faults = new Faults();
    var folder = new Node.Blank(Origin.of(example.directory().toString()));

    try (var simulator = pace == Pace.NO_PLANT ? null : new Simulator(example)) {
      names.forEach(
          name ->
              faults.check(
                  folder,
                  () -> new Study(example.withScenario(name), pace, clock).check(simulator)));
    }
    faults.throwIfAny();
  }
}
