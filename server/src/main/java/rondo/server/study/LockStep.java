package rondo.server.study;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import rondo.config.Example;
import rondo.config.Node;
import rondo.server.field.Device;
import rondo.server.loop.Loop;
import rondo.server.plc.Drivers;
import rondo.server.plc.Plc;
import rondo.server.time.Clock;
import rondo.server.time.ManualClock;

/**
 * Server and simulator on one clock, which jumps to the next release, latch or event. A step takes
 * no plant time, and process I/O still goes through the real driver. One thread at a time drives
 * it.
 */
public final class LockStep extends Run {
  private final Simulator simulator;
  private final ManualClock clock;
  private final List<String> truthNames;
  private final Redirection redirection;
  private final Node devices;
  private final Plc plc;
  private final Script script;
  private double[] truth = {};
  private long nextNs;
  private long replyDelayNs;

  /** Starts the simulator and builds the server, with every device pointed at the simulator. */
  public LockStep(Example example, Clock realTime) {
    clock = new ManualClock(realTime.epochMillis());
    Node server = example.server();
    devices = server.get("devices");
    simulator = new Simulator(example);
    try {
      truthNames = simulator.load(example);
      redirection = new Redirection(server, simulator);
      plc =
          Plc.build(redirection.server(/* lockStep= */ true), example.directory(), clock, realTime);
      plc.devices().forEach(Device::keepInLockStep);
      script = new Script(example.scenario(), plc);
    } catch (RuntimeException e) {
      simulator.close();
      throw e;
    }
  }

  @Override
  public Plc plc() {
    return plc;
  }

  public int modbusPort() {
    return redirection.modbusPort();
  }

  /** Where the simulator serves OPC UA, if any device needs it to. */
  public Optional<String> opcUaUrl() {
    return redirection.opcUaUrl();
  }

  /**
   * Has the simulator play an event now, from any thread. {@code event} has the plant's keys of a
   * scenario's event on one line, as in {@code {sensor: {OutletTemp: stuck}}}.
   *
   * @throws ConfigException if the simulator refuses it, and then nothing has changed
   */
  public void disturb(String event) {
    simulator.play(event);
  }

  /** The present value of one of the plant's parameters, as text; empty if it has its default. */
  public String parameter(String name) {
    return simulator.parameter(name);
  }

  /** The next time at which something is due. */
  long nextNs() {
    return nextNs;
  }

  @Override
  List<String> truthNames() {
    return truthNames;
  }

  @Override
  void play(Recorder recorder, long endNs) {
    long nowNs;
    do {
      nowNs = Math.min(nextNs, endNs);
      jumpTo(nowNs);
      recorder.observe(nowNs, truth);
    } while (nowNs < endNs);
  }

  @Override
  List<Verdict> finish() {
    return script.refusals();
  }

  /**
   * Moves to a time no later than {@link #nextNs}: one scan, the events, the loops, their writes.
   */
  public void jumpTo(long timeNs) {
    plc.devices().forEach(Device::flush); // what an operator wrote since the last jump
    Simulator.State plant = simulator.advanceTo(timeNs);
    truth = plant.truth();
    clock.advanceTo(timeNs);
    if (plant.replyDelayNs() != replyDelayNs) {
      replyDelayNs = plant.replyDelayNs();
      plc.devices().forEach(this::applyDelay);
    }
    plc.devices().forEach(Device::scan);
    List<Loop> loops = plc.loops();
    for (int i = loops.size() - 1; i >= 0; i--) {
      loops.get(i).supervise(); // inner loops first: an outer loop's mode follows theirs
    }
    script.playUntil(timeNs);
    plc.devices().forEach(Device::flush);
    long dueNs = Math.min(plant.nextLatchNs(), script.nextNs());
    for (Loop loop : loops) {
      dueNs = Math.min(dueNs, loop.runDue());
    }
    plc.devices().forEach(Device::flush);
    nextNs = Math.max(dueNs, timeNs + 1);
  }

  /** A scan takes no plant time, so all that matters of a delay is whether it is too long. */
  private void applyDelay(Device device) {
    Duration timeout = Drivers.timing(devices.get(device.name())).timeout();
    device.simulateOutage(
        replyDelayNs >= timeout.toNanos() ? "no reply within " + timeout.toMillis() + " ms" : null);
  }

  @Override
  public void close() {
    plc.devices().forEach(Device::close);
    simulator.close();
  }
}
