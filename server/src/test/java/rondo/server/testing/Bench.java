package rondo.server.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import rondo.config.Node;
import rondo.config.Yaml;
import rondo.server.platform.time.ManualClock;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Part;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.task.Scheduler;
import rondo.server.services.scada.ScadaServices;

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

  /** Told of each reload, as a server's parts are. */
  public final List<Part> parts = new ArrayList<>();

  public Commands commands;
  public Loop loop;
  private Node server;

  /** Overrides are PATH=VALUE, as for {@code --set} without "server.". */
  public Bench(String... overrides) {
    device.inputs.putFloat(4, 200);
    device.holding.putFloat(0, 30);
    server = changed(Yaml.parse(SERVER.formatted(device.port()), "server.yaml"), overrides);
    try {
      plc = new Plc(server, Path.of(""), clock, clock);
    } catch (RuntimeException e) {
      device.close();
      throw e;
    }
    loop = main().orElseThrow();
    commands = new Commands(plc.writeTable(), clock);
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
    plc.reload(edited, () -> parts.forEach(Part::follow));
    server = edited;
    loop = main().orElse(loop);
    return this;
  }

  /** Starts the threads of {@code serve}. */
  public Scheduler schedule() {
    var scheduler = new Scheduler(plc);
    parts.add(scheduler);
    return scheduler;
  }

  /** Starts alarms, history and audit, through which commands then go. */
  public ScadaServices scada(Path data) {
    var scada = new ScadaServices(plc, Commands.Retainer.NONE, data, new SystemClock());
    parts.add(scada);
    commands = scada.commands();
    return scada;
  }

  /** Stops control, and gives the fail-safe values that did not arrive. */
  public List<Tag> stop() {
    return plc.stop("the server is stopping");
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
    return write(Map.of(path, value));
  }

  public Outcome write(Map<String, Double> values) {
    var byTag = new LinkedHashMap<Tag, Double>();
    values.forEach((path, value) -> byTag.put(tag(path), value));
    CompletableFuture<Outcome> outcome = commands.write(ENGINEER, byTag);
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
