package rondo.server.runtime.device;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Agent;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.device.ReadPlan.Block;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Source;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;

/**
 * Scans one device into its tags and delivers their writes. One thread drives it, and no loop ever
 * waits for that thread. A request that fails keeps no other from being made.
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
  private final Contact contact;
  private final WriteQueue writeQueue;
  private final List<Runnable> scanListeners = new CopyOnWriteArrayList<>();

  private volatile Runnable writeListener = () -> {};
  private volatile CompletableFuture<?> mayStart = CompletableFuture.completedFuture(null);
  private List<Channel> planned = List.of();
  private List<Channel> writeOnly = List.of();
  private ReadPlan reads;
  private boolean everConnected;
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
    contact = new Contact(name, driver, table);
    reads = new ReadPlan(driver, List.of(), scanNs);
    writeQueue = new WriteQueue(name, driver, clock, contact::countError);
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
    mayStart = CompletableFuture.allOf(mayStart, closed);
  }

  @Override
  public long runDue() {
    if (!mayStart.isDone()) {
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
      plan();
    }
    if (connect()) {
      readAll();
    }
    if (contact.isReachable()) {
      writeQueue.retry();
    }
    if (contact.answers()) {
      writeOnly.forEach(channel -> channel.keepLastWrite(clock.nowNs()));
      contact.show(reads.problem().orElseGet(() -> "connected to " + driver.endpoint()));
    }
    scanListeners.forEach(Runnable::run);
  }

  private void plan() {
    planned = List.copyOf(declared);
    writeOnly = planned.stream().filter(Channel::isWriteOnly).toList();
    var uses = new IdentityHashMap<Driver.Point, Driver.Use>();
    planned.forEach(channel -> uses.put(channel.point(), channel.use()));
    driver.serve(uses);
    reads =
        new ReadPlan(driver, planned.stream().filter(one -> !one.isWriteOnly()).toList(), scanNs);
    writeQueue.serve(
        Stream.concat(reads.channels(), writeOnly.stream())
            .filter(channel -> channel.point().readOnly().isEmpty())
            .toList());
  }

  private boolean connect() {
    try {
      contact.open();
    } catch (IOException | RuntimeException e) {
      fail(e, false, true);
      return false;
    }
    if (!everConnected) {
      everConnected = true;
      plan(); // only now does the driver know how much fits in a request
    }
    return true;
  }

  private void readAll() {
    Deque<Block> round = reads.round();
    if (round.isEmpty()) {
      contact.answered(); // with nothing to read, the connection is all the evidence there is
    }
    boolean lost = false;
    while (!round.isEmpty() && !lost) {
      Block block = round.remove();
      if (!(contact.answers() && reads.isResting(block, clock.nowNs()))) {
        lost = !connect() || !attempt(block, round);
        flush(); // a write does not wait for the end of a long scan
      }
    }
    if (!lost) {
      reads.rejoinable(clock.nowNs()).ifPresent(this::tryWhole);
    }
  }

  /** False if the device is lost. The parts of a block that it refuses join the round. */
  private boolean attempt(Block block, Deque<Block> round) {
    long askedNs = clock.nowNs();
    try {
      read(block, askedNs);
      return true;
    } catch (Driver.Refused e) {
      contact.answered();
      contact.countError();
      block.problem = e.getMessage();
      List<Block> parts = reads.failed(block, true, clock.nowNs() - askedNs, clock.nowNs());
      round.addAll(parts);
      if (parts.isEmpty()) {
        spoil(block.channels, Quality.DEVICE_ERROR, block.problem);
      }
      return true;
    } catch (IOException | RuntimeException e) {
      boolean expected = block.keepsFailing();
      long costNs = Math.max(clock.nowNs() - askedNs, driver.retryAfter().toNanos());
      block.problem =
          "the read of " + block.channels.get(0).tag().name() + " failed (" + describe(e) + ")";
      var unused = reads.failed(block, false, costNs, clock.nowNs());
      if (fail(e, expected, !reads.hasHealthyBlock())) {
        return false;
      }
      spoil(block.channels, Quality.DEVICE_ERROR, block.problem);
      return true;
    }
  }

  /** Its parts have been read, so a failure spoils nothing. */
  private void tryWhole(Block whole) {
    try {
      contact.open();
      read(whole, clock.nowNs());
      reads.rejoin(whole);
    } catch (Driver.Refused e) {
      whole.problem = e.getMessage();
    } catch (IOException | RuntimeException e) {
      fail(e, true, false);
    }
  }

  private void read(Block block, long askedNs) throws IOException, Driver.Refused {
    List<Driver.Reading> readings = block.read.fetch().get();
    contact.answered();
    reads.succeeded(block);
    block.problem = null;
    synchronized (table.lock) {
      for (int i = 0; i < readings.size(); i++) {
        Driver.Reading reading = readings.get(i);
        if (reading.problem() == null) {
          block.channels.get(i).accept(reading.value(), askedNs - reading.ageNs());
        } else {
          block.problem = reading.problem();
          spoil(block.channels.subList(i, i + 1), Quality.DEVICE_ERROR, block.problem);
        }
      }
    }
    if (block.problem != null) {
      contact.countError();
    }
  }

  /**
   * Sends the waiting writes, or fails them if the device is away. A fail-safe value is tried on
   * any device that can be reached, even if none of its reads works.
   */
  public synchronized void flush() {
    while (writeQueue.isAnnounced()) {
      try {
        boolean worthTrying = contact.answers() || (contact.isReachable() && writeQueue.insists());
        if (worthTrying && writeQueue.hasValue()) {
          contact.open();
        }
        writeQueue.deliver(worthTrying);
        return;
      } catch (IOException | RuntimeException e) {
        fail(e, false, !contact.answers());
      }
    }
  }

  /** True if the device is now lost. */
  private boolean fail(Exception cause, boolean expected, boolean allElseFails) {
    boolean lost = contact.failed(expected, allElseFails);
    if (lost) {
      String why = "no connection to " + driver.endpoint() + " (" + describe(cause) + ")";
      spoil(planned, Quality.NO_CONNECTION, why);
      contact.show(why);
    }
    return lost;
  }

  /** A driver may also fail in a way that it did not foresee. */
  private static String describe(Exception cause) {
    return cause instanceof IOException ? String.valueOf(cause.getMessage()) : cause.toString();
  }

  private void spoil(List<Channel> channels, Quality quality, @Nullable String why) {
    String problem = "is bad: device " + name + ": " + why;
    synchronized (table.lock) {
      channels.forEach(channel -> channel.tag().setBad(quality, problem));
    }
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
