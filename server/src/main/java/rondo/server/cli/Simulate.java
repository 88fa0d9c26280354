package rondo.server.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import rondo.config.Example;
import rondo.math.Numbers;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.SystemClock;
import rondo.server.tools.simulate.Pace;
import rondo.server.tools.simulate.Result;
import rondo.server.tools.simulate.ResultFiles;
import rondo.server.tools.simulate.RunRecord;
import rondo.server.tools.simulate.RunReport;
import rondo.server.tools.simulate.ScenarioRunner;
import rondo.server.tools.simulate.Verdict;

/** The command {@code rondo simulate}. */
@Command(
    name = "simulate",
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
final class Simulate extends Subcommand implements Callable<Integer> {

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
    require(!all || scenarios.isEmpty(), "Give --scenario or --all, not both.");
    require(
        !noPlant || onWallClock, "--no-plant needs --real-time: a real plant keeps its own time.");
    Example example = example();
    List<String> names =
        all
            ? example.scenarioNames()
            : scenarios.isEmpty()
                ? List.of(example.defaultScenario())
                : scenarios.stream().distinct().toList();
    if (!all && names.size() == 1) {
      return run(
                  new ScenarioRunner(example.withScenario(names.get(0)), pace(), realTime),
                  names.get(0),
                  outDirectory)
              .passed()
          ? 0
          : 1;
    }
    // A mistake in the last one is not worth the wait.
    Check.scenarios(example, names, pace(), realTime);
    var results = new ArrayList<Result>();
    var compared = new ArrayList<RunRecord>();
    for (String name : names) {
      var runner = new ScenarioRunner(example.withScenario(name), pace(), realTime);
      Result result = run(runner, name, outDirectory.resolve(name));
      results.add(result);
      if (!all) {
        compared.add(runner.runRecord(result));
      }
    }
    ResultFiles.write(results, outDirectory);
    if (all) {
      RunReport.writeIndex(example, results, outDirectory);
    } else {
      RunReport.write(compared, outDirectory);
    }
    long passed = results.stream().filter(Result::passed).count();
    out().printf("%s passed, %s failed%n", passed, results.size() - passed);
    return passed == results.size() ? 0 : 1;
  }

  private Pace pace() {
    return noPlant ? Pace.NO_PLANT : onWallClock ? Pace.REAL_TIME : Pace.LOCK_STEP;
  }

  private Example example() {
    return noPlant
        ? overrides.forRealDevices(directory)
        : new Example(
            directory,
            null,
            overrides.between(
                List.of("plant.modbus.port=0"), List.of("plant.modbus.bind=127.0.0.1")));
  }

  private Result run(ScenarioRunner runner, String name, Path folder) throws IOException {
    var progress = new LiveLine(err());
    shownNs = realTime.nowNs();
    Result result =
        runner.run(
            folder,
            share -> {
              if (realTime.nowNs() - shownNs >= progress.interval().toNanos()) {
                shownNs = realTime.nowNs();
                progress.show(name + ": " + Math.round(100 * share) + " %");
              }
            });
    progress.clear();
    out()
        .printf(
            Locale.ROOT,
            "%s %s (%s s of plant time in %.1f s)%n",
            result.passed() ? "PASS" : "FAIL",
            name,
            Numbers.exact(result.plantSeconds()),
            result.wallSeconds());
    for (Verdict verdict : result.verdicts()) {
      String mark = verdict.skipped() ? "skip" : verdict.passed() ? "ok  " : "FAIL";
      out().printf("  %s %s: %s%n", mark, verdict.expectation(), verdict.detail());
    }
    return result;
  }
}
