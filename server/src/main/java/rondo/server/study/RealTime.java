package rondo.server.study;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import rondo.config.Example;
import rondo.config.Node;
import rondo.server.field.Device;
import rondo.server.loop.Loop;
import rondo.server.plc.Plc;
import rondo.server.plc.Scheduler;
import rondo.server.tag.Tag;
import rondo.server.time.Clock;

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
  private final @Nullable Simulator simulator;
  private final List<String> truthNames;
  private final Plc plc;
  private final Script script;
  private final Thread hook = new Thread(this::stop, "shutdown");
  private @Nullable Scheduler scheduler;
  private @Nullable List<Tag> unconfirmed;

  RealTime(Example example, boolean withPlant, Clock realTime) {
    this.realTime = realTime;
    clock = new ScenarioClock(realTime);
    Node server = example.server();
    simulator = withPlant ? new Simulator(example) : null;
    try {
      truthNames = simulator == null ? List.of() : simulator.load(example);
      if (simulator != null) {
        simulator.delayInRealTime();
        server = new Redirection(server, simulator).server(/* lockStep= */ false);
      }
      plc = Plc.build(server, example.directory(), clock, realTime);
      script = new Script(example.scenario(), plc);
    } catch (RuntimeException e) {
      closeSimulator();
      throw e;
    }
    // Ctrl-C must leave real equipment as on_shed says. The exit status stays the signal's.
    Runtime.getRuntime().addShutdownHook(hook);
  }

  @Override
  public Plc plc() {
    return plc;
  }

  @Override
  List<String> truthNames() {
    return truthNames;
  }

  @Override
  void play(Recorder recorder, long endNs) {
    plc.warmUp();
    connect();
    advancePlant(0);
    plc.devices().forEach(Device::scan);
    plc.loops().forEach(Loop::supervise);
    script.playUntil(0);
    start();
    long nowNs;
    do {
      LockSupport.parkNanos(TICK_NS);
      nowNs = Math.min(clock.nowNs(), endNs);
      double[] truth = advancePlant(nowNs);
      script.playUntil(nowNs);
      recorder.observeLive(nowNs, truth, nowNs == endNs);
    } while (nowNs < endNs);
  }

  /** The scenario's time does not start until every device answers. */
  private void connect() {
    for (Device device : plc.devices()) {
      long giveUpNs = realTime.nowNs() + CONNECT_NS;
      for (device.scan(); device.connected().value() == 0; device.scan()) {
        if (realTime.nowNs() > giveUpNs || device.driver().retryAfter().toNanos() > CONNECT_NS) {
          throw new RunFailure(
              "device " + device.name() + ": " + device.status().sample().detail(), null);
        }
        LockSupport.parkNanos(RECONNECT_NS);
      }
    }
  }

  private synchronized void start() {
    if (unconfirmed == null) {
      clock.start();
      scheduler = new Scheduler(plc);
    }
  }

  private double[] advancePlant(long timeNs) {
    return simulator == null ? new double[0] : simulator.advanceTo(timeNs).truth();
  }

  private synchronized List<Tag> stop() {
    if (unconfirmed == null) {
      if (scheduler == null) {
        plc.devices().forEach(Device::close); // no loop has run, so none owes the plant anything
        unconfirmed = List.of();
      } else {
        unconfirmed = plc.stop();
        scheduler.close();
      }
    }
    return unconfirmed;
  }

  @Override
  List<Verdict> finish() {
    List<Tag> missing = stop();
    var verdicts = new ArrayList<>(script.refusals());
    // A scenario may well end with the simulator's link cut.
    if (simulator == null && !missing.isEmpty()) {
      verdicts.add(
          Verdict.failed("the outputs are left safe", "the device did not confirm " + missing));
    }
    return verdicts;
  }

  @Override
  public void close() {
    stop();
    closeSimulator();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // A signal came first, and the process is ending.
    }
  }

  private void closeSimulator() {
    if (simulator != null) {
      simulator.close();
    }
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
