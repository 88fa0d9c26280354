package rondo.server.tools.simulate;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;

/** Keeps what a run shows: the trend, and the time of every step. */
final class Recorder {
  private static final class Steps {
    final DoubleStream.Builder millis = DoubleStream.builder();
    long samples;
    double runs;
    long rowDueNs = Clock.NEVER;
  }

  /** Between the rows of a run on the wall clock that has no loop. */
  private static final long IDLE_ROW_NS = 100_000_000;

  final Trend trend;
  private final Map<Loop, Steps> loops = new LinkedHashMap<>();
  private long lastRowNs;

  Recorder(Plc plc, List<String> truthNames) {
    trend = new Trend(plc, truthNames);
    plc.loops().forEach(loop -> loops.put(loop, new Steps()));
  }

  /** Called after each jump. It adds a row if any loop took a sample or missed one. */
  void observe(long timeNs, double[] truth) {
    boolean sampled = loops.isEmpty();
    for (var entry : loops.entrySet()) {
      sampled |= tookSample(entry.getKey(), entry.getValue());
      finishedStep(entry.getKey(), entry.getValue());
    }
    if (sampled) {
      trend.record(timeNs, truth);
    }
  }

  /**
   * Called every few milliseconds while loops run on their own threads. A row is added one call
   * after a step has ended, so that it shows what the step wrote; or half a period after a sample
   * that has led to no step.
   */
  void observeLive(long timeNs, double[] truth, boolean isEnd) {
    boolean due = isEnd || (loops.isEmpty() && timeNs - lastRowNs >= IDLE_ROW_NS);
    for (var entry : loops.entrySet()) {
      Loop loop = entry.getKey();
      Steps steps = entry.getValue();
      if (timeNs > steps.rowDueNs) {
        due = true;
        steps.rowDueNs = Clock.NEVER;
      }
      if (tookSample(loop, steps)) {
        steps.rowDueNs = Math.min(steps.rowDueNs, timeNs + loop.config().periodNs() / 2);
      }
      if (finishedStep(loop, steps)) {
        steps.rowDueNs = timeNs;
      }
    }
    if (due) {
      lastRowNs = timeNs;
      trend.record(timeNs, truth);
    }
  }

  private static boolean tookSample(Loop loop, Steps steps) {
    long before = steps.samples;
    steps.samples = loop.samples() + (long) loop.tags().overruns.value();
    return steps.samples != before;
  }

  private static boolean finishedStep(Loop loop, Steps steps) {
    double runs = loop.tags().runs.value();
    if (runs == steps.runs) {
      return false;
    }
    steps.runs = runs;
    steps.millis.add(loop.tags().stepMs.value());
    return true;
  }

  /** Ends the recording. */
  Map<String, Result.LoopFigures> figures() {
    var figures = new LinkedHashMap<String, Result.LoopFigures>();
    loops.forEach(
        (loop, steps) ->
            figures.put(loop.name(), Result.LoopFigures.of(loop, steps.millis.build().toArray())));
    return figures;
  }
}
