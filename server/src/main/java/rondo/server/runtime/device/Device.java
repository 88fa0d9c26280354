package rondo.server.runtime.device;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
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
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Source;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;

/**
 * Scans one device into its tags and delivers their writes. One thread drives it, and no loop ever
 * waits for that thread. After a failure the connection is reset, and what the device really holds
 * is read back.
 */
public final class Device implements Agent, Source {
  /** A device that stays silent is left alone for this many times the wait that it cost. */
  private static final int REST_FACTOR = 4;

  private static final long MAX_REST_NS = 10_000_000_000L;

  private static final long LOOK_NS = 10_000_000;
  private static final int LAST_TRIES = 3;

  private record Block(Driver.Read read, List<Channel> channels) {}

  private final String name;
  private final Driver driver;
  private final long scanNs;
  private volatile long staleAfterNs;
  private final TagTable table;
  private final Clock clock;
  private final List<Channel> declared = Collections.synchronizedList(new ArrayList<>());
  private final AtomicBoolean planDue = new AtomicBoolean(true);
  private final List<Block> blocks = new ArrayList<>();
  private final WriteQueue writeQueue;
  private final List<Runnable> scanListeners = new CopyOnWriteArrayList<>();
  private final Tag connectedTag;
  private final Tag statusTag;
  private final Tag errorsTag;

  private volatile Runnable writeListener = () -> {};
  private volatile CompletableFuture<?> mayStart = CompletableFuture.completedFuture(null);
  private boolean connected;
  private boolean closed;
  private boolean failedLastScan;
  private @Nullable String outage;
  private String status = "";
  private long nextScanNs = Clock.NEVER;
  private long retryNs;

  public Device(String name, Driver driver, DeviceTiming timing, TagTable table, Clock clock) {
    this.name = name;
    this.driver = driver;
    this.table = table;
    this.clock = clock;
    scanNs = timing.scan().toNanos();
    staleAfterNs = timing.staleAfterNs();
    String base = "Devices." + name + ".";
    connectedTag =
        table.add(base + "Connected", TagSpec.Type.BOOLEAN, "Whether the device answers");
    statusTag = table.add(base + "Status", TagSpec.Type.TEXT, "How the last scan went");
    errorsTag =
        table.add(base + "Errors", TagSpec.Type.COUNT, "Requests that failed or were refused");
    statusTag.setDetail("not yet connected");

    writeQueue = new WriteQueue(name, driver, clock, this::countError);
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
    return connectedTag;
  }

  public Tag status() {
    return statusTag;
  }

  public Tag errors() {
    return errorsTag;
  }

  /** Adds a tag. After the first scan, it is read only once {@link #replan} has been called. */
  public Channel add(TagSpec spec, Driver.Point point) {
    var channel = new Channel(this, table.add(spec, this), point);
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
    outage = why;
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
    if (!connected && failedLastScan) {
      long restNs = Math.min(MAX_REST_NS, REST_FACTOR * (clock.nowNs() - startNs));
      retryNs = clock.nowNs() + Math.max(restNs, driver.retryAfter().toNanos());
    }
    failedLastScan = !connected;
  }

  /** Reads every tag, connecting first if need be. */
  public synchronized void scan() {
    if (closed) {
      return;
    }
    if (planDue.getAndSet(false)) {
      flush();
      plan();
    }
    try {
      if (outage != null) {
        throw new IOException(outage);
      }
      if (!connected) {
        flush(); // fails what was asked for while the device was away
        driver.connect();
        connected = true;
      }
      String refusal = null;
      for (Block block : blocks) {
        String refused = read(block);
        refusal = refused == null ? refusal : refused;
        writeQueue.deliver(true); // a write does not wait for the end of a long scan
      }
      writeQueue.retry();
      show(true, refusal == null ? "connected to " + driver.endpoint() : refusal);
    } catch (IOException | RuntimeException e) {
      lose(e);
    }
    scanListeners.forEach(Runnable::run);
  }

  private void plan() {
    var channels = new IdentityHashMap<Driver.Point, Channel>();
    List<Channel> present = List.copyOf(declared);
    present.forEach(channel -> channels.put(channel.point(), channel));
    List<Driver.Point> points = present.stream().map(Channel::point).toList();
    blocks.clear();
    for (Driver.Read read : driver.plan(points, one -> requireNonNull(channels.get(one)).use())) {
      blocks.add(new Block(read, read.points().stream().map(channels::get).toList()));
    }
    writeQueue.serve(planned().filter(channel -> channel.point().isWritable()).toList());
    blocks.sort(
        Comparator.comparing(
            block -> block.channels().stream().noneMatch(one -> one.use() == Driver.Use.TRIGGER)));
  }

  private Stream<Channel> planned() {
    return blocks.stream().flatMap(block -> block.channels().stream());
  }

  /** Gives the device's refusal, if it refused anything. */
  private @Nullable String read(Block block) throws IOException {
    long askedNs = clock.nowNs();
    List<Driver.Reading> readings;
    try {
      readings = block.read().fetch().get();
    } catch (Driver.Refused e) {
      readings =
          Collections.nCopies(
              block.channels().size(), Driver.Reading.bad(String.valueOf(e.getMessage())));
    }
    String refusal = null;
    synchronized (table.lock) {
      for (int i = 0; i < readings.size(); i++) {
        Driver.Reading reading = readings.get(i);
        if (reading.problem() == null) {
          block.channels().get(i).accept(reading.value(), askedNs - reading.ageNs());
        } else {
          refusal = reading.problem();
          spoil(block.channels().get(i), Quality.DEVICE_ERROR, refusal);
        }
      }
    }
    if (refusal != null) {
      countError();
    }
    return refusal;
  }

  /** Sends the waiting writes, or fails them if there is no connection. */
  public synchronized void flush() {
    try {
      writeQueue.deliver(connected);
    } catch (IOException | RuntimeException e) {
      lose(e);
      flush();
    }
  }

  /** A driver that fails in a way that it did not foresee cannot be trusted either. */
  private void lose(Exception cause) {
    Object what = cause instanceof IOException ? cause.getMessage() : cause;
    driver.disconnect();
    connected = false;
    String why = "no connection to " + driver.endpoint() + " (" + what + ")";
    countError();
    synchronized (table.lock) {
      planned().forEach(channel -> spoil(channel, Quality.NO_CONNECTION, why));
    }
    show(false, why);
  }

  private void spoil(Channel channel, Quality quality, String why) {
    channel.tag().setBad(quality, "is bad: device " + name + ": " + why);
  }

  private void countError() {
    errorsTag.set(errorsTag.value() + 1);
  }

  private void show(boolean answers, String newStatus) {
    connectedTag.set(answers ? 1 : 0);
    if (!newStatus.equals(status)) {
      status = newStatus;
      statusTag.setDetail(status);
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
    boolean answers = connected;
    flush();
    for (int tries = 0; tries < LAST_TRIES && answers && writeQueue.insists(); tries++) {
      scan();
      answers = connected;
      flush();
    }
    driver.close();
    connected = false;
    closed = true;
    connectedTag.set(0);
  }
}
