package rondo.server.tools.bench;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.HdrHistogram.Recorder;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;

/**
 * A Modbus TCP device whose every input reads as the present time in milliseconds. An output that
 * copies its input therefore says, when it arrives, how long ago that input left.
 *
 * <p>A PID loop takes over without a step, so its output is offset by its first input. Each input
 * reads 0 until its loop has first written.
 */
final class EchoDevice implements AutoCloseable {
  /** The time starts again from 0 here, while a float32 still resolves 4 µs. */
  static final int WRAP_MS = 60_000;

  private static final int HEADER_BYTES = 7;
  private static final int READ_INPUTS = 4;
  private static final int WRITE_REGISTERS = 16;

  /** From an input leaving to its output arriving. */
  final Recorder latencyUs = new Recorder(3);

  /** When the first output of any loop arrived. */
  final CompletableFuture<Long> firstWriteNs = new CompletableFuture<>();

  private final ServerSocket listener;
  private final Clock clock;
  private final float[] outputs;
  private final long[] writtenNs;
  private long longestGapNs;
  private volatile Socket connection = new Socket();

  EchoDevice(int loops, Clock clock) throws IOException {
    this.clock = clock;
    outputs = new float[loops];
    writtenNs = new long[loops];
    Arrays.fill(writtenNs, Clock.NEVER);
    listener = new ServerSocket(0, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
    AgentThread.daemon("echo-device", this::serve).start();
  }

  int port() {
    return listener.getLocalPort();
  }

  private void serve() {
    while (!listener.isClosed()) {
      try (Socket socket = listener.accept()) {
        connection = socket;
        socket.setTcpNoDelay(true);
        converse(socket);
      } catch (IOException e) {
        // The server hung up, and will connect again if it is still there.
      }
    }
  }

  private void converse(Socket socket) throws IOException {
    var in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    var frame = ByteBuffer.allocate(260);
    while (true) {
      in.readFully(frame.array(), 0, HEADER_BYTES);
      in.readFully(frame.array(), HEADER_BYTES, frame.getChar(4) - 1);
      answer(frame.position(HEADER_BYTES));
      frame.putChar(4, (char) (frame.position() - HEADER_BYTES + 1));
      socket.getOutputStream().write(frame.array(), 0, frame.position());
    }
  }

  /** Turns a request into its reply, which ends at the buffer's position. */
  private synchronized void answer(ByteBuffer frame) {
    int function = frame.get();
    int first = frame.getChar() / 2;
    int count = frame.getChar() / 2;
    long nowNs = clock.nowNs();
    double nowMs = nowNs / 1e6 % WRAP_MS;
    if (function == WRITE_REGISTERS) {
      firstWriteNs.complete(nowNs);
      for (int i = 0; i < count; i++) {
        take(first + i, frame.getFloat(frame.position() + 1 + Float.BYTES * i), nowMs, nowNs);
      }
      return;
    }
    frame.position(HEADER_BYTES + 1).put((byte) (Float.BYTES * count));
    for (int loop = first; loop < first + count; loop++) {
      frame.putFloat(
          function != READ_INPUTS
              ? outputs[loop]
              : writtenNs[loop] != Clock.NEVER ? (float) nowMs : 0);
    }
  }

  private void take(int loop, float output, double nowMs, long nowNs) {
    outputs[loop] = output;
    longestGapNs = Math.max(longestGapNs, nowNs - writtenNs[loop]);
    writtenNs[loop] = nowNs;
    if (output != 0) {
      latencyUs.recordValue(Math.round(1e3 * ((nowMs - output + WRAP_MS) % WRAP_MS)));
    }
  }

  /** The longest that any output has gone unwritten, since the last call, which was then. */
  synchronized long takeLongestGapNs(long sinceNs) {
    long nowNs = clock.nowNs();
    long gapNs = longestGapNs;
    for (long atNs : writtenNs) {
      gapNs = Math.max(gapNs, nowNs - (atNs == Clock.NEVER ? sinceNs : atNs));
    }
    longestGapNs = 0;
    return gapNs;
  }

  /** Cuts the present connection. */
  void hangUp() throws IOException {
    connection.close();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    hangUp();
  }
}
