package rondo.server.runtime.device;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import rondo.server.platform.time.Clock;

/** Sends the values that wait in a device's channels. One that fails keeps no other from going. */
final class WriteQueue {
  private final String device;
  private final Driver driver;
  private final Clock clock;
  private final Runnable onRefusal;
  private final AtomicBoolean waiting = new AtomicBoolean();
  private List<Channel> channels = List.of();
  private boolean expires = true;

  WriteQueue(String device, Driver driver, Clock clock, Runnable onRefusal) {
    this.device = device;
    this.driver = driver;
    this.clock = clock;
    this.onRefusal = onRefusal;
  }

  /**
   * Sets the channels that can be written, with neighbours side by side. One that is gone stays
   * while it insists on a value, unless its place has a new writer.
   */
  void serve(List<Channel> writable) {
    Stream<Channel> owing =
        channels.stream()
            .filter(Channel::insists)
            .filter(
                old -> writable.stream().noneMatch(one -> one.equals(old) || displaces(one, old)));
    channels = Stream.concat(writable.stream(), owing).toList();
    announce(); // a new channel may hold a value already
  }

  private static boolean displaces(Channel one, Channel old) {
    return (one.use() == Driver.Use.OUTPUT || one.isWriteOnly())
        && one.point().overlaps(old.point());
  }

  /** Gives each value that is tried until confirmed another try. */
  void retry() {
    for (int i = 0; i < channels.size(); i++) {
      channels.get(i).retry();
    }
  }

  boolean insists() {
    return channels.stream().anyMatch(Channel::insists);
  }

  void neverExpire() {
    expires = false;
  }

  /** Notes that a channel holds a value; true if that is news. Any thread may call it. */
  boolean announce() {
    return !waiting.getAndSet(true);
  }

  boolean hasValue() {
    for (int i = 0; i < channels.size(); i++) {
      if (channels.get(i).isWaiting()) {
        return true;
      }
    }
    return false;
  }

  /** Whether anything has been announced since the last delivery. */
  boolean isAnnounced() {
    return waiting.get();
  }

  /** Sends what is waiting, or fails it if there is no connection. */
  void deliver(boolean connected) throws IOException {
    if (!waiting.getAndSet(false)) {
      return;
    }
    var request = new ArrayList<Channel.Write>();
    var points = new ArrayList<Driver.Point>();

    for (int i = 0; i < channels.size(); i++) {
      Channel channel = channels.get(i);
      if (!channel.isWaiting()) {
        continue;
      }
      // Take a value only when its request is next to go, so that it can be cancelled until then.
      if (!request.isEmpty()
          && (channel.suspect
              || request.get(0).channel().suspect
              || !driver.canJoin(points, channel.point()))) {
        send(request, points, connected);
        request.clear();
        points.clear();
      }
      Channel.Write write = channel.take(nowNs());
      if (write != null) {
        request.add(write);
        points.add(channel.point());
      }
    }
    if (!request.isEmpty()) {
      send(request, points, connected);
    }
  }

  private long nowNs() {
    return expires ? clock.nowNs() : Long.MIN_VALUE;
  }

  private void pass(List<Channel.Write> request) throws Driver.Refused {
    for (Channel.Write write : request) {
      String objection = write.channel().objection(write, nowNs());
      if (objection != null) {
        throw new Driver.Refused(objection);
      }
    }
  }

  private void send(List<Channel.Write> request, List<Driver.Point> points, boolean connected)
      throws IOException {
    if (!connected) {
      request.forEach(
          write -> write.channel().failed(write, "device " + device + " is not connected", true));
      return;
    }
    long sentNs = clock.nowNs();
    Map<Driver.Point, String> refusals;
    try {
      double[] values = request.stream().mapToDouble(Channel.Write::value).toArray();
      refusals = driver.write(points, values, () -> pass(request));
    } catch (Driver.Refused e) {
      onRefusal.run();
      fail(request, ": " + e.getMessage(), true);
      return;
    } catch (IOException | RuntimeException e) {
      announce(); // the rest of this round are still to go

      fail(request, " did not confirm it: " + e.getMessage(), false);
      throw e;
    }
    for (Channel.Write write : request) {
      String refusal = refusals.get(write.channel().point());
      if (refusal == null) {
        write.channel().confirmed(write, sentNs);
      } else {
        onRefusal.run();
        fail(List.of(write), ": " + refusal, true);
      }
    }
  }

  private void fail(List<Channel.Write> writes, String why, boolean surely) {
    for (Channel.Write write : writes) {
      write.channel().suspect = true;
      write.channel().failed(write, "device " + device + why, surely);
    }
  }
}
