package rondo.server.plc;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import rondo.server.field.Device;
import rondo.server.loop.Loop;
import rondo.server.time.Agent;
import rondo.server.time.AgentThread;

/**
 * Runs a PLC on the wall clock. Each device and each loop has a thread, so that none can delay
 * another, and a watchdog counts the deadlines of any loop whose own thread is stuck. A reload
 * leaves the thread of whatever it does not touch.
 */
public final class Scheduler implements AutoCloseable {
  private static final long WATCHDOG_NS = 10_000_000;
  private static final long STALLED_NS = 2_000_000_000;
  private static final AgentThread[] NONE = {};

  private final Plc plc;
  private final AgentThread watchdog;
  private final Map<Agent, AgentThread> threads = new HashMap<>();
  private volatile Map<Device, AgentThread[]> triggered = Map.of();
  private volatile List<Loop> watched = List.of();
  private volatile long watchedNs;
  private boolean closed;

  public Scheduler(Plc plc) {
    this.plc = plc;
    watchdog = new AgentThread("watchdog", plc.clock(), this::watch);
    plc.onReload(this::follow);
    follow();
    watchedNs = plc.clock().nowNs();
    plc.aliveWhile(this::isAlive);
    watchdog.start();
  }

  /** The watchdog has lately got through every loop's lock, and no thread has died. */
  private synchronized boolean isAlive() {
    return plc.clock().nowNs() - watchedNs < STALLED_NS
        && threads.values().stream().noneMatch(AgentThread::hasDied);
  }

  private long watch() {
    long startNs = plc.clock().nowNs();
    List<Loop> loops = watched;
    for (int i = loops.size() - 1; i >= 0; i--) {
      loops.get(i).supervise(); // inner loops first: an outer loop's mode follows theirs
    }
    watchedNs = startNs;
    return startNs + WATCHDOG_NS;
  }

  private synchronized void follow() {
    if (closed) {
      return;
    }
    var old = new HashMap<>(threads);
    threads.clear();
    var started = new HashSet<AgentThread>();
    for (Loop loop : plc.loops()) {
      place(loop, "loop-" + loop.name(), old, started::add);
    }
    var woken = new HashMap<Device, AgentThread[]>();
    for (Device device : plc.devices()) {
      place(
          device,
          "device-" + device.name(),
          old,
          thread -> {
            started.add(thread);
            device.onWrite(thread::wake);
            device.onScan(() -> wakeTriggered(device));
          });
      woken.put(
          device,
          plc.loops().stream()
              .filter(loop -> loop.wiring().trigger() != null && loop.wiring().readsFrom(device))
              .map(threads::get)
              .toArray(AgentThread[]::new));
    }
    triggered = woken;
    watched = plc.loops();
    old.values().forEach(AgentThread::close);
    started.forEach(AgentThread::start);
  }

  /** Gives an agent the thread that it had, or else a new one. */
  private void place(
      Agent agent, String name, Map<Agent, AgentThread> old, Consumer<AgentThread> ifNew) {
    AgentThread thread = old.remove(agent);
    if (thread == null) {
      thread = new AgentThread(name, plc.clock(), agent);
      ifNew.accept(thread);
    }
    threads.put(agent, thread);
  }

  private void wakeTriggered(Device device) {
    for (AgentThread thread : triggered.getOrDefault(device, NONE)) {
      thread.wake();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    watchdog.close();
    threads.values().forEach(AgentThread::close);
  }
}
