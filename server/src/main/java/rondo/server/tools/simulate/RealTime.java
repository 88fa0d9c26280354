package rondo.server.tools.simulate;

import java.util.concurrent.locks.LockSupport;
import rondo.config.Example;
import rondo.server.app.Lifetime;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.task.Scheduler;

/**
 * A scenario on the wall clock, with the threads and deadlines of {@code serve}. Its plant is the
 * simulator, or else the devices that {@code server.yaml} names.
 */
final class RealTime extends Run {
  /** How often the plant moves, events are played and loops are looked at. */
  private static final long TICK_NS = 5_000_000;

  private static final long CONNECT_NS = 15_000_000_000L;
  private static final long RECONNECT_NS = 1_000_000_000;

  private final Clock realTime;
  private final ScenarioClock clock;

  RealTime(Example example, Pace pace, Clock realTime) {
    this(example, pace, new ScenarioClock(realTime), realTime);
  }

  private RealTime(Example example, Pace pace, ScenarioClock clock, Clock realTime) {
    super(example, pace, Lifetime.OnSignal.CUT_SHORT, clock, realTime);
    this.realTime = realTime;
    this.clock = clock;
  }

  @Override
  void play(Recorder recorder, long endNs) {
    if (simulator != null) {
      simulator.delayInRealTime();
    }
    plc.warmUp();
    connect();
    advancePlant(0);
    plc.devices().forEach(Device::scan);
    plc.supervise();
    events.playUntil(0, server.commands());
    clock.start();
    server.startControl(() -> new Scheduler(plc));
    long nowNs;
    do {
      LockSupport.parkNanos(TICK_NS);
      nowNs = Math.min(clock.nowNs(), endNs);
      double[] truth = advancePlant(nowNs);
      events.playUntil(nowNs, server.commands());
      recorder.observeLive(nowNs, truth, nowNs == endNs);
    } while (nowNs < endNs);
  }

  /** The scenario's time does not start until every device answers. */
  private void connect() {
    for (Device device : plc.devices()) {
      long giveUpNs = realTime.nowNs() + CONNECT_NS;
      for (device.scan(); device.connected().value() == 0; device.scan()) {
        if (realTime.nowNs() > giveUpNs || device.driver().retryAfter().toNanos() > CONNECT_NS) {
          throw new RunFailure("device " + device.name() + ": " + device.status().text(), null);
        }
        LockSupport.parkNanos(RECONNECT_NS);
      }
    }
  }

  private double[] advancePlant(long timeNs) {
    return simulator == null ? new double[0] : simulator.advanceTo(timeNs).truth();
  }

  /** Real time, which stands at 0 until the scenario starts. */
  private static final class ScenarioClock implements Clock {
    private final Clock realTime;
    private volatile long startNs = NEVER;

    ScenarioClock(Clock realTime) {
      this.realTime = realTime;
    }

    void start() {
      startNs = realTime.nowNs();
    }

    @Override
    public long nowNs() {
      long originNs = startNs;
      return originNs == NEVER ? 0 : realTime.nowNs() - originNs;
    }

    @Override
    public long epochMillis() {
      return realTime.epochMillis();
    }
  }
}
