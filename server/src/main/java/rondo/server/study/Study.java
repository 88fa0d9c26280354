package rondo.server.study;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.DoubleConsumer;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Scenario;
import rondo.math.Numbers;
import rondo.server.plc.Journal;
import rondo.server.plc.Plc;
import rondo.server.tag.Mode;
import rondo.server.time.Clock;

/** Runs one scenario as fast as it goes, judges it, and writes its files. */
public final class Study {
  /** Real time without a jump, after which the run is taken to be stuck. */
  private static final long STUCK_NS = 60_000_000_000L;

  private static final long PROGRESS_MS = 250;

  private final Example example;
  private final Scenario scenario;
  private final Clock realTime;
  private final long startedNs;

  public Study(Example example, Clock realTime) {
    this.example = example;
    this.realTime = realTime;
    scenario = example.scenario();
    startedNs = realTime.nowNs();
  }

  /** Checks all that a run would, without running. */
  public void check(Simulator simulator) {
    try {
      var faults = new Faults();
      Node server = example.server();
      Optional<List<String>> truthNames = faults.attempt(server, () -> simulator.load(example));
      Optional<Plc> plc =
          faults.attempt(server, () -> Plc.build(server, example.directory(), realTime, realTime));
      if (plc.isPresent() && truthNames.isPresent()) {
        var unused = faults.attempt(server, () -> new Script(scenario, plc.get()));
        faults.check(server, () -> expectations(new Trend(plc.get(), truthNames.get())));
      }
      faults.throwIfAny();
    } catch (ConfigException e) {
      if (!isExpected(e)) {
        throw e;
      }
    }
  }

  /** Runs it. {@code progress} hears the share done, a few times a second. */
  public Result run(Path out, DoubleConsumer progress) throws IOException {
    Files.createDirectories(out);
    Files.deleteIfExists(out.resolve("trend.csv"));
    Result result;
    try {
      result = runInLockStep(out, progress);
    } catch (ConfigException e) {
      if (scenario.refused() == null) {
        throw e;
      }
      result =
          result(
              0,
              List.of(
                  new Verdict(
                      refusal(), isExpected(e), Double.NaN, String.valueOf(e.getMessage()))),
              Map.of());
    } catch (RunFailure e) {
      result =
          result(
              0,
              List.of(Verdict.failed("the run finishes", String.valueOf(e.getMessage()))),
              Map.of());
    }
    ResultFiles.write(result, out);
    return result;
  }

  @SuppressWarnings("try") // the journal only has to be open
  private Result runInLockStep(Path out, DoubleConsumer progress) throws IOException {
    try (var lockStep = new LockStep(example, realTime);
        var journal = new Journal(lockStep.plc(), realTime)) {
      if (scenario.refused() != null) {
        return result(0, List.of(Verdict.failed(refusal(), "it was accepted")), Map.of());
      }
      var recorder = new Recorder(lockStep.plc(), lockStep.truthNames());
      List<Expectation> expectations = expectations(recorder.trend);
      long endNs = requireNonNull(scenario.duration()).toNanos();
      var verdicts = new ArrayList<Verdict>();
      try {
        supervise(() -> play(lockStep, recorder, endNs), lockStep.plc().clock(), endNs, progress);
        expectations.forEach(expectation -> verdicts.add(expectation.judge()));
        verdicts.addAll(lockStep.refusedEvents());
      } catch (RunFailure e) {
        verdicts.add(Verdict.failed("the run finishes", String.valueOf(e.getMessage())));
      }
      Map<String, Result.LoopFigures> figures = recorder.figures();
      verdicts.addAll(unexpectedSheds(recorder.trend, figures));
      recorder.trend.writeCsv(out.resolve("trend.csv"));
      return result(lockStep.plc().clock().nowNs(), verdicts, figures);
    }
  }

  private static void play(LockStep lockStep, Recorder recorder, long endNs) {
    long nowNs;
    do {
      nowNs = Math.min(lockStep.nextNs(), endNs);
      lockStep.jumpTo(nowNs);
      recorder.observe(nowNs, lockStep.truth());
    } while (nowNs < endNs);
  }

  /** Plays on another thread, which can be left behind if a controller never returns. */
  private void supervise(Runnable play, Clock plantTime, long endNs, DoubleConsumer progress) {
    CompletableFuture<Void> done =
        CompletableFuture.runAsync(
            play,
            task -> {
              var thread = new Thread(task, "lock-step");
              thread.setDaemon(true);
              thread.start();
            });
    long reachedNs = -1;
    long reachedAtNs = 0;
    while (true) {
      try {
        done.get(PROGRESS_MS, TimeUnit.MILLISECONDS);
        return;
      } catch (TimeoutException e) {
        progress.accept((double) plantTime.nowNs() / endNs);
      } catch (ExecutionException | InterruptedException e) {
        throw e.getCause() instanceof RunFailure failure
            ? failure
            : new RunFailure(e.toString(), e);
      }
      if (plantTime.nowNs() != reachedNs) {
        reachedNs = plantTime.nowNs();
        reachedAtNs = realTime.nowNs();
      } else if (realTime.nowNs() - reachedAtNs > STUCK_NS) {
        throw new RunFailure(
            "stuck at plant time " + Numbers.exact(reachedNs / 1e9) + "s for a minute of real time",
            null);
      }
    }
  }

  /**
   * Fail-safe values can meet a loose bound, so losing control fails a run that does not speak of
   * the mode.
   */
  private List<Verdict> unexpectedSheds(Trend trend, Map<String, Result.LoopFigures> loops) {
    var verdicts = new ArrayList<Verdict>();
    loops.forEach(
        (name, figures) -> {
          String signal = name + ".ActualMode";
          int column = trend.column(signal, "");
          boolean expected =
              scenario.expect().stream()
                  .flatMap(node -> node.asMap().values().stream())
                  .anyMatch(
                      value -> value instanceof Node.Scalar scalar && scalar.text().equals(signal));
          boolean shed = trend.rows().stream().anyMatch(row -> row[column] == Mode.SHED.number());
          if (!expected && (shed || figures.status().startsWith("Waiting"))) {
            verdicts.add(
                Verdict.failed(
                    "loop " + name + " keeps control",
                    "it did not, and ends as: " + figures.status()));
          }
        });
    return verdicts;
  }

  private List<Expectation> expectations(Trend trend) {
    var faults = new Faults();
    if (scenario.duration() == null) {
      faults.add(
          Origin.of("scenario " + name()).child("duration"),
          "missing; say how long it runs, as in duration: 10min");
    }
    var expectations = new ArrayList<Expectation>();
    for (Node line : scenario.expect()) {
      for (Node node : faults.attempt(line, () -> Series.expand(line)).orElse(List.of())) {
        faults.check(node, () -> expectations.add(new Expectation(node, trend)));
      }
    }
    faults.throwIfAny();
    return expectations;
  }

  private boolean isExpected(ConfigException e) {
    String expected = scenario.refused();
    return expected != null
        && e.faults().stream().anyMatch(fault -> fault.toString().contains(expected));
  }

  private String refusal() {
    return "the configuration is refused with '" + scenario.refused() + "'";
  }

  private String name() {
    return example.scenarioName().orElse("");
  }

  private Result result(
      long plantNs, List<Verdict> verdicts, Map<String, Result.LoopFigures> loops) {
    return new Result(
        name(),
        scenario.seed(),
        plantNs / 1e9,
        (realTime.nowNs() - startedNs) / 1e9,
        verdicts,
        loops);
  }
}
