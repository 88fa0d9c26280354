package rondo.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Records;
import rondo.math.Numbers;
import rondo.math.Range;

/** The command {@code rondo plant}. */
@Command(
    name = "rondo plant",
    sortOptions = false,
    usageHelpWidth = 100,
    description = {
      "Runs the plant simulator alone, from DIR/plant.yaml. It keeps to the wall clock and answers Modbus TCP as a PLC would, until Ctrl-C. It also answers OPC UA if the file has the key opcua, or --opcua-port is given.",
      "With --until it opens no port: it runs open loop as fast as it can, then prints every signal, simulator-only truth included, as JSON.%n"
    },
    footer = {
      "%nExamples:",
      "  ${sys:rondo.command:-rondo} plant config/rfr --scenario high-inlet",
      "  ${sys:rondo.command:-rondo} plant config/rfr --hold HeaterPower=520 --hold DilutionRate=0.95 --until 600s"
    })
public final class Main implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "A folder with plant.yaml, such as config/rfr.")
  private Path directory;

  @Option(
      names = "--scenario",
      paramLabel = "NAME",
      description = "Use this scenario's plant overrides, seed and plant events.")
  private @Nullable String scenario;

  @Option(
      names = "--set",
      paramLabel = "PATH=VALUE",
      description = "Override a key, as in plant.parameters.inlet_mean=5e-3. Repeatable.")
  private List<String> overrides = new ArrayList<>();

  @Option(
      names = "--modbus-port",
      paramLabel = "PORT",
      description = "Listen on this port, not the file's (5020).")
  private @Nullable Integer modbusPort;

  @Option(
      names = "--opcua-port",
      paramLabel = "PORT",
      description = "Serve OPC UA as well, on this port.")
  private @Nullable Integer opcuaPort;

  @Option(
      names = "--hold",
      paramLabel = "TAG=VALUE",
      arity = "1..*",
      description = "Start a manipulated signal at this value. Repeatable.")
  private List<String> holds = new ArrayList<>();

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "Run open loop to this plant time, such as 600s or 2h.")
  private @Nullable String until;

  @Option(names = "--lock-step", hidden = true)
  private boolean lockStep;

  @SuppressWarnings("UnusedVariable") // picocli acts on it
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  private boolean help;

  private Main() {}

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Main())
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(
            (e, args) -> {
              String command = System.getProperty("rondo.command", "rondo");
              e.getCommandLine()
                  .getErr()
                  .printf("%s%nSee: %s plant --help%n", e.getMessage(), command);
              return 2;
            })
        .setExecutionExceptionHandler(
            (e, command, parsed) -> {
              if (!(e instanceof ConfigException)) {
                throw e;
              }
              command.getErr().println(e.getMessage());
              return 2;
            });
  }

  @Override
  public Integer call() throws IOException {
    if (modbusPort != null) {
      overrides.add("plant.modbus.port=" + modbusPort);
    }
    if (opcuaPort != null) {
      overrides.add("plant.opcua.port=" + opcuaPort);
    }
    var example = new Example(directory, scenario, overrides);
    if (lockStep) {
      serveLockStep(example);
      return 0;
    }
    PlantSetup setup = PlantSetup.load(example);
    holds.forEach(hold -> hold(setup.simulation(), hold));
    PrintWriter out = spec.commandLine().getOut();
    if (until != null) {
      Duration end = Records.read(new Node.Scalar(until, Origin.of("--until")), Duration.class);
      setup.simulation().advanceTo(end.toNanos());
      out.println(json(setup.simulation()));
      return 0;
    }
    PlantConfig.OpcUa asked = setup.config().opcua();
    try (var listener = new ModbusListener(setup);
        var opcUa = asked == null ? null : new OpcUaListener(setup, asked.bind(), asked.port())) {
      PlantConfig.Modbus modbus = setup.config().modbus();
      out.printf(
          "Plant %s on Modbus TCP %s:%s, unit %s. Ctrl-C stops it.%n%n",
          setup.config().model(), modbus.bind(), listener.port(), modbus.unitId());
      setup.registers().print(out);
      if (opcUa != null) {
        out.printf("%nThe same on OPC UA at %s%n%n", opcUa.url());
        setup.nodes().print(out);
      }
      WallClock.drive(setup.simulation());
    }
    return 0;
  }

  private static void serveLockStep(Example example) throws IOException {
    // Ctrl-C reaches both processes. Stay until the server has written its fail-safe values and
    // hung up.
    var hungUp = new CompletableFuture<Boolean>();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(() -> hungUp.completeOnTimeout(false, 10, TimeUnit.SECONDS).join()));
    try (var channel = new LockStepChannel(example)) {
      channel.serve(
          new BufferedReader(new InputStreamReader(System.in, UTF_8)),
          new PrintWriter(System.out, false, UTF_8));
    } finally {
      hungUp.complete(true);
    }
  }

  private void hold(Simulation simulation, String hold) {
    Origin origin = Origin.of("--hold " + hold);
    String[] parts = hold.split("=", 2);
    if (parts.length < 2) {
      throw new ConfigException(origin, "expected TAG=VALUE");
    }
    var text = new Node.Scalar(parts[1].replace("true", "1").replace("false", "0"), origin);
    int signal = Faults.placed(text, () -> simulation.manipulated(parts[0], ""));
    double value = Records.read(text, Double.class);
    simulation.write(Map.of(signal, value));
    Range range = simulation.signals().get(signal).range();
    if (!range.contains(value)) {
      spec.commandLine()
          .getErr()
          .println("warning: the plant clamps " + parts[0] + " to its range, " + range);
    }
  }

  private static String json(Simulation simulation) {
    double[] values = simulation.snapshot();
    var json = new StringJoiner(", ", "{", "}");
    for (int i = 0; i < values.length; i++) {
      json.add(
          "\""
              + simulation.signals().get(i).name()
              + "\": "
              + (Double.isFinite(values[i]) ? Numbers.exact(values[i]) : "null"));
    }
    return json.toString();
  }
}
