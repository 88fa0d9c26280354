package rondo.server.testing;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A Modbus device on a real socket, written apart from the product's code, that misbehaves on
 * request.
 */
public final class FakePlc implements AutoCloseable {
  /** What it does with each request. */
  public enum Behaviour {
    NORMAL,
    HANG_UP,
    REFUSE_WRITES,
    /** Takes no notice of a write, and does not answer it. */
    SWALLOW_WRITES,
    /** Carries out a write, and hangs up before it answers. */
    HANG_UP_AFTER_WRITES,
    WRONG_TRANSACTION
  }

  public final ByteBuffer inputs = ByteBuffer.allocate(1000);
  public final ByteBuffer holding = ByteBuffer.allocate(1000);

  /** Function, address and count of every request, as in "4:0+5". */
  public final List<String> requests = Collections.synchronizedList(new ArrayList<>());

  /** The first float of every write that arrived. */
  public final List<Float> writes = Collections.synchronizedList(new ArrayList<>());

  public volatile Behaviour behaviour = Behaviour.NORMAL;

  private final ServerSocket server;

  public FakePlc() {
    try {
      server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    var thread = new Thread(this::accept, "fake-plc");
    thread.setDaemon(true);
    thread.start();
  }

  public int port() {
    return server.getLocalPort();
  }

  private void accept() {
    while (!server.isClosed()) {
      try (Socket socket = server.accept()) {
        socket.setTcpNoDelay(true);
        serve(
            new DataInputStream(new BufferedInputStream(socket.getInputStream())),
            socket.getOutputStream());
      } catch (IOException e) {
        // The client went away: wait for the next.
      }
    }
  }

  private void serve(DataInputStream in, OutputStream out) throws IOException {
    while (true) {
      int header = in.readInt();
      ByteBuffer request = ByteBuffer.wrap(in.readNBytes(in.readUnsignedShort()));
      if (behaviour == Behaviour.HANG_UP) {
        return;
      }
      ByteBuffer reply =
          ByteBuffer.allocate(300)
              .putInt(behaviour == Behaviour.WRONG_TRANSACTION ? header - 0x10000 : header)
              .putShort((short) 0)
              .put(request.get());
      if (answer(request, reply)) {
        out.write(reply.putShort(4, (short) (reply.position() - 6)).array(), 0, reply.position());
      }
    }
  }

  private boolean answer(ByteBuffer request, ByteBuffer reply) throws IOException {
    byte function = request.get();
    int start = request.getChar();
    int count = function == 6 ? 1 : request.getChar();
    requests.add(function + ":" + start + "+" + count);
    boolean write = function == 6 || function == 16;
    if (write && behaviour == Behaviour.SWALLOW_WRITES) {
      return false;
    }
    if (2 * (start + count) > holding.capacity()
        || (write && behaviour == Behaviour.REFUSE_WRITES)) {
      reply.put((byte) (function | 0x80)).put((byte) 2);
    } else if (write) {
      holding.put(2 * start, request, function == 6 ? 4 : 7, 2 * count);
      writes.add(holding.getFloat(2 * start));
      if (behaviour == Behaviour.HANG_UP_AFTER_WRITES) {
        throw new IOException("hanging up");
      }
      reply.put(request.slice(1, 5));
    } else {
      reply
          .put(function)
          .put((byte) (2 * count))
          .put((function == 3 ? holding : inputs).slice(2 * start, 2 * count));
    }
    return true;
  }

  @Override
  public void close() {
    try {
      server.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
