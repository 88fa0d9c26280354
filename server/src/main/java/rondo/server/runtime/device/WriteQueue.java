package rondo.server.runtime.device;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import rondo.server.platform.time.Clock;

/** Sends the values that wait in a device's channels, each at most once. */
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

  /** Sets the channels that can be written, with neighbours side by side. */
  void serve(List<Channel> writable) {
    channels = writable;
    announce(); // a new channel may hold a value already
  }

  void neverExpire() {
    expires = false;
  }

  /** Notes that a channel holds a value; true if that is news. Any thread may call it. */
  boolean announce() {
    return !waiting.getAndSet(true);
  }

  /** Sends what is waiting, or fails it if there is no connection. */
  void deliver(boolean connected) throws IOException {
    if (!waiting.getAndSet(false)) {
      return;
    }
    var request = new ArrayList<Channel.Write>();
    var points = new ArrayList<Driver.Point>();
    for (Channel channel : channels) {
      if (!channel.isWaiting()) {
        continue;
      }
      // Take a value only when its request is next to go, so that it can be cancelled until then.
      if (!request.isEmpty() && !driver.canJoin(points, channel.point())) {
        send(request, points, connected);
        request.clear();
        points.clear();
      }
      Channel.Write write = channel.take(expires ? clock.nowNs() : Long.MIN_VALUE);
      if (write != null) {
        request.add(write);
        points.add(channel.point());
      }
    }
    if (!request.isEmpty()) {
      send(request, points, connected);
    }
  }

  private void send(List<Channel.Write> request, List<Driver.Point> points, boolean connected)
      throws IOException {
    if (!connected) {
      fail(request, " is not connected");
      return;
    }
    long sentNs = clock.nowNs();
    Map<Driver.Point, String> refusals;
    try {
      refusals = driver.write(points, request.stream().mapToDouble(Channel.Write::value).toArray());
    } catch (Driver.Refused e) {
      onRefusal.run();
      fail(request, ": " + e.getMessage());
      return;
    } catch (IOException | RuntimeException e) {
      announce(); // the rest of this round are still to be failed
      fail(request, " did not confirm it: " + e.getMessage());
      throw e;
    }
    for (Channel.Write write : request) {
      String refusal = refusals.get(write.channel().point());
      if (refusal == null) {
        write.channel().tag().set(write.value(), sentNs);
        write.receipt().settled(null);
      } else {
        onRefusal.run();
        fail(List.of(write), ": " + refusal);
      }
    }
  }

  private void fail(List<Channel.Write> writes, String why) {
    writes.forEach(write -> write.receipt().settled("device " + device + why));
  }
}
