package rondo.server.drivers;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import rondo.server.testing.Rondo;

/** A cable to a port on loopback, which a test can pull, listen on and tamper with. */
final class Relay implements AutoCloseable {
  /** While it is true, bytes vanish and neither end is told. */
  volatile boolean pulled;

  /** While it is true, what the device sends is held back. */
  volatile boolean holdsReplies;

  /** Changes what the device sends. */
  volatile UnaryOperator<byte[]> tamper = UnaryOperator.identity();

  /** Whether it hangs up after bytes that were changed, so that nobody waits for more. */
  volatile boolean hangsUpAfterTampering;

  volatile Runnable onConnection = () -> {};

  final AtomicInteger connections = new AtomicInteger();

  /** All that has reached the device, in hexadecimal. */
  @SuppressWarnings("JdkObsolete") // several threads use it
  final StringBuffer sent = new StringBuffer();

  private final ServerSocket server;
  private final Set<Socket> clients = ConcurrentHashMap.newKeySet();

  Relay(int devicePort) throws IOException {
    server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    start(
        () -> {
          while (true) {
            Socket client = server.accept();
            clients.add(client);
            connections.incrementAndGet();
            onConnection.run();
            start(
                () -> {
                  try (client;
                      var device = new Socket(InetAddress.getLoopbackAddress(), devicePort)) {
                    start(() -> pump(device, client, true));
                    return pump(client, device, false);
                  } finally {
                    clients.remove(client);
                    connections.decrementAndGet();
                  }
                });
          }
        });
  }

  int port() {
    return server.getLocalPort();
  }

  void hangUp() throws IOException {
    for (Socket client : clients) {
      client.close();
    }
    Rondo.eventually(() -> connections.get() == 0);
  }

  private Void pump(Socket from, Socket to, boolean replies) throws IOException {
    byte[] buffer = new byte[8192];
    try (to) {
      to.setTcpNoDelay(true);
      for (int count; (count = from.getInputStream().read(buffer)) >= 0; ) {
        Rondo.eventually(() -> !(replies && holdsReplies));
        byte[] bytes = Arrays.copyOf(buffer, count);
        byte[] passed = replies ? tamper.apply(bytes.clone()) : bytes;
        if (!pulled) {
          sent.append(replies ? "" : HexFormat.of().formatHex(bytes));
          to.getOutputStream().write(passed);
        }
        if (hangsUpAfterTampering && !Arrays.equals(bytes, passed)) {
          break;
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
