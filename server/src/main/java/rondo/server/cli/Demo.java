package rondo.server.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import rondo.config.Durations;
import rondo.config.Example;
import rondo.math.Numbers;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Tag;
import rondo.server.tools.simulate.DemoPlant;

/** The command {@code rondo demo}. */
@Command(
    name = "demo",
    header = "Watch a controller run a simulated plant. Start here.",
    description = {
      "Starts the simulator and the server together on loopback, plays a scenario, and goes on until Ctrl-C. On the operator page, or from any OPC UA client, you need no name to change setpoints, modes and tuning.%n"
    },
    footer = {
      "%nExamples:",
      "  ./rondo demo",
      "  ./rondo demo config/rfr --scenario low-inlet --speed 100"
    })
final class Demo extends Subcommand implements Runnable {
  private static final double DEFAULT_REAL_SECONDS = 360;
  private static final List<String> LOOPBACK =
      List.of(
          "server.opcua.bind=127.0.0.1",
          "server.web.bind=127.0.0.1",
          "plant.modbus.bind=127.0.0.1");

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
    require(
        speed == null || (speed > 0 && Double.isFinite(speed)), "--speed must be a number above 0");
    Example example = example();
    Duration duration = example.scenario().duration();
    double pace =
        speed != null
            ? speed
            : duration == null ? 1 : Math.ceil(Durations.seconds(duration) / DEFAULT_REAL_SECONDS);
    try (var plant = new DemoPlant(example, pace, new SystemClock())) {
      List<String> urls = plant.open();
      out()
          .printf(
              "%s%s at %s times real time. Ctrl-C stops it.%n",
              example.directory(),
              example.scenarioName().map(name -> ", scenario " + name + ",").orElse(""),
              Numbers.brief(pace));
      urls.forEach(out()::println);
      plant.pace(pace, /* newPaused= */ false);
      var line = new LiveLine(out());
      while (!plant.await(line.interval())) {
        line.show(status(plant.plc()));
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
      line.add(loop.name() + ": " + loop.tags().status.text());
      var tags = new ArrayList<>(loop.ioMap().outputs().stream().map(IoMap.Output::tag).toList());
      tags.addAll(loop.ioMap().inputs().values());
      for (Tag tag : tags) {
        String value = tag.isGood() ? Numbers.brief(tag.value()) : "bad";
        line.add((tag.name() + " " + value + " " + tag.spec().unit()).strip());
      }
    }
    return line.toString();
  }
}
