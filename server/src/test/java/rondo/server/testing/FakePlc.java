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
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import rondo.math.Range;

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
    /** Confirms a write, and keeps what it had. */
    IGNORE_WRITES,
    /** Carries out a write, and hangs up before it answers. */
    HANG_UP_AFTER_WRITES,
    HANG_UP_AFTER_REPLIES,
    WRONG_TRANSACTION
  }

  public final ByteBuffer inputs = ByteBuffer.allocate(1000);
  public final ByteBuffer holding = ByteBuffer.allocate(1000);

  /** Function, address and count of every request, as in "4:0+5". */
  public final List<String> requests = Collections.synchronizedList(new ArrayList<>());

  /** The first float of every write that arrived. */
  public final List<Float> writes = Collections.synchronizedList(new ArrayList<>());

  public volatile Behaviour behaviour = Behaviour.NORMAL;

  /** The exception with which it answers a function. With 5, it carries the function out too. */
  public final Map<Integer, Integer> exceptions = new ConcurrentHashMap<>(Map.of(22, 1));

  /** The first and last of the input registers to whose read it says nothing. */
  public volatile Range silent = new Range(-2, -1);

  /** Changes each whole reply. */
  public volatile Consumer<ByteBuffer> tamper = reply -> {};

  /** When each request came, and each connection. */
  public final List<Long> arrivalsNs = Collections.synchronizedList(new ArrayList<>());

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
        arrivalsNs.add(System.nanoTime());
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
      arrivalsNs.add(System.nanoTime());
      if (answer(request, reply)) {
        tamper.accept(reply.putShort(4, (short) (reply.position() - 6)));
        out.write(reply.array(), 0, reply.position());
      }
      if (behaviour == Behaviour.HANG_UP_AFTER_REPLIES) {
        return;
      }
    }
  }

  private boolean answer(ByteBuffer request, ByteBuffer reply) throws IOException {
    byte function = request.get();
    int start = request.getChar();
    int count = function == 6 || function == 22 ? 1 : request.getChar();
    requests.add(function + ":" + start + "+" + count);
    boolean write = function == 6 || function == 16;
    if ((write && behaviour == Behaviour.SWALLOW_WRITES)
        || (function == 4 && start <= silent.high() && start + count > silent.low())) {
      return false;
    }
    int exception = exceptions.getOrDefault((int) function, 0);
    if (exception != 0 && exception != 5) {
      reply.put((byte) (function | 0x80)).put((byte) exception);
      return true;
    }
    if (2 * (start + count) > holding.capacity()
        || (write && behaviour == Behaviour.REFUSE_WRITES)) {
      reply.put((byte) (function | 0x80)).put((byte) 2);
    } else if (write) {
      ByteBuffer memory =
          behaviour == Behaviour.IGNORE_WRITES ? ByteBuffer.allocate(holding.capacity()) : holding;
      memory.put(2 * start, request, function == 6 ? 4 : 7, 2 * count);
      writes.add(memory.getFloat(2 * start));
      if (behaviour == Behaviour.HANG_UP_AFTER_WRITES) {
        throw new IOException("hanging up");
      }
      reply.put(
          exception == 0
              ? request.slice(1, 5)
              : ByteBuffer.wrap(new byte[] {(byte) (function | 0x80), 5}));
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
