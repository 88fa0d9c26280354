package rondo.server.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import rondo.config.Durations;
import rondo.config.Example;
import rondo.math.Numbers;
import rondo.server.loop.Loop;
import rondo.server.loop.Wiring;
import rondo.server.plc.Journal;
import rondo.server.plc.Plc;
import rondo.server.store.DataFolder;
import rondo.server.study.LockStep;
import rondo.server.study.Pacer;
import rondo.server.time.SystemClock;

/** The command {@code rondo demo}. */
@Command(
    name = "demo",
    sortOptions = false,
    header = "Watch a controller run a simulated plant. Start here.",
    description = {
      "Starts the simulator and the server together on loopback, plays a scenario, and goes on until Ctrl-C. On the operator page, or from any OPC UA client, you need no name to change setpoints, modes and tuning.%n"
    },
    footer = {
      "%nExamples:",
      "  ./rondo demo",
      "  ./rondo demo config/rfr --scenario low-inlet --speed 100"
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields
final class Demo implements Runnable {
  private static final double DEFAULT_REAL_SECONDS = 360;
  private static final List<String> LOOPBACK =
      List.of(
          "server.opcua.bind=127.0.0.1",
          "server.web.bind=127.0.0.1",
          "plant.modbus.bind=127.0.0.1");

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "DIR",
      arity = "0..1",
      description = "An example's folder. Default: config/rfr.")
  private @Nullable Path directory;

  @Option(
      names = "--scenario",
      paramLabel = "NAME",
      description = "Default: the one that scenarios.yaml names.")
  private @Nullable String scenario;

  @Option(
      names = "--speed",
      paramLabel = "N",
      description = "Times real time. Default: the scenario takes six minutes.")
  private @Nullable Double speed;

  @Mixin private Overrides overrides;

  @Override
  public void run() {
    if (speed != null && !(speed > 0 && Double.isFinite(speed))) {
      throw new ParameterException(spec.commandLine(), "--speed must be a number above 0");
    }
    Example example = example();
    Duration duration = example.scenario().duration();
    double pace =
        speed != null
            ? speed
            : duration == null ? 1 : Math.ceil(Durations.seconds(duration) / DEFAULT_REAL_SECONDS);
    var realTime = new SystemClock();
    PrintWriter out = spec.commandLine().getOut();
    try (var lifetime = new Lifetime()) {
      LockStep lockStep = lifetime.own(new LockStep(example, realTime));
      Plc plc = lockStep.plc();
      Endpoints endpoints = Endpoints.verify(plc.config());
      lifetime.keepData(DataFolder.temporary());
      lifetime.own(new Journal(plc, realTime));
      Endpoints.Ready ready = endpoints.prepare(plc, example.directory(), realTime, lifetime);
      out.printf(
          "%s%s at %s times real time. Ctrl-C stops it.%n",
          example.directory(),
          example.scenarioName().map(name -> ", scenario " + name + ",").orElse(""),
          Numbers.brief(pace));
      out.println("Modbus   127.0.0.1:" + lockStep.modbusPort() + " (the simulated plant)");
      lockStep.jumpTo(0); // so that the first client already finds good values
      lifetime.guard(plc);
      Pacer pacer = lifetime.own(new Pacer(lockStep, pace, realTime));
      ready.open(out, new DemoPlant(example, lockStep, pacer));
      lockStep.opcUaUrl().ifPresent(url -> out.println("The simulated plant is also at " + url));
      pacer.pace(pace, /* newPaused= */ false);
      var line = new LiveLine(out);
      while (!lifetime.await(line.interval())) {
        if (pacer.failure().isDone()) {
          throw pacer.failure().join();
        }
        line.show(status(plc));
      }
    }
  }

  private Example example() {
    Path folder =
        directory != null
            ? directory
            : Path.of("")
                .toAbsolutePath()
                .relativize(
                    Path.of(System.getProperty("rondo.home", ""), "config", "rfr")
                        .toAbsolutePath());
    var example =
        new Example(
            folder,
            scenario,
            overrides.between(List.of("server.security.anonymous=operate"), LOOPBACK));
    return scenario == null && example.has("scenarios.yaml")
        ? example.withScenario(example.defaultScenario())
        : example;
  }

  private static String status(Plc plc) {
    var line = new StringJoiner("  ").add(plc.clock().nowNs() / 1_000_000_000 + "s");
    for (Loop loop : plc.loops()) {
      line.add(loop.name() + ": " + loop.tags().status.sample().detail());
      Stream.concat(
              loop.wiring().outputs().stream().map(Wiring.Drive::tag),
              loop.wiring().inputs().values().stream())
          .forEach(
              tag ->
                  line.add(
                      (tag.name()
                              + " "
                              + (tag.isGood() ? Numbers.brief(tag.value()) : "bad")
                              + " "
                              + tag.spec().unit())
                          .strip()));
    }
    return line.toString();
  }
}
