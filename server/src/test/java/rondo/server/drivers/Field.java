package rondo.server.drivers;

import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import rondo.config.Yaml;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Tag;
import rondo.server.testing.Bench;
import rondo.server.testing.Rondo;

/** A server with one device and no loop, on a manual clock. */
final class Field implements AutoCloseable {
  final ManualClock clock = new ManualClock(0);
  final Plc plc;
  final Device device;

  /** The device's keys, and each tag's name and keys, are YAML without the braces. */
  Field(Path directory, String deviceKeys, String... tags) {
    var yaml = new StringBuilder("devices:\n  plc: {" + deviceKeys + "}\ntags:\n");
    for (String tag : tags) {
      yaml.append("  " + tag.replaceFirst(" ", ": {device: plc, ") + "}\n");
    }
    plc = new Plc(Yaml.parse(yaml.toString(), "server.yaml"), directory, clock, clock);
    device = plc.devices().get(0);
  }

  Tag tag(String name) {
    return plc.table().get("Tags." + name);
  }

  String status() {
    return (String) device.status().sample().detail();
  }

  Field scan() {
    device.scan();
    return this;
  }

  Field scanUntil(BooleanSupplier condition) {
    Rondo.eventually(
        () -> {
          device.scan();
          return condition.getAsBoolean();
        });
    return this;
  }

  /** Leaves the write waiting, so that others can join it. */
  CompletableFuture<Outcome> offer(String name, double value) {
    return new Commands(plc.writeTable(), clock).write(Bench.ENGINEER, Map.of(tag(name), value));
  }

  Outcome write(String name, double value) {
    CompletableFuture<Outcome> outcome = offer(name, value);
    device.flush();
    return outcome.join();
  }

  @Override
  public void close() {
    device.close();
  }
}
