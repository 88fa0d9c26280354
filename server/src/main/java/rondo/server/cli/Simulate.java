package rondo.server.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import rondo.config.Example;
import rondo.math.Numbers;
import rondo.server.plc.Drivers;
import rondo.server.study.Evidence;
import rondo.server.study.Pace;
import rondo.server.study.Result;
import rondo.server.study.ResultFiles;
import rondo.server.study.RunReport;
import rondo.server.study.Study;
import rondo.server.time.Clock;
import rondo.server.time.SystemClock;

/** The command {@code rondo simulate}. */
@Command(
    name = "simulate",
    sortOptions = false,
    header = "Run scenarios as fast as they go, and check their expectations.",
    description = {
      "Runs the server's own loops against the simulator, through their drivers, on free ports. Only with --no-plant does it reach the devices that server.yaml names.",
      "Writes report.html, trend.csv, summary.json and junit.xml. With several, each scenario gets a folder. Exits with 1 if an expectation fails.%n"
    },
    footer = {
      "%nExamples:",
      "  ./rondo simulate config/rfr --out out",
      "  ./rondo simulate config/rfr --scenario low-inlet --set scenario.seed=2 --out out",
      "  ./rondo simulate config/rfr --scenario load-steps --scenario load-steps-linearised --out out",
      "  ./rondo simulate config/rfr --all --out out",
      "  ./rondo simulate my-rig --real-time --no-plant --out out"
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields
final class Simulate implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "DIR",
      description = "A folder with server.yaml, plant.yaml and scenarios.yaml.")
  private Path directory;

  @Option(
      names = "--scenario",
      paramLabel = "NAME",
      description =
          "Default: the one that scenarios.yaml names. Repeat it to lay runs over each other in one report.")
  private List<String> scenarios = new ArrayList<>();

  @Option(names = "--all", description = "Run every scenario.")
  private boolean all;

  @Option(names = "--real-time", description = "Run on the wall clock, with real deadlines.")
  private boolean onWallClock;

  @Option(
      names = "--no-plant",
      description =
          "With --real-time: start no simulator, and control the devices that server.yaml names. It WRITES to them.")
  private boolean noPlant;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "Where the results go.")
  private Path outDirectory;

  @Mixin private Overrides overrides;

  private final Clock realTime = new SystemClock();
  private long shownNs;

  @Override
  public Integer call() throws IOException {
    if (all && !scenarios.isEmpty()) {
      throw new ParameterException(spec.commandLine(), "Give --scenario or --all, not both.");
    }
    if (noPlant && !onWallClock) {
      throw new ParameterException(
          spec.commandLine(), "--no-plant needs --real-time: a real plant keeps its own time.");
    }
    Example example = example();
    List<String> names =
        all
            ? example.scenarioNames()
            : scenarios.isEmpty()
                ? List.of(example.defaultScenario())
                : scenarios.stream().distinct().toList();
    if (!all && names.size() == 1) {
      return run(
                  new Study(example.withScenario(names.get(0)), pace(), realTime),
                  names.get(0),
                  outDirectory)
              .passed()
          ? 0
          : 1;
    }
    // A mistake in the last one is not worth the wait.
    Check.scenarios(example, names, pace(), realTime);
    var results = new ArrayList<Result>();
    var compared = new ArrayList<Evidence>();
    for (String name : names) {
      var study = new Study(example.withScenario(name), pace(), realTime);
      Result result = run(study, name, outDirectory.resolve(name));
      results.add(result);
      if (!all) {
        compared.add(study.evidence(result));
      }
    }
    ResultFiles.write(results, outDirectory);
    if (all) {
      RunReport.writeIndex(example, results, outDirectory);
    } else {
      RunReport.write(compared, outDirectory);
    }
    long passed = results.stream().filter(Result::passed).count();
    spec.commandLine()
        .getOut()
        .printf("%s passed, %s failed%n", passed, results.size() - passed)
        .flush();
    return passed == results.size() ? 0 : 1;
  }

  private Pace pace() {
    return noPlant ? Pace.NO_PLANT : onWallClock ? Pace.REAL_TIME : Pace.LOCK_STEP;
  }

  private Example example() {
    if (!noPlant) {
      return new Example(
          directory,
          null,
          overrides.between(
              List.of("plant.modbus.port=0"), List.of("plant.modbus.bind=127.0.0.1")));
    }
    var options = new ArrayList<>(overrides.all());
    Integer port = overrides.modbusPort();
    if (port != null) {
      Drivers.devicesWith("modbus", new Example(directory, null, options).server())
          .forEach(device -> options.add("server.devices." + device + ".port=" + port));
    }
    return new Example(directory, null, options);
  }

  private Result run(Study study, String name, Path folder) throws IOException {
    var progress = new LiveLine(spec.commandLine().getErr());
    shownNs = realTime.nowNs();
    Result result =
        study.run(
            folder,
            share -> {
              if (realTime.nowNs() - shownNs >= progress.interval().toNanos()) {
                shownNs = realTime.nowNs();
                progress.show(name + ": " + Math.round(100 * share) + " %");
              }
            });
    progress.clear();
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        Locale.ROOT,
        "%s %s (%s s of plant time in %.1f s)%n",
        result.passed() ? "PASS" : "FAIL",
        name,
        Numbers.exact(result.plantSeconds()),
        result.wallSeconds());
    result
        .verdicts()
        .forEach(
            verdict ->
                out.printf(
                    "  %s %s: %s%n",
                    verdict.skipped() ? "skip" : verdict.passed() ? "ok  " : "FAIL",
                    verdict.expectation(),
                    verdict.detail()));
    out.flush();
    return result;
  }
}
