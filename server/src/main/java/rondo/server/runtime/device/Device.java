package rondo.server.runtime.device;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Agent;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Source;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;

/**
 * Scans one device into its tags and delivers their writes. One thread drives it, and no loop ever
 * waits for that thread.
 */
public final class Device implements Agent, Source {
  /** A device that stays silent is left alone for this many times the wait that it cost. */
  private static final int REST_FACTOR = 4;

  private static final long LOOK_NS = 10_000_000;
  private static final int LAST_TRIES = 3;

  private final String name;
  private final Driver driver;
  private final long scanNs;
  private volatile long staleAfterNs;
  private final TagTable table;
  private final Clock clock;
  private final List<Channel> declared = Collections.synchronizedList(new ArrayList<>());
  private final AtomicBoolean planDue = new AtomicBoolean(true);
  private final Traffic traffic;
  private final Contact contact;
  private final WriteQueue writeQueue;
  private final List<Runnable> scanListeners = new CopyOnWriteArrayList<>();

  private volatile Runnable writeListener = () -> {};
  private final List<CompletableFuture<?>> predecessors = new CopyOnWriteArrayList<>();

  private boolean closed;
  private boolean failedLastScan;

  private long nextScanNs = Clock.NEVER;
  private long retryNs;

  public Device(String name, Driver driver, DeviceTiming timing, TagTable table, Clock clock) {
    this.name = name;
    this.driver = driver;
    this.table = table;
    this.clock = clock;
    scanNs = timing.scan().toNanos();
    staleAfterNs = timing.staleAfterNs();
    traffic = new Traffic(name, driver, scanNs, table, clock);
    contact = traffic.contact;
    writeQueue = traffic.writeQueue;
  }

  public String name() {
    return name;
  }

  public Driver driver() {
    return driver;
  }

  @Override
  public long scanNs() {
    return scanNs;
  }

  @Override
  public long staleAfterNs() {
    return staleAfterNs;
  }

  public Tag connected() {
    return contact.connectedTag;
  }

  /** Whether the last attempt to connect succeeded, whatever became of its requests. */
  public synchronized boolean isReachable() {
    return contact.isReachable();
  }

  public Tag status() {
    return contact.statusTag;
  }

  public Tag errors() {
    return contact.errorsTag;
  }

  /** Adds a tag. After the first scan, it is read only once {@link #replan} has been called. */
  public Channel add(TagSpec spec, Driver.Point point, Handling handling) {
    var channel = new Channel(this, table.add(spec, this), point, handling);
    declared.add(channel);
    return channel;
  }

  /** Drops a tag at the next {@link #replan}. A write that is waiting for it is still sent. */
  public void remove(Channel channel) {
    declared.remove(channel);
  }

  /** Has the next scan take up the tags as they are now, on the same connection. Never blocks. */
  public void replan() {
    planDue.set(true);
  }

  /** Called on the device's thread after each scan, good or failed. */
  public void onScan(Runnable listener) {
    scanListeners.add(listener);
  }

  /** Called on the writer's thread when a write is waiting, to wake whoever drives the device. */
  public void onWrite(Runnable listener) {
    writeListener = listener;
  }

  /** In lock-step, scans and writes take no plant time, so a jump of the clock ages neither. */
  public synchronized void keepInLockStep() {
    staleAfterNs = Long.MAX_VALUE;
    writeQueue.neverExpire();
  }

  /** For lock-step, where nothing waits: scans fail at once for this reason, until it is null. */
  public synchronized void simulateOutage(@Nullable String why) {
    contact.outage = why;
  }

  /** For a replay, which never connects: takes each tag's reading from a record instead. */
  public void takeReadings(ToDoubleFunction<Tag> record) {
    declared.forEach(channel -> channel.accept(record.applyAsDouble(channel.tag()), clock.nowNs()));
  }

  void announceWrite() {
    if (writeQueue.announce()) {
      writeListener.run();
    }
  }

  /** Keeps it from connecting until then, so that its writes follow those of one it replaces. */
  public void startAfter(CompletableFuture<?> closed) {
    predecessors.add(closed);
  }

  private boolean mayStart() {
    predecessors.removeIf(CompletableFuture::isDone);
    return predecessors.isEmpty();
  }

  @Override
  public long runDue() {
    if (!mayStart()) {
      return clock.nowNs() + LOOK_NS;
    }
    flush();
    long nowNs = clock.nowNs();
    nextScanNs = nextScanNs == Clock.NEVER ? nowNs : nextScanNs;
    if (nowNs >= nextScanNs) {
      nextScanNs += ((nowNs - nextScanNs) / scanNs + 1) * scanNs;
      scanUnlessResting(nowNs);
    }
    return nextScanNs;
  }

  /** A dead unit must not keep a gateway's line, which others share, waiting for it. */
  private synchronized void scanUnlessResting(long startNs) {
    if (startNs < retryNs) {
      return;
    }
    scan();
    if (!contact.answers() && failedLastScan) {
      long restNs = Math.min(ReadPlan.MAX_REST_NS, REST_FACTOR * (clock.nowNs() - startNs));
      retryNs = clock.nowNs() + Math.max(restNs, driver.retryAfter().toNanos());
    }
    failedLastScan = !contact.answers();
  }

  /** Reads every tag, connecting first if need be. */
  public synchronized void scan() {
    if (closed) {
      return;
    }
    flush(); // fails what was asked for while the device was away, or before a new plan
    if (planDue.getAndSet(false)) {
      traffic.serve(List.copyOf(declared));
    }
    traffic.scan();
    scanListeners.forEach(Runnable::run);
  }

  /** Sends the waiting writes, or fails them if the device is away. */
  public synchronized void flush() {
    traffic.flush();
  }

  /** Closes it on a thread of its own, so that a silent device keeps no other waiting. */
  public CompletableFuture<Void> closeSoon() {
    return CompletableFuture.runAsync(
        this::close, closing -> new Thread(closing, "close-" + name).start());
  }

  /** Sends what is still waiting, and hangs up. A device that answers gets a few more tries. */
  public synchronized void close() {
    if (closed) {
      return;
    }
    boolean answers = contact.answers();
    flush();
    for (int tries = 0; tries < LAST_TRIES && answers && writeQueue.insists(); tries++) {
      scan();
      answers = contact.answers();
      flush();
    }
    contact.close();
    closed = true;
  }
}
