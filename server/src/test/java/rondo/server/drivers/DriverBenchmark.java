package rondo.server.drivers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.concurrent.FutureTask;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import rondo.server.testing.Oven;

/**
 * Prints how long a scan of 1,000 values takes on loopback. It runs only with {@code -Dbenchmark}.
 */
@EnabledIfSystemProperty(named = "benchmark", matches = ".*")
class DriverBenchmark {
  private static final int VALUES = 1000;

  private static void measure(
      String what, Peer peer, int port, int scans, IntFunction<String> address) {
    String[] tags =
        IntStream.range(0, VALUES)
            .mapToObj(i -> "T" + i + " address: " + address.apply(i))
            .toArray(String[]::new);
    try (var field = new Field(Path.of(""), peer.device.formatted(port) + ", timeout: 30s", tags)) {
      double[] ms = new double[scans];
      for (int scan = -scans; scan < scans; scan++) {
        long startNs = System.nanoTime();
        field.scan();
        ms[Math.max(0, scan)] = (System.nanoTime() - startNs) / 1e6;
        assertThat(field.status()).startsWith("connected");
      }
      Arrays.sort(ms);
      System.out.printf(
          "%-45s median %.1f ms, worst %.1f ms%n", what, ms[scans / 2], ms[scans - 1]);
    }
  }

  @Test
  void s7() throws Exception {
    for (int pdu : new int[] {240, 960}) {
      try (var oven = Oven.snap7(0, pdu)) {
        measure(
            "Snap7, PDU " + pdu + ", side by side",
            Peer.S7,
            oven.port(),
            200,
            i -> "DB4.DBD" + 4 * i + ", type: real");
        measure(
            "Snap7, PDU " + pdu + ", scattered",
            Peer.S7,
            oven.port(),
            200,
            i -> "DB4.DBD" + 60 * i + ", type: real");
      }
    }
  }

  @Test
  void logix() throws Exception {
    String[] named =
        IntStream.range(0, VALUES).mapToObj(i -> "Value" + i + "=REAL").toArray(String[]::new);
    try (var oven = Oven.cpppo(0, named);
        var memory = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      measure(
          "cpppo, one array", Peer.LOGIX, oven.port(), 20, i -> "'Many[" + i + "]', type: int32");
      measure("cpppo, a name each", Peer.LOGIX, oven.port(), 3, i -> "Value" + i);
      new Thread(new FutureTask<>(() -> remember(memory, oven.port()))).start();
      measure(
          "cpppo's replies from memory, a name each",
          Peer.LOGIX,
          memory.getLocalPort(),
          200,
          i -> "Value" + i);
    }
  }

  /** Asks the device each thing once, which leaves out the time of its Python. */
  private static Void remember(ServerSocket server, int devicePort) throws IOException {
    var replies = new HashMap<ByteBuffer, byte[]>();
    try (Socket client = server.accept();
        var device = new Socket(InetAddress.getLoopbackAddress(), devicePort)) {
      while (true) {
        byte[] request = message(client);
        ByteBuffer asked = ByteBuffer.wrap(request).position(24);
        if (!replies.containsKey(asked)) {
          device.getOutputStream().write(request);
          replies.put(asked, message(device));
        }
        client
            .getOutputStream()
            .write(ByteBuffer.wrap(replies.get(asked)).put(12, request, 12, 8).array());
      }
    }
  }

  private static byte[] message(Socket from) throws IOException {
    ByteBuffer header = ByteBuffer.wrap(from.getInputStream().readNBytes(24));
    byte[] data = from.getInputStream().readNBytes(Character.reverseBytes(header.getChar(2)));
    return ByteBuffer.allocate(24 + data.length).put(header).put(data).array();
  }
}
