package rondo.server.drivers.modbus;

import com.digitalpetri.modbus.ExceptionCode;
import com.digitalpetri.modbus.MbapHeader;
import com.digitalpetri.modbus.ModbusPduSerializer.DefaultRequestSerializer;
import com.digitalpetri.modbus.exceptions.ModbusException;
import com.digitalpetri.modbus.pdu.ModbusRequestPdu;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Supplier;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.device.Driver;

/**
 * One request at a time over a plain socket. The library's own client is not used because it queues
 * requests while it reconnects, and so can deliver a write seconds after reporting that it timed
 * out.
 */
final class ModbusLink {
  private static final int HEADER_BYTES = 7;
  private static final int MAX_PDU_BYTES = 253;
  private static final int GATEWAY_HAS_NO_PATH = 10;
  private static final int UNIT_IS_SILENT = 11;

  private final ModbusDriver.Settings settings;
  private final int timeoutMs;
  private final Clock stopwatch = new SystemClock();
  private final ByteBuffer buffer = ByteBuffer.allocate(HEADER_BYTES + MAX_PDU_BYTES);
  private Socket socket = new Socket();
  private int transactionId;

  ModbusLink(ModbusDriver.Settings settings, Duration timeout) {
    this.settings = settings;
    timeoutMs = (int) timeout.toMillis();
  }

  void connect() throws IOException {
    disconnect();
    socket = new Socket();
    socket.setTcpNoDelay(true);
    // On closing, reset: the kernel must not go on retransmitting a write that was given up.
    socket.setSoLinger(true, 0);
    try {
      socket.connect(new InetSocketAddress(settings.host(), settings.port()), timeoutMs);
    } catch (UnknownHostException e) {
      throw new IOException("unknown host", e);
    }
  }

  void disconnect() {
    try {
      socket.close();
    } catch (IOException e) {
      // The socket is unusable either way, which is all that was wanted.
    }
  }

  /**
   * Gives the reply after its function code; valid until the next call. {@code what} words the
   * request.
   */
  ByteBuffer exchange(ModbusRequestPdu request, Supplier<String> what)
      throws IOException, Driver.Refused {
    transactionId = (transactionId + 1) & 0xFFFF;
    try {
      DefaultRequestSerializer.INSTANCE.encode(request, buffer.clear().position(HEADER_BYTES));
    } catch (ModbusException e) {
      throw new IllegalArgumentException(what.get(), e);
    }
    int length = buffer.position();
    MbapHeader.Serializer.encode(
        new MbapHeader(transactionId, 0, length - HEADER_BYTES + 1, settings.unitId()),
        buffer.rewind());
    socket.getOutputStream().write(buffer.array(), 0, length);

    receive(what);
    int function = Byte.toUnsignedInt(buffer.get());
    if (function == (request.getFunctionCode() | 0x80)) {
      int code = Byte.toUnsignedInt(buffer.get());
      String meaning =
          ExceptionCode.from(code)
              .map(known -> known.name().toLowerCase(Locale.ROOT).replace('_', ' '))
              .orElse("unknown");
      if (code == GATEWAY_HAS_NO_PATH || code == UNIT_IS_SILENT) {
        // As with a timeout of our own, a write may have arrived, and further requests would wait.
        throw new IOException(
            "unit %s does not answer: exception %s (%s)"
                .formatted(settings.unitId(), code, meaning));
      }
      throw new Driver.Refused(
          "%s was refused with exception %s (%s)".formatted(what.get(), code, meaning));
    }
    if (function != request.getFunctionCode()) {
      throw new IOException("the reply to " + what.get() + " has function " + function);
    }
    return buffer;
  }

  private void receive(Supplier<String> what) throws IOException {
    long deadlineNs = stopwatch.nowNs() + timeoutMs * 1_000_000L;
    try {
      int received = fill(0, HEADER_BYTES, deadlineNs);
      MbapHeader header = MbapHeader.Serializer.decode(buffer.clear());
      int length = HEADER_BYTES + header.length() - 1;
      if (header.transactionId() != transactionId
          || header.protocolId() != 0
          || header.length() < 3
          || length > buffer.capacity()
          || received > length) {
        throw new IOException("what came back is not the reply to " + what.get());
      }
      if (fill(received, length, deadlineNs) > length) {
        throw new IOException("the reply to " + what.get() + " is longer than it says");
      }
      buffer.limit(length);
    } catch (SocketTimeoutException e) {
      throw new IOException("no reply within " + timeoutMs + " ms", e);
    }
  }

  /** One timeout covers the whole reply, however it trickles in. */
  private int fill(int from, int atLeast, long deadlineNs) throws IOException {
    int received = from;
    while (received < atLeast) {
      socket.setSoTimeout((int) Math.max(1, (deadlineNs - stopwatch.nowNs()) / 1_000_000));
      int count =
          socket.getInputStream().read(buffer.array(), received, buffer.capacity() - received);
      if (count < 0) {
        throw new EOFException("the device hung up");
      }
      received += count;
    }
    return received;
  }
}
