package rondo.server.tools.simulate;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import rondo.config.Example;
import rondo.model.Signal;
import rondo.server.api.http.Simulated;
import rondo.server.app.Lifetime;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.plc.Part;
import rondo.server.runtime.plc.Plc;

/**
 * A lock-step at a multiple of real time, with open ports, which the page can steer. If the machine
 * cannot keep up, plant time runs slower.
 */
public final class DemoPlant implements Simulated, AutoCloseable {
  /** The longest between two scans, so that clients see a live plant even between samples. */
  private static final long MAX_GAP_NS = 250_000_000;

  private final Example example;
  private final PlantDescription description;
  private final List<String> disturbable;
  private final LockStep lockStep;
  private final Simulator simulator;
  private final Clock realTime;

  private final AgentThread thread;
  private volatile @Nullable RuntimeException failure;
  private boolean halted;
  private long reachedNs;
  private long reachedAtRealNs;

  private double speed;
  private boolean paused = true;

  public DemoPlant(Example example, double speed, Clock realTime) {
    this.example = example;
    this.realTime = realTime;
    this.speed = speed;
    description = new PlantDescription(example);
    disturbable = description.disturbable();
    thread = new AgentThread("lock-step", realTime, this::runDue);
    lockStep =
        new LockStep(
            example, Lifetime.OnSignal.DONE, new ManualClock(realTime.epochMillis()), realTime);
    simulator = requireNonNull(lockStep.simulator);
  }

  /** Starts it, paused. Gives a line for each thing that clients can reach. */
  public List<String> open() {
    var urls = new ArrayList<>(simulator.addresses());
    urls.addAll(lockStep.server.demo(example.directory(), this, this::start));
    return urls;
  }

  private synchronized Part start() {
    lockStep.jumpTo(0); // so that the first client already finds good values
    // An operator's write does not wait for the next sample.
    plc().devices().forEach(device -> device.onWrite(thread::wake));
    thread.start();
    return this::halt;
  }

  private synchronized void halt() {
    halted = true;
    thread.close();
  }

  public Plc plc() {
    return lockStep.plc;
  }

  /** Waits for the end, or at most this long. True if it has come; throws if the run has failed. */
  public boolean await(Duration timeout) {
    if (failure != null) {
      throw failure;
    }
    return lockStep
        .server
        .ended()
        .completeOnTimeout(false, timeout.toNanos(), TimeUnit.NANOSECONDS)
        .join();
  }

  @Override
  public synchronized double speed() {
    return speed;
  }

  @Override
  public synchronized boolean isPaused() {
    return paused;
  }

  /** While paused, plant time stands still, but an operator's writes still arrive. */
  @Override
  public synchronized void pace(double newSpeed, boolean newPaused) {
    speed = newSpeed;
    paused = newPaused;
    reachedAtRealNs = realTime.nowNs();
    thread.wake();
  }

  @Override
  public Map<String, String> parameters() {
    var values = new LinkedHashMap<String, String>();
    disturbable.forEach(name -> values.put(name, simulator.parameter(name)));
    return values;
  }

  @Override
  public List<String> signals(Signal.Role role) {
    return description.signals(role).stream().map(Signal::name).toList();
  }

  @Override
  public void disturb(String eventYaml) {
    simulator.play(eventYaml);
  }

  private synchronized long runDue() {
    if (halted || failure != null) {
      return Clock.NEVER;
    }
    long realNs = realTime.nowNs();
    reachedAtRealNs = paused ? realNs : reachedAtRealNs;
    long earnedNs = (long) Math.min(1e17, speed * (realNs - reachedAtRealNs));
    long jumpNs = Math.min(earnedNs, lockStep.nextNs() - reachedNs);
    reachedNs += jumpNs;
    reachedAtRealNs = Math.max(reachedAtRealNs + (long) (jumpNs / speed), realNs - MAX_GAP_NS);
    try {
      lockStep.jumpTo(reachedNs);
    } catch (RuntimeException e) {
      failure = e;
    }
    return reachedAtRealNs
        + (long)
            Math.min(MAX_GAP_NS, paused ? MAX_GAP_NS : (lockStep.nextNs() - reachedNs) / speed + 1);
  }

  @Override
  public void close() {
    lockStep.close();
  }
}
