package rondo.server.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import rondo.config.Node;
import rondo.config.Yaml;
import rondo.server.command.Outcome;
import rondo.server.field.Device;
import rondo.server.loop.Loop;
import rondo.server.plc.Plc;
import rondo.server.security.Caller;
import rondo.server.security.Role;
import rondo.server.tag.Mode;
import rondo.server.tag.Tag;
import rondo.server.time.ManualClock;

/** One {@link Puppet} loop of 1 s on a {@link FakePlc}, driven by a manual clock. */
public final class Bench implements AutoCloseable {
  public static final Caller ENGINEER = new Caller("test", Role.ENGINEER, "test");
  public static final long TICK_MS = 100;

  private static final String SERVER =
      """
      devices:
        plc: {driver: modbus, host: 127.0.0.1, port: %d, scan: 100ms, timeout: 10s, stale_after: 500ms}
      tags:
        Count: {device: plc, address: "input:0", type: float32}
        Temp: {device: plc, address: "input:2", type: float32, range: [0, 400], unit: degC}
        Spare: {device: plc, address: "input:4", type: float32}
        Valve: {device: plc, address: "holding:0", type: float32, range: [0, 100], fail_safe: 5}
        Target: {range: [-500, 500], initial: 60}
      loops:
        main: {period: 1s, start_mode: auto, controller: {type: puppet}}
      """;

  public final FakePlc device = new FakePlc();
  public final ManualClock clock = new ManualClock(1_800_000_000_000L);
  public final Plc plc;
  public Loop loop;
  private Node server;

  /** Overrides are PATH=VALUE, as for {@code --set} without "server.". */
  public Bench(String... overrides) {
    device.inputs.putFloat(4, 200);
    device.holding.putFloat(0, 30);
    server = changed(Yaml.parse(SERVER.formatted(device.port()), "server.yaml"), overrides);
    try {
      plc = Plc.build(server, Path.of(""), clock, clock);
    } catch (RuntimeException e) {
      device.close();
      throw e;
    }
    loop = main().orElseThrow();
  }

  private static Node changed(Node base, String... overrides) {
    Node node = base;
    for (String override : overrides) {
      String[] parts = override.split("=", 2);
      node = node.with(parts[0], Yaml.parse(parts[1], parts[0]));
    }
    return node;
  }

  private Optional<Loop> main() {
    return plc.loops().stream().filter(one -> one.name().equals("main")).findFirst();
  }

  /** Edits the configuration in force, and reloads it. */
  public Bench reload(String... overrides) {
    Node edited = changed(server, overrides);
    plc.reload(edited);
    server = edited;
    loop = main().orElse(loop);
    return this;
  }

  public Puppet puppet() {
    return (Puppet) loop.configured().controller();
  }

  /** Does all that is due now, as the scheduler's threads would. */
  public Bench settle() {
    plc.devices().forEach(Device::runDue);
    plc.loops().forEach(Loop::supervise);
    plc.loops().forEach(Loop::runDue);
    plc.devices().forEach(Device::runDue);
    return this;
  }

  /** Moves the clock with nothing running. */
  public Bench skip(long millis) {
    clock.advanceTo(clock.nowNs() + millis * 1_000_000);
    return this;
  }

  public Bench run(long millis) {
    settle();
    for (long done = 0; done < millis; done += TICK_MS) {
      skip(TICK_MS).settle();
    }
    return this;
  }

  public Tag tag(String path) {
    return plc.table().get(path);
  }

  public Outcome write(String path, double value) {
    CompletableFuture<Outcome> outcome = plc.commands().write(ENGINEER, tag(path), value);
    plc.devices().forEach(Device::flush);
    return outcome.join();
  }

  public Bench request(Mode mode) {
    assertThat(write("Loops.main.Mode", mode.number()).isAccepted()).isTrue();
    return this;
  }

  public Mode mode() {
    return Mode.of(loop.tags().actualMode.value());
  }

  public String status() {
    return (String) loop.tags().status.sample().detail();
  }

  public float valve() {
    return device.holding.getFloat(0);
  }

  public Bench temp(double value) {
    device.inputs.putFloat(4, (float) value);
    return this;
  }

  public Bench count(double value) {
    device.inputs.putFloat(0, (float) value);
    return this;
  }

  @Override
  public void close() {
    plc.devices().forEach(Device::close);
    device.close();
  }
}
