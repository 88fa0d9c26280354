package rondo.server.plc;

import java.util.ArrayList;
import java.util.List;
import rondo.server.field.Device;
import rondo.server.loop.Loop;
import rondo.server.time.Agent;
import rondo.server.time.AgentThread;
import rondo.server.time.Clock;

/**
 * Runs a PLC on the wall clock. Each device and each loop has a thread, so that none can delay
 * another, and a watchdog counts the deadlines of any loop whose own thread is stuck.
 */
public final class Scheduler implements AutoCloseable {
  private static final long WATCHDOG_NS = 10_000_000;

  private final List<AgentThread> threads = new ArrayList<>();

  public Scheduler(Plc plc) {
    Clock clock = plc.clock();
    for (Device device : plc.devices()) {
      device.onWrite(add("device-" + device.name(), clock, device)::wake);
    }
    for (Loop loop : plc.loops()) {
      AgentThread thread = add("loop-" + loop.name(), clock, loop);
      if (loop.wiring().trigger() != null) {
        plc.devices().stream()
            .filter(loop.wiring()::readsFrom)
            .forEach(device -> device.onScan(thread::wake));
      }
    }
    Loop[] loops = plc.loops().toArray(Loop[]::new);
    add(
        "watchdog",
        clock,
        () -> {
          for (int i = loops.length - 1; i >= 0; i--) {
            loops[i].supervise();
          }
          return clock.nowNs() + WATCHDOG_NS;
        });
    threads.forEach(AgentThread::start);
  }

  private AgentThread add(String name, Clock clock, Agent agent) {
    var thread = new AgentThread(name, clock, agent);
    threads.add(thread);
    return thread;
  }

  @Override
  public void close() {
    threads.forEach(AgentThread::close);
  }
}
