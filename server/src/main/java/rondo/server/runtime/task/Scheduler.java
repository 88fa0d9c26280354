package rondo.server.runtime.task;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Placement;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Part;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Source;

/**
 * Runs a PLC on the wall clock. Each device has a thread, and so has each loop whose step could
 * take long, so that none can delay another. Loops whose steps cannot, and that are timed alike,
 * share a {@link Task}, since waking a thread costs more than their step. A reload leaves the
 * thread of whatever it does not touch.
 */
public final class Scheduler implements Part {
  private static final long STALLED_NS = 2_000_000_000;

  /** What loops must have in common to share a task. */
  private record Timing(long periodNs, long deadlineNs, Placement placement, Set<Source> sources) {}

  private record Running(Task task, AgentThread thread) {
    Placement placement() {
      return task.loops().get(0).config().placement();
    }
  }

  private final Plc plc;
  private final Watchdog watchdog;
  private final AgentThread watchdogThread;
  private final List<Running> tasks = new ArrayList<>();
  private final Map<Device, AgentThread> devices = new HashMap<>();
  private final Map<Device, List<Running>> readers = new ConcurrentHashMap<>();
  private boolean closed;

  public Scheduler(Plc plc) {
    this.plc = plc;
    watchdog = new Watchdog(plc.clock());
    watchdogThread = new AgentThread("watchdog", plc.clock(), watchdog);
    watchdogThread.start();

    follow();
  }

  /** Waits until every loop has had its first release, but no longer than this. */
  public void awaitFirstReleases(Duration patience) {
    firstReleases().completeOnTimeout(null, patience.toNanos(), TimeUnit.NANOSECONDS).join();
  }

  private synchronized CompletableFuture<Void> firstReleases() {
    return CompletableFuture.allOf(
        tasks.stream().map(running -> running.task.underWay).toArray(CompletableFuture[]::new));
  }

  /** The watchdog has lately got through the loops' locks, and no thread has died. */
  @Override
  public synchronized boolean isAlive() {
    return plc.clock().nowNs() - watchdog.lastRoundNs() < STALLED_NS
        && !watchdogThread.hasDied()
        && threads().noneMatch(AgentThread::hasDied);
  }

  private Stream<AgentThread> threads() {
    return Stream.concat(tasks.stream().map(Running::thread), devices.values().stream());
  }

  @Override
  public synchronized void follow() {
    if (closed) {
      return;
    }
    dropWhatIsGone();
    var unplaced = new ArrayList<>(plc.loops());
    var placed = new HashSet<Loop>();
    tasks.forEach(running -> placed.addAll(running.task.loops()));
    unplaced.removeAll(placed);
    List<Running> added = group(unplaced).stream().map(this::prepare).toList();
    tasks.addAll(added);
    watchdog.watch(plc.loops());
    watchdogThread.place(above(running -> true));
    plc.devices().forEach(this::drive);
    for (Running running : added) {
      running.thread.start();
      running.thread.place(running.placement());
    }
  }

  private void dropWhatIsGone() {
    Set<Loop> present = Set.copyOf(plc.loops());
    for (Running running : List.copyOf(tasks)) {
      if (running.task.loops().stream().noneMatch(present::contains)) {
        running.thread.close();
        tasks.remove(running);
      }
    }
    for (Device device : Set.copyOf(devices.keySet())) {
      if (!plc.devices().contains(device)) {
        requireNonNull(devices.remove(device)).close();
        readers.remove(device);
      }
    }
  }

  private static List<List<Loop>> group(List<Loop> loops) {
    var groups = new LinkedHashMap<Object, List<Loop>>();
    for (Loop loop : loops) {
      var timing =
          new Timing(
              loop.config().periodNs(),
              loop.config().deadlineNs(),
              loop.config().placement(),
              loop.ioMap().sources());
      boolean shares = loop.configured().algorithm().isInstant() && loop.ioMap().trigger() == null;
      groups.computeIfAbsent(shares ? timing : loop, unused -> new ArrayList<>()).add(loop);
    }
    return List.copyOf(groups.values());
  }

  private Running prepare(List<Loop> loops) {
    CompletableFuture<?> warm =
        CompletableFuture.allOf(
            loops.stream().map(plc::warmUp).distinct().toArray(CompletableFuture[]::new));
    var task = new Task(loops, warm, plc.clock());
    var thread = new AgentThread("loop-" + loops.get(0).name(), plc.clock(), task);
    var unused = warm.thenRun(thread::wake);
    return new Running(task, thread);
  }

  private void drive(Device device) {
    Predicate<Running> reads =
        running -> running.task.loops().get(0).ioMap().sources().contains(device);
    readers.put(device, tasks.stream().filter(reads).toList());
    if (!devices.containsKey(device)) {
      var thread = new AgentThread("device-" + device.name(), plc.clock(), device);
      device.onWrite(thread::wake);
      device.onScan(() -> wakeReaders(device));
      devices.put(device, thread);
      thread.start();
    }
    requireNonNull(devices.get(device)).place(above(reads));
  }

  /** A loop that spins must not keep its own shed from being noticed, or from being sent. */
  private Placement above(Predicate<Running> wanted) {
    return tasks.stream()
        .filter(wanted)
        .map(running -> running.placement().above())
        .max(Comparator.comparingInt(Placement::priority))
        .orElse(Placement.ORDINARY);
  }

  private void wakeReaders(Device device) {
    for (Running running : readers.getOrDefault(device, List.of())) {
      if (running.task.awaitsScan()) {
        running.thread.wake();
      }
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    watchdogThread.close();
    threads().forEach(AgentThread::close);
  }
}
