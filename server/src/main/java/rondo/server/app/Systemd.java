package rondo.server.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.LastErrorException;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;

/**
 * Tells systemd that the server is ready, alive and stopping, by the protocol of sd_notify(3).
 * Without {@code NOTIFY_SOCKET} in the environment it does nothing.
 */
final class Systemd implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Systemd.class);
  private static final short AF_UNIX = 1;
  private static final int SOCK_DGRAM = 2;
  private static final int MSG_DONTWAIT = 0x40;
  private static final int PINGS_PER_TIMEOUT = 4;

  /** Java has no Unix datagram socket. */
  interface Libc extends Library {
    int socket(int domain, int type, int protocol) throws LastErrorException;

    NativeLong sendto(int socket, byte[] data, NativeLong size, int flags, byte[] to, int toSize)
        throws LastErrorException;

    int close(int socket);
  }

  private final String socketName;
  private final @Nullable AgentThread pings;
  private @Nullable Libc libc;
  private boolean failing;

  /** Says that the server is ready, and from then on feeds the watchdog while it is alive. */
  Systemd(Map<String, String> environment, BooleanSupplier alive, Clock realTime) {
    socketName = environment.getOrDefault("NOTIFY_SOCKET", "");
    send("READY=1");
    String timeoutUs = environment.getOrDefault("WATCHDOG_USEC", "");
    pings =
        timeoutUs.matches("[1-9]\\d{0,14}")
            ? AgentThread.every(
                "systemd",
                realTime,
                Long.parseLong(timeoutUs) * 1000 / PINGS_PER_TIMEOUT,
                () -> ping(alive))
            : null;
  }

  private void ping(BooleanSupplier alive) {
    if (alive.getAsBoolean()) {
      send("WATCHDOG=1");
    } else {
      LOG.error("the server has stalled; if that lasts, it is restarted");
    }
  }

  private synchronized void send(String message) {
    if (socketName.isEmpty()) {
      return;
    }
    try {
      if (libc == null) {
        libc = Native.load("c", Libc.class);
      }
      byte[] data = message.getBytes(UTF_8);
      byte[] to = address(socketName);
      int socket = libc.socket(AF_UNIX, SOCK_DGRAM, 0);
      try {
        libc.sendto(socket, data, new NativeLong(data.length), MSG_DONTWAIT, to, to.length);
      } finally {
        libc.close(socket);
      }
      failing = false;
    } catch (LastErrorException | LinkageError e) {
      if (!failing) {
        LOG.error("cannot tell systemd {} at {}: {}", message, socketName, e.getMessage());
      }
      failing = true;
    }
  }

  /** A {@code sockaddr_un}. A name that starts with @ is abstract, and has a zero there instead. */
  static byte[] address(String name) {
    byte[] path = name.replaceFirst("^@", "\0").getBytes(UTF_8);
    return ByteBuffer.allocate(Short.BYTES + path.length)
        .order(ByteOrder.nativeOrder())
        .putShort(AF_UNIX)
        .put(path)
        .array();
  }

  @Override
  public void close() {
    if (pings != null) {
      pings.close();
    }
    send("STOPPING=1");
  }
}
