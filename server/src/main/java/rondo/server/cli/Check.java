package rondo.server.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.server.platform.pki.TrustList;
import rondo.server.platform.pki.Validation;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.device.Drivers;
import rondo.server.runtime.plc.Plc;
import rondo.server.services.store.DataFolder;
import rondo.server.tools.simulate.Pace;
import rondo.server.tools.simulate.ScenarioRunner;
import rondo.server.tools.simulate.Simulator;

/** The command {@code rondo check}. */
@Command(
    name = "check",
    header = "Validate a configuration, and report every fault at once.",
    description = {
      "Builds every controller of server.yaml and, if the folder has them, the plant and every scenario. It opens no port and touches no device.%n"
    },
    footer = {"%nExample:", "  ./rondo check config/rfr"})
final class Check extends Subcommand implements Runnable {

  @Parameters(paramLabel = "DIR", description = "A folder with server.yaml.")
  private Path directory;

  @Option(
      names = "--scenario",
      paramLabel = "NAME",
      description = "Check the files as this scenario changes them, and no other.")
  private @Nullable String scenario;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description =
          "The data folder whose trusted certificates to check. Default: the folder data, beside server.yaml.")
  private @Nullable Path data;

  @Mixin private Overrides overrides;

  @Override
  public void run() {
    var example = new Example(directory, scenario, overrides.all());
    var clock = new SystemClock();
    var faults = new Faults();
    var folder = new Node.Blank(Origin.of(directory.toString()));
    Optional<Plc> plc =
        faults.attempt(folder, () -> new Plc(example.server(), directory, clock, clock));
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
    var warnings = new ArrayList<Object>(built.warnings());
    if (example.has("plant.yaml")) {
      warnings.addAll(Drivers.differences(example.server(), example.plant()));
    }
    if (data != null && !Files.isDirectory(data)) {
      throw new ConfigException(data, "no such folder");
    }
    var trust =
        new TrustList(TrustList.folderIn(data != null ? data : DataFolder.defaultFor(directory)));
    Instant now = Instant.ofEpochMilli(clock.epochMillis());
    warnings.addAll(
        new Validation(trust.snapshot(), built.config().opcua().tolerate(), now).warnings());
    warnings.forEach(warning -> err().println("warning: " + warning));
    out()
        .printf(
            "%s is valid. Devices: %s, tags: %s, loops: %s, scenarios: %s.%n",
            directory,
            built.devices().size(),
            example.server().get("tags").asMap().size(),
            built.loops().size(),
            withScenarios ? example.scenarioNames().size() : scenario == null ? 0 : 1);
  }

  /** Checks these scenarios, and throws all their faults together. */
  static void scenarios(Example example, List<String> names, Pace pace, Clock clock) {
    var faults = new Faults();
    var folder = new Node.Blank(Origin.of(example.directory().toString()));

    try (var simulator = pace == Pace.NO_PLANT ? null : new Simulator(example)) {
      for (String name : names) {
        faults.check(
            folder,
            () -> new ScenarioRunner(example.withScenario(name), pace, clock).check(simulator));
      }
    }
    faults.throwIfAny();
  }
}
