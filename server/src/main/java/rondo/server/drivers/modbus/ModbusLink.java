package rondo.server.drivers.modbus;

import static rondo.server.drivers.common.Dialogue.expect;

import com.digitalpetri.modbus.Crc16;
import com.digitalpetri.modbus.ExceptionCode;
import com.digitalpetri.modbus.ModbusPduSerializer.DefaultRequestSerializer;
import com.digitalpetri.modbus.exceptions.ModbusException;
import com.digitalpetri.modbus.pdu.ModbusRequestPdu;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import rondo.server.drivers.common.Dialogue;
import rondo.server.drivers.common.Line;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.device.Driver;

/**
 * One unit's requests, in TCP or RTU frames. The library's own client is not used because it queues
 * requests while it reconnects, and so can deliver a write seconds after reporting that it timed
 * out.
 */
final class ModbusLink {
  private static final Clock STOPWATCH = new SystemClock();
  private static final int HEADER_BYTES = 7;
  private static final int MAX_PDU_BYTES = 253;
  private static final int EXCEPTION = 0x80;
  private static final int GATEWAY_HAS_NO_PATH = 10;
  private static final int UNIT_IS_SILENT = 11;

  /** Of every connection, so that no two units on one have the same. */
  private static final AtomicInteger TRANSACTIONS = new AtomicInteger();

  /** {@code data} follows the function code. {@code exception} is 0 if there is none. */
  record Reply(ByteBuffer data, int exception) {
    static final int ILLEGAL_FUNCTION = 1;
    static final int ACKNOWLEDGE = 5;

    /** {@code advice} is added to a refusal. */
    ByteBuffer accepted(String request, String advice) throws Driver.Refused {
      if (exception != 0) {
        throw new Driver.Refused(request + " was refused with " + name(exception) + advice);
      }
      return data;
    }
  }

  private final ModbusSettings settings;
  private final boolean shares;
  private final Dialogue.Pace pace;
  private Dialogue dialogue;
  private boolean everAnswered;

  /**
   * An RTU reply does not say which request it answers, so one that is late must first have passed.
   */
  private long quietUntilNs = Long.MIN_VALUE / 2;

  ModbusLink(ModbusSettings settings, Duration timeout) {
    this.settings = settings;
    ModbusSettings.Serial serial = settings.serial();
    shares = serial != null || settings.shareConnection();
    Duration gap = serial == null ? Duration.ZERO : serial.gap();
    pace =
        new Dialogue.Pace(
            timeout, Collections.max(List.of(gap, settings.pause())), settings.connectPause());
    dialogue = Buses.dialogue(settings);
  }

  long connections() {
    return dialogue.connections();
  }

  void connect() throws IOException {
    dialogue = shares ? Buses.join(this, settings) : dialogue;
    dialogue.connect(pace);
  }

  /** A line that is shared has dropped itself if it had to. */
  void disconnect() {
    if (!shares) {
      dialogue.disconnect();
    }
  }

  void close() {
    disconnect();
    Buses.leave(this);
  }

  Reply read(ModbusRequestPdu request) throws IOException {
    Dialogue.waitUntil(quietUntilNs);
    try {
      return fromUnit(dialogue.read(pace, () -> exchange(request)));
    } catch (Line.HungUp e) {
      throw shares
          ? e
          : new IOException(
              e.getMessage() + "; if it takes only one connection, try share_connection", e);
    }
  }

  Reply write(ModbusRequestPdu request, Driver.Gate gate) throws IOException, Driver.Refused {
    Dialogue.waitUntil(quietUntilNs);
    return fromUnit(dialogue.write(pace, gate, () -> exchange(request)));
  }

  /** As with a timeout of our own, a write may have arrived, and further requests would wait. */
  private Reply fromUnit(Reply reply) throws IOException {
    if (reply.exception() == GATEWAY_HAS_NO_PATH || reply.exception() == UNIT_IS_SILENT) {
      throw new IOException(
          "unit %s does not answer: %s; check unit_id"
              .formatted(settings.unitId(), name(reply.exception())));
    }
    return reply;
  }

  private static String name(int exception) {
    String meaning =
        ExceptionCode.from(exception)
            .map(known -> known.name().toLowerCase(Locale.ROOT).replace('_', ' '))
            .orElse("unknown");
    return "exception " + exception + " (" + meaning + ")";
  }

