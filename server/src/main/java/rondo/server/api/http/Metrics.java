package rondo.server.api.http;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.LoopTags;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Tag;
import rondo.server.services.alarm.Alarm;
import rondo.server.services.scada.ScadaServices;

/** Prometheus metrics, taken from tags off the loop threads. */
final class Metrics implements AutoCloseable {

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  private final Plc plc;
  private final StepTimes stepTimes;
  private List<Loop> loops = List.of();
  private List<Device> devices = List.of();

  Metrics(ScadaServices scada, BooleanSupplier alive, Clock realTime) {
    plc = scada.plc();
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
    Gauge.builder("rondo.scheduler.alive", () -> alive.getAsBoolean() ? 1 : 0)
        .description("Whether the scheduler runs")
        .register(registry);
    alarms("active", scada, Alarm::active);
    alarms("unacknowledged", scada, alarm -> !alarm.acknowledged());
    alarms("shelved", scada, Alarm::shelved);
    for (Tag tag : plc.table().all()) {
      String[] path = tag.path().split("\\.", -1);
      if (path[0].equals("Stores") && tag.name().equals("Fault")) {
        gauge("rondo.store.fault", tag, "store", path[1]);
      } else if (path[0].equals("Stores") && tag.name().equals("Lost")) {
        FunctionCounter.builder("rondo.store.lost", tag, Tag::value)
            .description("What came too fast to be recorded")
            .tag("store", path[1])
            .register(registry);
      }
    }
    stepTimes = new StepTimes(plc.table(), realTime);
    registry.getPrometheusRegistry().register(stepTimes);
    follow();
  }

  private void alarms(String state, ScadaServices scada, Predicate<Alarm> counted) {
    Gauge.builder("rondo.alarms", () -> scada.alarms().all().stream().filter(counted).count())
        .description("Alarms in each state")
        .tag("state", state)
        .register(registry);
  }

  /** A loop or device that a reload has replaced starts its meters afresh. */
  synchronized void follow() {
    stepTimes.follow(plc.loops());
    lacking(loops, plc.loops()).forEach(gone -> forget("loop", gone.name()));
    lacking(devices, plc.devices()).forEach(gone -> forget("device", gone.name()));
    lacking(plc.loops(), loops).forEach(this::add);
    for (Device device : lacking(plc.devices(), devices)) {
      gauge("rondo.device.connected", device.connected(), "device", device.name());
      counter("rondo.device.errors", device.errors(), "device", device.name());
    }
    loops = plc.loops();
    devices = plc.devices();
  }

  private static <T> List<T> lacking(List<T> these, List<T> others) {
    Set<T> known = new HashSet<>(others);
    return these.stream().filter(one -> !known.contains(one)).toList();
  }

  private void forget(String label, String name) {
    registry.getMeters().stream()
        .filter(meter -> name.equals(meter.getId().getTag(label)))
        .forEach(registry::remove);
  }

  private void add(Loop loop) {
    LoopTags tags = loop.tags();
    gauge("rondo.loop.actual.mode", tags.actualMode, "loop", loop.name());
    gauge("rondo.loop.mode", tags.mode, "loop", loop.name());
    counter("rondo.loop.runs", tags.runs, "loop", loop.name());
    counter("rondo.loop.overruns", tags.overruns, "loop", loop.name());
  }

  private void gauge(String name, Tag tag, String label, String value) {
    Gauge.builder(name, tag, Tag::value)
        .description(tag.spec().description())
        .tag(label, value)
        .register(registry);
  }

  private void counter(String name, Tag tag, String label, String value) {
    FunctionCounter.builder(name, tag, Tag::value)
        .description(tag.spec().description())
        .tag(label, value)
        .register(registry);
  }

  Reply scrape() {
    return new Reply(200, "text/plain; version=0.0.4; charset=utf-8", registry.scrape());
  }

  @Override
  public void close() {
    stepTimes.close();
    registry.close();
  }
}
