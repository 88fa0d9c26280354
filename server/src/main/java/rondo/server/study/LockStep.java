package rondo.server.study;

import java.util.LinkedHashMap;
import java.util.List;
import rondo.config.Example;
import rondo.config.Node;
import rondo.server.field.Device;
import rondo.server.loop.Loop;
import rondo.server.plc.Plc;
import rondo.server.time.Clock;
import rondo.server.time.ManualClock;

/**
 * Server and simulator on one clock, which jumps to the next release, latch or event. A step takes
 * no plant time, and process I/O still goes through the real driver. One thread at a time drives
 * it.
 */
public final class LockStep implements AutoCloseable {
  /** A busy machine must not change a run, so a device is given far longer than it can need. */
  private static final String TIMEOUT = "30s";

  private final Simulator simulator;
  private final ManualClock clock;
  private final List<String> truthNames;
  private final int modbusPort;
  private final Plc plc;
  private final Script script;
  private double[] truth = {};
  private long nextNs;

  /** Starts the simulator and builds the server, with every device pointed at the simulator. */
  public LockStep(Example example, Clock realTime) {
    clock = new ManualClock(realTime.epochMillis());
    Node server = example.server();
    simulator = new Simulator(example);
    try {
      truthNames = simulator.load(example);
      modbusPort = simulator.listen();
      plc = Plc.build(redirected(server, modbusPort), example.directory(), clock, realTime);
      plc.devices().forEach(Device::neverExpireWrites);
      script = new Script(example.scenario(), plc);
    } catch (RuntimeException e) {
      simulator.close();
      throw e;
    }
  }

  /** Whatever the file says, a simulation never reaches real equipment. */
  private static Node redirected(Node server, int port) {
    Node devices = server.get("devices");
    var entries = new LinkedHashMap<String, Node>();
    devices
        .asMap()
        .forEach(
            (name, device) ->
                entries.put(
                    name,
                    device
                        .with("host", new Node.Scalar("127.0.0.1", device.origin()))
                        .with("port", new Node.Scalar(String.valueOf(port), device.origin()))
                        .with("timeout", new Node.Scalar(TIMEOUT, device.origin()))));
    return server.without("devices").with("devices", new Node.Mapping(entries, devices.origin()));
  }

  public Plc plc() {
    return plc;
  }

  public int modbusPort() {
    return modbusPort;
  }

  /** The next time at which something is due. */
  public long nextNs() {
    return nextNs;
  }

  List<String> truthNames() {
    return truthNames;
  }

  double[] truth() {
    return truth;
  }

  List<Verdict> refusedEvents() {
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

  @Override
  public void close() {
    plc.devices().forEach(Device::close);
    simulator.close();
  }
}
