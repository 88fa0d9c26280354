package rondo.server.tools.simulate;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import rondo.config.Example;
import rondo.config.Node;
import rondo.server.app.Lifetime;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.device.Drivers;
import rondo.server.runtime.loop.Loop;

/**
 * Server and simulator on one clock, which jumps to the next release, latch or event. A step takes
 * no plant time, and process I/O still goes through the real driver. One thread at a time drives
 * it.
 */
final class LockStep extends Run {
  private final ManualClock clock;
  private final Node devices;
  private double[] truth = {};
  private long nextNs;
  private long replyDelayNs;

  LockStep(Example example, Lifetime.OnSignal onSignal, ManualClock clock, Clock realTime) {
    super(example, Pace.LOCK_STEP, onSignal, clock, realTime);
    this.clock = clock;
    devices = example.server().get("devices");
    plc.devices().forEach(Device::keepInLockStep);
  }

  /** The next time at which something is due. */
  long nextNs() {
    return nextNs;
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

  /**
   * Moves to a time no later than {@link #nextNs}: one scan, the events, the loops, their writes.
   */
  void jumpTo(long timeNs) {
    plc.devices().forEach(Device::flush); // what an operator wrote since the last jump
    Simulator.State plant = requireNonNull(simulator).advanceTo(timeNs);
    truth = plant.truth();
    clock.advanceTo(timeNs);
    if (plant.replyDelayNs() != replyDelayNs) {
      replyDelayNs = plant.replyDelayNs();
      plc.devices().forEach(this::applyDelay);
    }
    plc.devices().forEach(Device::scan);
    plc.supervise();
    events.playUntil(timeNs, server.commands());
    plc.devices().forEach(Device::flush);
    long dueNs = Math.min(plant.nextLatchNs(), events.nextNs());
    for (Loop loop : plc.loops()) {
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
}