  private Reply exchange(ModbusRequestPdu request) throws IOException {
    ByteBuffer pdu = ByteBuffer.allocate(MAX_PDU_BYTES);
    try {
      DefaultRequestSerializer.INSTANCE.encode(request, pdu);
    } catch (ModbusException e) {
      throw new IllegalArgumentException(e);
    }
    if (!settings.isRtu()) {
      return parse(request, overTcp(pdu.flip()));
    }
    try {
      return parse(request, overRtu(pdu.flip()));
    } catch (IOException e) {
      quietUntilNs =
          e instanceof Line.HungUp ? quietUntilNs : STOPWATCH.nowNs() + pace.timeout().toNanos();
      throw e;
    }
  }

  private Reply parse(ModbusRequestPdu request, ByteBuffer reply) throws IOException {
    int unit = Byte.toUnsignedInt(reply.get());
    // A device on TCP that is addressed as 0 or 255 is taken to have no unit id.
    if (unit != settings.unitId() && (settings.isRtu() || settings.unitId() % 255 != 0)) {
      throw new IOException("the reply is from unit " + unit + "; check unit_id");
    }
    everAnswered = true;
    int function = Byte.toUnsignedInt(reply.get());
    if (function == (request.getFunctionCode() | EXCEPTION)) {
      int exception = Byte.toUnsignedInt(reply.get());
      expect(exception != 0 && !reply.hasRemaining(), "the exception reply is malformed");
      return new Reply(reply, exception);
    }
    expect(function == request.getFunctionCode(), "the reply is to another function");
    return new Reply(reply.slice(), 0);
  }

  /** Gives the unit and the PDU. */
  private ByteBuffer overTcp(ByteBuffer pdu) throws IOException {
    char transaction = (char) TRANSACTIONS.incrementAndGet();
    ByteBuffer frame = ByteBuffer.allocate(HEADER_BYTES + pdu.remaining());
    frame.putChar(transaction).putChar((char) 0).putChar((char) (1 + pdu.remaining()));
    dialogue.send(frame.put((byte) settings.unitId()).put(pdu).flip());
    ByteBuffer header = firstBytes(HEADER_BYTES - 1);
    expect(
        header.getChar() == transaction && header.getChar() == 0,
        "what came back is not the reply");
    int length = header.getChar();
    expect(length >= 3 && length <= 1 + MAX_PDU_BYTES, "the reply has an impossible length");
    return dialogue.receive(length);
  }

  /** Gives the unit and the PDU. The length of a frame follows from its function. */
  private ByteBuffer overRtu(ByteBuffer pdu) throws IOException {
    ByteBuffer frame =
        ByteBuffer.allocate(3 + pdu.remaining()).put((byte) settings.unitId()).put(pdu);
    dialogue.send(frame.putChar(crc(frame.duplicate().flip())).flip());
    ByteBuffer start = firstBytes(3);
    int more =
        switch (start.get(1)) {
          case 1, 2, 3, 4 -> Byte.toUnsignedInt(start.get(2));
          case 5, 6, 15, 16 -> 3;
          case 22 -> 5;
          default -> 0;
        };
    ByteBuffer reply = ByteBuffer.allocate(3 + more + 2).put(start).put(dialogue.receive(more + 2));
    expect(
        reply.getChar(3 + more) == crc(reply.slice(0, 3 + more)),
        settings.serial() == null
            ? "the reply has a wrong checksum; check framing"
            : "the reply has a wrong checksum; check serial.baud, serial.parity and the wiring");
    return reply.slice(0, 3 + more);
  }

  /** As it stands on the wire, which has its low byte first. */
  private static char crc(ByteBuffer bytes) {
    var crc = new Crc16();
    crc.update(bytes);
    return Character.reverseBytes((char) crc.getValue());
  }

  private ByteBuffer firstBytes(int count) throws IOException {
    try {
      return dialogue.receive(count);
    } catch (Dialogue.Silence e) {
      String keys =
          everAnswered
              ? "timeout, pause"
              : settings.serial() != null
                  ? "unit_id, serial.baud, serial.parity"
                  : "unit_id, framing, connect_pause";
      throw new IOException(e.getMessage() + "; check " + keys, e);
    }
  }
}
