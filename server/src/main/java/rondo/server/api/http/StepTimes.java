package rondo.server.api.http;

import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.tag.ChangeQueue;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagTable;

/**
 * Each loop's histograms of step time and lateness. They are plain counts, since Micrometer's
 * timers cost more than a PID loop does.
 */
final class StepTimes implements MultiCollector, AutoCloseable {
  private static final long COLLECT_NS = 100_000_000;
  private static final double[] BUCKETS_SECONDS = {
    1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, Double.POSITIVE_INFINITY
  };

  private static final class Histogram {
    final long[] counts = new long[BUCKETS_SECONDS.length];
    double latestSeconds;
    double sumSeconds;

    void countLatest() {
      int bucket = 0;
      while (latestSeconds > BUCKETS_SECONDS[bucket]) {
        bucket++;
      }
      counts[bucket]++;
      sumSeconds += latestSeconds;
    }
  }

  private record Times(Histogram step, Histogram lateness) {}

  private final ChangeQueue<DoubleConsumer> changes;
  private final AgentThread thread;
  private Map<Loop, Times> times = Map.of();

  StepTimes(TagTable table, Clock realTime) {
    changes = table.observe(1 << 15);
    thread = AgentThread.every("metrics", realTime, COLLECT_NS, this::count);
  }

  /** A loop that a reload has replaced starts afresh. */
  synchronized void follow(List<Loop> loops) {
    var fresh = new LinkedHashMap<Loop, Times>();
    var recorders = new HashMap<Tag, DoubleConsumer>();
    for (Loop loop : loops) {
      fresh.put(loop, times.getOrDefault(loop, new Times(new Histogram(), new Histogram())));
    }
    fresh.forEach(
        (loop, both) -> {
          Histogram step = both.step();
          Histogram lateness = both.lateness();
          // A time that repeats makes no change, so both are counted when the runs change.
          recorders.put(loop.tags().stepMs, ms -> step.latestSeconds = ms / 1e3);
          recorders.put(loop.tags().latenessMs, ms -> lateness.latestSeconds = ms / 1e3);
          recorders.put(
              loop.tags().runs,
              runs -> {
                step.countLatest();
                lateness.countLatest();
              });
        });
    times = fresh;
    changes.watchOnly(recorders);
  }

  private synchronized void count() {
    changes.drain((recorder, change) -> recorder.accept(change.value()));
  }

  @Override
  public synchronized MetricSnapshots collect() {
    count();
    return MetricSnapshots.of(
        snapshot("rondo_loop_step_seconds", "Time that a step takes", Times::step),
        snapshot(
            "rondo_loop_lateness_seconds",
            "From a release to the start of its step",
            Times::lateness));
  }

  private HistogramSnapshot snapshot(String name, String help, Function<Times, Histogram> which) {
    HistogramSnapshot.Builder all = HistogramSnapshot.builder().name(name).help(help);
    times.forEach(
        (loop, both) ->
            all.dataPoint(
                HistogramDataPointSnapshot.builder()
                    .labels(Labels.of("loop", loop.name()))
                    .classicHistogramBuckets(
                        ClassicHistogramBuckets.of(BUCKETS_SECONDS, which.apply(both).counts))
                    .sum(which.apply(both).sumSeconds)
                    .build()));
    return all.build();
  }

  @Override
  public void close() {
    thread.close();
    changes.close();
  }
}
