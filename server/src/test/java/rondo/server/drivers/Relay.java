package rondo.server.drivers;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import rondo.server.testing.Rondo;

/** A cable to a port on loopback, which a test can pull. */
final class Relay implements AutoCloseable {
  /** While it is true, bytes vanish and neither end is told. */
  volatile boolean pulled;

  /** While it is true, what the device sends is held back. */
  volatile boolean holdsReplies;

  final AtomicInteger connections = new AtomicInteger();

  private final ServerSocket server;

  Relay(int devicePort) throws IOException {
    server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    start(
        () -> {
          while (true) {
            Socket client = server.accept();
            start(
                () -> {
                  try (client;
                      var device = new Socket(InetAddress.getLoopbackAddress(), devicePort)) {
                    connections.incrementAndGet();
                    start(() -> pump(device, client, true));
                    try {
                      return pump(client, device, false);
                    } finally {
                      connections.decrementAndGet();
                    }
                  }
                });
          }
        });
  }

  int port() {
    return server.getLocalPort();
  }

  private Void pump(Socket from, Socket to, boolean replies) throws IOException {
    byte[] bytes = new byte[8192];
    try (to) {
      to.setTcpNoDelay(true);
      for (int count; (count = from.getInputStream().read(bytes)) >= 0; ) {
        Rondo.eventually(() -> !(replies && holdsReplies));
        if (!pulled) {
          to.getOutputStream().write(bytes, 0, count);
        }
      }
    }
    return null;
  }

  /** A socket that closes ends the task, which is all that a cable has to do about it. */
  private static void start(Callable<Void> task) {
    var thread = new Thread(new FutureTask<>(task), "relay");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
