package rondo.server.platform.time;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one agent on a thread of its own, sleeping until it is due or woken. */
public final class AgentThread implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(AgentThread.class);
  private static final long RETRY_NS = 500_000_000;
  private static final int HOPELESS_FAILURES = 4;

  private final Thread thread;
  private volatile boolean running = true;
  private volatile boolean woken;
  private volatile int failuresInRow;
  private final CompletableFuture<Integer> threadId = new CompletableFuture<>();
  private Placement placement = Placement.ORDINARY;

  public AgentThread(String name, Clock clock, Agent agent) {
    thread = daemon(name, () -> run(clock, agent));
  }

  /** A thread, not yet started, that does not keep the process alive if it is stuck. */
  public static Thread daemon(String name, Runnable work) {
    var thread = new Thread(work, name);
    thread.setDaemon(true);
    return thread;
  }

  /** Starts a thread that does some work, and again after each pause. */
  public static AgentThread every(String name, Clock clock, long pauseNs, Runnable work) {
    var thread =
        new AgentThread(
            name,
            clock,
            () -> {
              work.run();
              return clock.nowNs() + pauseNs;
            });
    thread.start();
    return thread;
  }

  public void start() {
    thread.start();
  }

  /** Gives the thread, once started, its priority and CPUs, or logs why it cannot have them. */
  public synchronized void place(Placement wanted) {
    if (!wanted.equals(placement)) {
      placement = wanted;
      Linux.place(threadId.join(), wanted);
    }
  }

  /** Has the agent called again soon. From any thread. */
  public void wake() {
    woken = true;
    LockSupport.unpark(thread);
  }

  /** Whether the thread has ended unasked, or its work fails every time. */
  public boolean hasDied() {
    return running
        && (thread.getState() == Thread.State.TERMINATED || failuresInRow >= HOPELESS_FAILURES);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // only this thread writes it
  private void run(Clock clock, Agent agent) {
    threadId.complete(Linux.threadId());
    while (running) {
      woken = false;
      long dueNs;
      try {
        dueNs = agent.runDue();
        failuresInRow = 0;
      } catch (Throwable e) {
        failuresInRow++;
        LOG.error("{} failed, and will try again", thread.getName(), e);
        dueNs = clock.nowNs() + RETRY_NS;
      }
      while (running && !woken && clock.nowNs() < dueNs) {
        Thread.interrupted(); // a stray interrupt would turn parking into spinning
        LockSupport.parkNanos(dueNs - clock.nowNs());
      }
    }
  }

  /** Asks the thread to end, without waiting for it. One that is stuck loses its priority. */
  @Override
  public void close() {
    if (running && thread.isAlive()) {
      place(Placement.ORDINARY);
    }
    running = false;
    LockSupport.unpark(thread);
  }
}
