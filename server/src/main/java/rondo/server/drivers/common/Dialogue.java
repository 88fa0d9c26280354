package rondo.server.drivers.common;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.device.Driver;

/**
 * One request and its reply at a time on a {@link Line}, which several devices may share. The line
 * is opened whenever it is found closed, and dropped after any failure, so that no reply can be
 * taken for another's. A read may be sent again, but never a write.
 */
public final class Dialogue {
  private static final Clock STOPWATCH = new SystemClock();

  /**
   * One device's times.
   *
   * @param pause the least from a reply to the next request
   */
  public record Pace(Duration timeout, Duration pause, Duration connectPause) {
    public static Pace of(Duration timeout) {
      return new Pace(timeout, Duration.ZERO, Duration.ZERO);
    }
  }

  /** The reply, or the rest of it, did not come in time. */
  public static final class Silence extends IOException {
    private Silence(Duration timeout) {
      super("no reply within " + timeout.toMillis() + " ms");
    }
  }

  /** Calls {@link #send}, and then {@link #receive} until it has the whole reply. */
  public interface Exchange<T> {
    T run() throws IOException;
  }

  private final Line line;
  private final Exchange<?> handshake;
  private final ReentrantLock turn = new ReentrantLock(/* fair= */ true);
  private Pace pace = Pace.of(Duration.ZERO);
  private final AtomicLong connections = new AtomicLong();
  private boolean open;
  private int replies;
  private long repliedNs = Long.MIN_VALUE / 2;
  private long quietUntilNs = Long.MIN_VALUE / 2;
  private long deadlineNs;

  /** Whether the device closed its last connection after one reply, and may be doing so again. */
  private boolean oneReplyOnly;

  /** {@code handshake} is run on each new connection. */
  public Dialogue(Line line, Exchange<?> handshake) {
    this.line = line;
    this.handshake = handshake;
  }

  /** How often the line has been opened. */
  public long connections() {
    return connections.get();
  }

  public void connect(Pace devicePace) throws IOException {
    var unused =
        inTurn(
            devicePace,
            () -> {
              prepare(false);
              return true;
            });
  }

  public <T> T read(Pace devicePace, Exchange<T> exchange) throws IOException {
    return inTurn(
        devicePace,
        () -> {
          prepare(false);
          try {
            return replied(exchange);
          } catch (Line.HungUp e) {
            if (replies == 0) {
              throw e;
            }
            oneReplyOnly = replies == 1; // it closed the connection just as the request left
            prepare(true);
            return replied(exchange);
          }
        });
  }

  public <T> T write(Pace devicePace, Driver.Gate gate, Exchange<T> exchange)
      throws IOException, Driver.Refused {
    turn.lock();
    try {
      var unused =
          inTurn(
              devicePace,
              () -> {
                prepare(oneReplyOnly && replies > 0);
                return true;
              });
      gate.pass();
      return inTurn(devicePace, () -> replied(exchange));
    } finally {
      turn.unlock();
    }
  }

  private <T> T inTurn(Pace devicePace, Exchange<T> work) throws IOException {
    turn.lock();
    try {
      pace = devicePace;
      return work.run();
    } catch (IOException | RuntimeException e) {
      disconnect();
      if (e instanceof BufferUnderflowException || e instanceof IndexOutOfBoundsException) {
        throw new IOException("the reply is too short", e);
      }
      throw e;
    } finally {
      turn.unlock();
    }
  }

  /** Returns when a request may leave at once. */
  private void prepare(boolean afresh) throws IOException {
    waitUntil(Math.max(quietUntilNs, repliedNs + pace.pause().toNanos()));
    if (open && !afresh && line.isClear()) {
      return;
    }
    if (open && !afresh) {
      oneReplyOnly = replies == 1;
    }
    disconnect();
    line.open(STOPWATCH.nowNs() + pace.timeout().toNanos());
    open = true;
    connections.incrementAndGet();
    replies = 0;
    waitUntil(STOPWATCH.nowNs() + pace.connectPause().toNanos());
    var unused = handshake.run();
  }

  private <T> T replied(Exchange<T> exchange) throws IOException {

    try {
      T reply = exchange.run();

      oneReplyOnly &= ++replies == 1;
      return reply;
    } finally {
      repliedNs = STOPWATCH.nowNs();
      quietUntilNs = repliedNs + pace.pause().toNanos();
    }
  }

  /** On the system's monotonic clock. */
  public static void waitUntil(long dueNs) {
    for (long leftNs; (leftNs = dueNs - STOPWATCH.nowNs()) > 0; ) {
      LockSupport.parkNanos(leftNs);
    }
  }

  /** Starts the timeout, which covers the whole reply however it trickles in. */
  public void send(ByteBuffer request) throws IOException {
    deadlineNs = STOPWATCH.nowNs() + pace.timeout().toNanos();
    line.send(request);
  }

  /** The next bytes of the reply. */
  public ByteBuffer receive(int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(count);
    if (!line.receive(bytes, deadlineNs)) {
      throw new Silence(pace.timeout());
    }
    return bytes.flip();
  }

  /** For what a reply must be. */
  public static void expect(boolean condition, String otherwise) throws IOException {
    if (!condition) {
      throw new IOException(otherwise);
    }
  }

  public void disconnect() {
    turn.lock();
    try {
      line.close();
      open = false;
    } finally {
      turn.unlock();
    }
  }
}
