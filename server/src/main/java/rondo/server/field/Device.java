package rondo.server.field;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import rondo.server.tag.Quality;
import rondo.server.tag.Source;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;
import rondo.server.tag.TagTable;
import rondo.server.time.Agent;
import rondo.server.time.Clock;

/**
 * Scans one device into its tags and delivers their writes. One thread drives it, and no loop ever
 * waits for that thread. A write is sent at most once: after a failure the connection is reset, and
 * what the device really holds is read back.
 */
public final class Device implements Agent, Source {
  private record Block(Driver.Read read, List<Channel> channels) {}

  private final String name;
  private final Driver driver;
  private final long scanNs;
  private final long staleAfterNs;
  private final TagTable table;
  private final Clock clock;
  private final IdentityHashMap<Driver.Point, Channel> channels = new IdentityHashMap<>();
  private final List<Channel> declared = Collections.synchronizedList(new ArrayList<>());
  private final AtomicBoolean planDue = new AtomicBoolean(true);
  private final List<Block> blocks = new ArrayList<>();
  private final List<Channel> writable = new ArrayList<>();
  private final List<Runnable> scanListeners = new CopyOnWriteArrayList<>();
  private final AtomicBoolean writesWaiting = new AtomicBoolean();
  private final Tag connectedTag;
  private final Tag statusTag;
  private final Tag errorsTag;

  private volatile Runnable writeListener = () -> {};
  private boolean connected;
  private boolean closed;
  private boolean writesExpire = true;
  private String status = "";
  private long nextScanNs;

  public Device(String name, Driver driver, DeviceTiming timing, TagTable table, Clock clock) {
    this.name = name;
    this.driver = driver;
    this.table = table;
    this.clock = clock;
    scanNs = timing.scan().toNanos();
    staleAfterNs = timing.staleAfterNs();
    String base = "Devices." + name + ".";
    connectedTag =
        table.add(
            TagSpec.of(base + "Connected", TagSpec.Type.BOOLEAN, "", "Whether the device answers"));
    statusTag =
        table.add(TagSpec.of(base + "Status", TagSpec.Type.TEXT, "", "How the last scan went"));
    errorsTag =
        table.add(
            TagSpec.of(
                base + "Errors", TagSpec.Type.COUNT, "", "Requests that failed or were refused"));
    connectedTag.set(0);
    statusTag.setDetail("not yet connected");
    errorsTag.set(0);
  }

  public String name() {
    return name;
  }

  public Driver driver() {
    return driver;
  }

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

  /** For lock-step, where sending takes no plant time, however far the clock jumps meanwhile. */
  public synchronized void neverExpireWrites() {
    writesExpire = false;
  }

  void announceWrite() {
    writesWaiting.set(true);
    writeListener.run();
  }

  @Override
  public long runDue() {
    flush();
    long nowNs = clock.nowNs();
    if (nowNs >= nextScanNs) {
      nextScanNs += ((nowNs - nextScanNs) / scanNs + 1) * scanNs;
      scan();
    }
    return nextScanNs;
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
      if (!connected) {
        flush(); // fails what was asked for while the device was away
        driver.connect();
        connected = true;
      }
      String refusal = null;
      for (Block block : blocks) {
        String refused = read(block);
        refusal = refused == null ? refusal : refused;
        deliver(); // a write does not wait for the end of a long scan
      }
      show(true, refusal == null ? "connected to " + driver.endpoint() : refusal);
    } catch (IOException e) {
      lose(e);
    }
    scanListeners.forEach(Runnable::run);
  }

  private void plan() {
    List<Channel> present = List.copyOf(declared);
    channels.clear();
    blocks.clear();
    writable.clear();
    present.forEach(channel -> channels.put(channel.point(), channel));
    writesWaiting.set(true); // a new channel may hold one already
    for (Driver.Read read : driver.plan(present.stream().map(Channel::point).toList())) {
      List<Channel> members = read.points().stream().map(channels::get).toList();
      blocks.add(new Block(read, members));
      members.stream().filter(channel -> channel.point().isWritable()).forEach(writable::add);
    }
    blocks.sort(
        Comparator.comparing(block -> block.channels().stream().noneMatch(Channel::isTrigger)));
  }

  /** Gives the device's refusal, if it refused. */
  private @Nullable String read(Block block) throws IOException {
    long sampledNs = clock.nowNs();
    try {
      double[] values = block.read().fetch();
      synchronized (table.lock) {
        for (int i = 0; i < values.length; i++) {
          block.channels().get(i).accept(values[i], sampledNs);
        }
      }
      return null;
    } catch (Driver.Refused e) {
      spoil(block.channels(), Quality.DEVICE_ERROR, e.getMessage());
      return e.getMessage();
    }
  }

  /** Sends the waiting writes, or fails them if there is no connection. */
  public synchronized void flush() {
    try {
      deliver();
    } catch (IOException e) {
      lose(e);
      flush();
    }
  }

  private void deliver() throws IOException {
    if (!writesWaiting.getAndSet(false)) {
      return;
    }
    var request = new ArrayList<Channel.Write>();
    var requestPoints = new ArrayList<Driver.Point>();
    for (Channel channel : writable) {
      if (!channel.isWaiting()) {
        continue;
      }
      // Take a value only when its request is next to go, so that it can be cancelled until then.
      if (!request.isEmpty() && !driver.canJoin(requestPoints, channel.point())) {
        send(request, requestPoints);
      }
      Channel.Write write = channel.take(writesExpire ? clock.nowNs() : Long.MIN_VALUE);
      if (write != null) {
        request.add(write);
        requestPoints.add(channel.point());
      }
    }
    if (!request.isEmpty()) {
      send(request, requestPoints);
    }
  }

  private void send(List<Channel.Write> request, List<Driver.Point> requestPoints)
      throws IOException {
    String failure = "device " + name + " is not connected";
    try {
      if (connected) {
        long sentNs = clock.nowNs();
        driver.write(requestPoints, request.stream().mapToDouble(Channel.Write::value).toArray());
        request.forEach(write -> write.channel().tag().set(write.value(), sentNs));
        failure = null;
      }
    } catch (Driver.Refused e) {
      errorsTag.set(errorsTag.value() + 1);
      failure = "device " + name + ": " + e.getMessage();
    } catch (IOException e) {
      failure = "device " + name + " did not confirm it: " + e.getMessage();
      writesWaiting.set(true); // the rest of this round are still to be failed
      throw e;
    } finally {
      for (Channel.Write write : request) {
        write.receipt().settled(failure);
      }
      request.clear();
      requestPoints.clear();
    }
  }

  private void lose(IOException cause) {
    driver.disconnect();
    connected = false;
    String why = "no connection to " + driver.endpoint() + " (" + cause.getMessage() + ")";
    spoil(channels.values(), Quality.NO_CONNECTION, why);
    show(false, why);
  }

  private void spoil(Collection<Channel> spoilt, Quality quality, @Nullable String why) {
    String problem = "is bad: device " + name + ": " + why;
    synchronized (table.lock) {
      errorsTag.set(errorsTag.value() + 1);
      spoilt.forEach(channel -> channel.tag().setBad(quality, problem));
    }
  }

  private void show(boolean answers, String newStatus) {
    connectedTag.set(answers ? 1 : 0);
    if (!newStatus.equals(status)) {
      status = newStatus;
      statusTag.setDetail(status);
    }
  }

  /** Sends what is still waiting, and hangs up. */
  public synchronized void close() {
    flush();
    driver.disconnect();
    connected = false;
    closed = true;
  }
}
