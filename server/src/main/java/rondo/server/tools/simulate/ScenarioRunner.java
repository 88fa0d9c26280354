package rondo.server.tools.simulate;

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
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Scenario;
import rondo.math.Numbers;
import rondo.server.app.Lifetime;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.plc.Plc;

/** Runs one scenario, judges it, and writes its files. */
public final class ScenarioRunner {
  /** Real time without a jump, after which the run is taken to be stuck. */
  private static final long STUCK_NS = 60_000_000_000L;

  private static final long PROGRESS_MS = 250;

  private static final Logger LOG = LoggerFactory.getLogger(ScenarioRunner.class);

  private final Example example;
  private final Pace pace;
  private final Scenario scenario;
  private final Clock realTime;
  private final long startedNs;
  private Trend trend = new Trend();
  private @Nullable Plc plcRun;

  public ScenarioRunner(Example example, Pace pace, Clock realTime) {
    this.example = example;
    this.pace = pace;
    this.realTime = realTime;
    scenario = example.scenario();
    startedNs = realTime.nowNs();
  }

  /** Checks all that a run would, without running. With no plant there is no simulator. */
  public void check(@Nullable Simulator simulator) {
    try {
      var faults = new Faults();
      Node server = example.server();
      Supplier<List<String>> declared = () -> AcceptanceCheck.truthOf(example);
      // A plant that refuses an event still has its signals, by which the expectations are checked.
      Optional<List<String>> truthNames =
          faults
              .attempt(server, simulator == null ? declared : () -> simulator.load(example))
              .or(() -> new Faults().attempt(server, declared));
      Optional<Plc> plc =
          faults.attempt(server, () -> new Plc(server, example.directory(), realTime, realTime));
      plc.ifPresent(built -> faults.check(server, () -> new EventPlayer(scenario, built)));
      if (plc.isPresent() && truthNames.isPresent()) {
        faults.check(
            server,
            () -> new AcceptanceCheck(example, new Trend(plc.get(), truthNames.get()), List.of()));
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
      result = playAndJudge(out, progress);
    } catch (ConfigException e) {
      if (scenario.refused() == null) {
        throw e;
      }
      result =
          unplayed(
              new Verdict(refusal(), isExpected(e), Double.NaN, String.valueOf(e.getMessage())));
    } catch (RunFailure e) {
      result = unplayed(Verdict.failed("the run finishes", String.valueOf(e.getMessage())));
    }
    ResultFiles.write(result, out);
    RunReport.write(List.of(runRecord(result)), out);
    return result;
  }

  /** What the run leaves for a report. */
  public RunRecord runRecord(Result result) {
    return new RunRecord(example, result, trend, plcRun);
  }

  private Result playAndJudge(Path out, DoubleConsumer progress) throws IOException {
    List<String> unseen = pace == Pace.NO_PLANT ? AcceptanceCheck.truthOf(example) : List.of();
    try (Run run = prepare()) {
      if (scenario.refused() != null) {
        return unplayed(Verdict.failed(refusal(), "it was accepted"));
      }
      var recorder = new Recorder(run.plc, run.truthNames);
      trend = recorder.trend;
      plcRun = run.plc;
      var judge = new AcceptanceCheck(example, trend, unseen);
      long endNs = requireNonNull(scenario.duration()).toNanos();
      var verdicts = new ArrayList<Verdict>();
      boolean played = false;
      try {
        supervise(() -> run.play(recorder, endNs), run.plc.clock(), endNs, progress);
        played = true;
      } catch (RunFailure e) {
        verdicts.add(Verdict.failed("the run finishes", String.valueOf(e.getMessage())));
      }
      long reachedNs = Math.min(run.plc.clock().nowNs(), endNs);
      Map<String, Result.LoopFigures> figures = recorder.figures();
      if (played) {
        List<Verdict> mishaps = run.finish();
        verdicts.addAll(judge.verdicts());
        verdicts.addAll(mishaps);
      }
      verdicts.addAll(judge.unexpectedSheds(figures));
      trend.writeCsv(out.resolve("trend.csv"));
      return result(reachedNs, verdicts, figures);
    }
  }

  private Run prepare() {
    if (pace == Pace.NO_PLANT
        && scenario.events().stream().anyMatch(Scenario.Event::touchesPlant)) {
      LOG.warn(
          "scenario {}: with no simulator, what its events do to the plant is left out", name());
    }
    return pace == Pace.LOCK_STEP
        ? new LockStep(
            example, Lifetime.OnSignal.CUT_SHORT, new ManualClock(realTime.epochMillis()), realTime)
        : new RealTime(example, pace, realTime);
  }

  /** Plays on another thread, which can be left behind if a controller never returns. */
  private void supervise(Runnable play, Clock plantTime, long endNs, DoubleConsumer progress) {
    CompletableFuture<Void> done =
        CompletableFuture.runAsync(play, task -> AgentThread.daemon("scenario", task).start());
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

  private Result unplayed(Verdict why) {
    return result(0, List.of(why), Map.of());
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
