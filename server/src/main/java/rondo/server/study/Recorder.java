package rondo.server.study;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import rondo.server.loop.Loop;
import rondo.server.plc.Plc;

/** Keeps what a run shows: the trend, and the time of every step. */
final class Recorder {
  private static final class Steps {
    final DoubleStream.Builder millis = DoubleStream.builder();
    long samples;
    double runs;
  }

  final Trend trend;
  private final Map<Loop, Steps> loops = new LinkedHashMap<>();

  Recorder(Plc plc, List<String> truthNames) {
    trend = new Trend(plc, truthNames);
    plc.loops().forEach(loop -> loops.put(loop, new Steps()));
  }

  /** Called after each jump. It adds a row if any loop took a sample or missed one. */
  void observe(long timeNs, double[] truth) {
    boolean sampled = loops.isEmpty();
    for (var entry : loops.entrySet()) {
      Loop loop = entry.getKey();
      Steps steps = entry.getValue();
      long samples = loop.samples() + (long) loop.tags().overruns.value();
      sampled |= samples != steps.samples;
      steps.samples = samples;
      if (loop.tags().runs.value() != steps.runs) {
        steps.runs = loop.tags().runs.value();
        steps.millis.add(loop.tags().stepMs.value());
      }
    }
    if (sampled) {
      trend.record(timeNs, truth);
    }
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
