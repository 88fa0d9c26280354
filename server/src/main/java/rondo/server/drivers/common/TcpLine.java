package rondo.server.drivers.common;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.SystemClock;

/**
 * A TCP connection that never blocks beyond a deadline, and forgets what it has not sent on
 * closing.
 */
public final class TcpLine implements Line {
  private static final Clock STOPWATCH = new SystemClock();

  private final String host;
  private final int port;
  private final ByteBuffer unread = ByteBuffer.allocate(4096).flip();
  private @Nullable SocketChannel socket;
  private @Nullable Selector selector;
  private boolean answering;

  public TcpLine(String host, int port) {
    this.host = host;
    this.port = port;
  }

  @Override
  public void open(long deadlineNs) throws IOException {
    var address = new InetSocketAddress(host, port);
    if (address.isUnresolved()) {
      throw new IOException("unknown host");
    }
    selector = Selector.open();
    socket = SocketChannel.open();
    socket.setOption(StandardSocketOptions.TCP_NODELAY, true);
    // On closing, reset: the kernel must not go on retransmitting a write that was given up.
    socket.setOption(StandardSocketOptions.SO_LINGER, 0);
    socket.configureBlocking(false);
    socket.connect(address);
    while (!socket.finishConnect()) {
      if (!await(SelectionKey.OP_CONNECT, deadlineNs)) {
        throw new IOException("Connect timed out");
      }
    }
  }

  private boolean await(int event, long deadlineNs) throws IOException {
    long leftNs = deadlineNs - STOPWATCH.nowNs();
    if (leftNs > 0) {
      requireNonNull(socket).register(selector, event);
      requireNonNull(selector).select(ready -> {}, 1 + leftNs / 1_000_000);
    }
    return leftNs > 0;
  }

  @Override
  public boolean isClear() {
    try {
      return socket != null && !unread.hasRemaining() && refill() == 0;
    } catch (IOException e) {
      return false;
    }
  }

  private int refill() throws IOException {
    try {
      return requireNonNull(socket).read(unread.clear());
    } finally {
      unread.flip();
    }
  }

  @Override
  public void send(ByteBuffer bytes) throws IOException {
    answering = false;
    try {
      requireNonNull(socket).write(bytes);
    } catch (IOException e) {
      throw new HungUp();
    }
    if (bytes.hasRemaining()) { // one request is far smaller than any socket's buffer
      throw new IOException("the device takes no more data");
    }
  }

  @Override
  public boolean receive(ByteBuffer bytes, long deadlineNs) throws IOException {
    while (bytes.hasRemaining()) {
      if (unread.hasRemaining()) {
        answering = true;
        int count = Math.min(bytes.remaining(), unread.remaining());
        bytes.put(unread.array(), unread.position(), count);
        unread.position(unread.position() + count);
      } else if (!hasArrived() && !await(SelectionKey.OP_READ, deadlineNs)) {
        return false;
      }
    }
    return true;
  }

  private boolean hasArrived() throws IOException {
    int count;
    try {
      count = refill();
    } catch (IOException reset) {
      count = -1;
    }
    if (count < 0) {
      throw answering
          ? new IOException("the device hung up in the middle of a reply")
          : new HungUp();
    }
    return count > 0;
  }

  /** A socket that is still registered is not really closed, so its selector goes first. */
  @Override
  public void close() {
    close(selector);
    close(socket);
    selector = null;
    socket = null;
    unread.limit(0);
  }

  private static void close(@Nullable Closeable part) {
    try {
      if (part != null) {
        part.close();
      }
    } catch (IOException e) {
      // It is unusable either way, which is all that was wanted.
    }
  }
}
