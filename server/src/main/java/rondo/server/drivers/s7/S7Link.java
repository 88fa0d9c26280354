package rondo.server.drivers.s7;

import static rondo.server.drivers.common.Dialogue.expect;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import rondo.server.drivers.common.Dialogue;
import rondo.server.drivers.common.Line;
import rondo.server.runtime.device.Driver;

/** S7 jobs, in the data units of ISO 8073 class 0, in the TCP packets of RFC 1006. */
final class S7Link {
  /** The most items in one job that every CPU takes. */
  static final int MAX_ITEMS = 20;

  /** A job's or a reply's header, with the function and the count of items. */
  static final int OVERHEAD = 14;

  static final int ITEM_BYTES = 12;
  static final int DATA_HEADER_BYTES = 4;

  private static final int MIN_PDU = 240;
  private static final int WANTED_PDU = 960;
  private static final int MAX_FRAGMENTS = 64;

  private static final byte CONNECT = (byte) 0xE0;
  private static final byte CONNECTED = (byte) 0xD0;
  private static final byte DATA = (byte) 0xF0;
  private static final byte LAST_FRAGMENT = (byte) 0x80;
  private static final byte PROTOCOL = 0x32;
  private static final byte JOB = 1;
  private static final byte USER_DATA = 7;
  private static final byte SET_UP = (byte) 0xF0;
  private static final byte READ = 4;
  private static final byte WRITE = 5;
  private static final int SUCCESS = 0xFF;

  private static final String ADVICE =
      "; on an S7-1200 or 1500, permit PUT/GET access, and turn optimised block access off for the data block";

  /** What became of one item: its bytes if it was read, or else why it failed. */
  record Result(ByteBuffer data, @Nullable String refusal) {}

  /** {@code error} is 0, or says why the whole job was refused. */
  private record Reply(int error, ByteBuffer parameters, ByteBuffer data) {}

  private final Dialogue dialogue;
  private final Dialogue.Pace pace;
  private final int rackAndSlot;
  private int pduBytes = MIN_PDU;
  private char sequence;

  S7Link(Line line, int rack, int slot, Duration timeout) {
    dialogue = new Dialogue(line, this::handshake);
    pace = Dialogue.Pace.of(timeout);
    rackAndSlot = rack << 5 | slot;
  }

  /** The most bytes of a job or of its reply, as last agreed. */
  int pduBytes() {
    return pduBytes;
  }

  long connections() {
    return dialogue.connections();
  }

  void connect() throws IOException {
    dialogue.connect(pace);
  }

  void disconnect() {
    dialogue.disconnect();
  }

  private boolean handshake() throws IOException {
    // References, class 0, units of 1024 bytes, and the access points: ours, and a PG's at the CPU.
    byte[] request = {
      17,
      CONNECT,
      0,
      0,
      0,
      1,
      0,
      (byte) 0xC0,
      1,
      10,
      (byte) 0xC1,
      2,
      1,
      0,
      (byte) 0xC2,
      2,
      1,
      (byte) rackAndSlot
    };
    try {
      sendPacket(ByteBuffer.wrap(request));
      expect((receivePacket().get(1) & 0xF0) == (CONNECTED & 0xF0), "the connection was declined");
    } catch (IOException e) {
      throw new IOException(
          e.getMessage() + "; check rack and slot: an S7-300 has slot 2, an S7-1200 or 1500 slot 1",
          e);
    }
    // One job at a time in each direction
    ByteBuffer setUp =
        ByteBuffer.allocate(8)
            .put(SET_UP)
            .put((byte) 0)
            .putChar((char) 1)
            .putChar((char) 1)
            .putChar((char) WANTED_PDU);
    Reply reply = job(setUp.flip(), ByteBuffer.allocate(0));
    expect(reply.error() == 0, "the set-up was refused with " + name(reply.error()) + ADVICE);
    int granted = reply.parameters().getChar(6);
    expect(
        reply.parameters().get(0) == SET_UP && granted >= MIN_PDU / 2,
        "the reply to the set-up is malformed");
    pduBytes = Math.min(granted, WANTED_PDU);
    return true;
  }

  /** Reads whole bytes. */
  List<Result> read(List<S7Address> items) throws IOException, Driver.Refused {
    var results = new ArrayList<Result>();
    int error =
        dialogue.read(
            pace,
            () -> {
              Reply reply = job(READ, items, ByteBuffer.allocate(0));
              for (int i = 0; reply.error() == 0 && i < items.size(); i++) {
                results.add(take(reply.data(), items.get(i), i == items.size() - 1));
              }
              return reply.error();
            });
    requireAccepted(error, "the read of " + items.get(0));
    return results;
  }

  private static Result take(ByteBuffer data, S7Address item, boolean last) throws IOException {
    int code = Byte.toUnsignedInt(data.get());
    int form = data.get();
    int length = data.getChar();
    int bytes =
        code != SUCCESS ? 0 : form == 4 || form == 5 ? length / 8 : length; // these two count bits
    expect(code != SUCCESS || bytes == item.bytes(), "the reply has an item of the wrong length");
    byte[] value = new byte[bytes];
    data.get(value);
    if (bytes % 2 == 1 && (!last || data.hasRemaining())) {
      data.get();
    }
    expect(!last || !data.hasRemaining(), "the reply is longer than its items");
    return result("the read of ", item, code, ByteBuffer.wrap(value));
  }

  List<Result> write(List<S7Address> items, List<ByteBuffer> values, Driver.Gate gate)
      throws IOException, Driver.Refused {
    ByteBuffer data = ByteBuffer.allocate(WANTED_PDU);
    for (int i = 0; i < items.size(); i++) {
      S7Address item = items.get(i);
      data.position(data.position() + data.position() % 2);
      data.put((byte) 0)
          .put((byte) (item.isBit() ? 3 : 4))
          .putChar((char) (item.isBit() ? 1 : 8 * item.bytes()))
          .put(values.get(i));
    }
    Reply reply = dialogue.write(pace, gate, () -> job(WRITE, items, data.flip()));
    requireAccepted(reply.error(), "the write of " + items.get(0));
    expect(reply.data().remaining() == items.size(), "the reply does not answer for each item");
    return items.stream()
        .map(
            item ->
                result(
                    "the write of ",
                    item,
                    Byte.toUnsignedInt(reply.data().get()),
                    ByteBuffer.allocate(0)))
        .toList();
  }

  private static Result result(String verb, S7Address item, int code, ByteBuffer data) {
    return new Result(
        data, code == SUCCESS ? null : verb + item + " was refused with " + name(code) + ADVICE);
  }

  private static void requireAccepted(int error, String what) throws Driver.Refused {
    if (error != 0) {
      throw new Driver.Refused(what + " was refused with " + name(error) + ADVICE);
    }
  }

  private static String name(int code) {
    String meaning =
        switch (code) {
          case 0x03 -> " (access denied)";
          case 0x05 -> " (the address lies beyond its block's end)";
          case 0x06, 0x07 -> " (the type does not fit)";
          case 0x0A -> " (there is no such block)";
          case 0x8104 -> " (the function is not available)";
          case 0x8500 -> " (too much data)";
          default -> "";
        };
    return "code 0x%02X%s".formatted(code, meaning);
  }

  private Reply job(byte function, List<S7Address> items, ByteBuffer data) throws IOException {
    ByteBuffer parameters =
        ByteBuffer.allocate(2 + ITEM_BYTES * items.size()).put(function).put((byte) items.size());
    for (S7Address item : items) {
      parameters.put(
          new byte[] {0x12, 10, 0x10, (byte) (item.isBit() ? 1 : 2)}); // a pointer to bits or bytes
      parameters.putChar((char) item.bytes()).putChar((char) item.block());
      parameters.putInt(item.area().code << 24 | item.start() << 3 | Math.max(0, item.bit()));
    }
    Reply reply = job(parameters.flip(), data);
    expect(
        reply.error() != 0 || reply.parameters().equals(parameters.rewind().slice(0, 2)),
        "the reply is to another job");
    return reply;
  }

  /** Reads the system status list 0424, whose fourth byte is the CPU's mode. */
  Optional<String> whyStopped() throws IOException {
    return dialogue.read(
        pace,
        () -> {
          byte[] parameters = {0, 1, 0x12, 4, 0x11, 0x44, 1, 0};
          byte[] data = {(byte) SUCCESS, 9, 0, 4, 0x04, 0x24, 0, 0};
          ByteBuffer reply =
              exchange(USER_DATA, ByteBuffer.wrap(parameters), ByteBuffer.wrap(data));
          expect(
              reply.get(1) == USER_DATA && reply.getChar(20) == 0 && reply.getChar(26) == 0x0424,
              "it has no such list");
          int mode = reply.get(37) & 0x0F;
          return mode == 3 || mode == 4 ? Optional.of("the CPU is in STOP") : Optional.empty();
        });
  }

  private Reply job(ByteBuffer parameters, ByteBuffer data) throws IOException {
    ByteBuffer reply = exchange(JOB, parameters, data);
    int parameterBytes = reply.getChar(6);
    int dataBytes = reply.getChar(8);
    expect(reply.get(1) == 2 || reply.get(1) == 3, "what came back is no reply to a job");
    expect(reply.limit() == 12 + parameterBytes + dataBytes, "the reply is not as long as it says");
    return new Reply(
        reply.getChar(10),
        reply.slice(12, parameterBytes),
        reply.slice(12 + parameterBytes, dataBytes));
  }

  private ByteBuffer exchange(byte kind, ByteBuffer parameters, ByteBuffer data)
      throws IOException {
    ByteBuffer unit = ByteBuffer.allocate(13 + parameters.remaining() + data.remaining());
    unit.put(new byte[] {2, DATA, LAST_FRAGMENT, PROTOCOL, kind, 0, 0}).putChar(++sequence);
    unit.putChar((char) parameters.remaining()).putChar((char) data.remaining());
    sendPacket(unit.put(parameters).put(data).flip());

    ByteBuffer reply = receiveUnit();
    expect(reply.get(0) == PROTOCOL, "what came back is no S7 reply");
    expect(reply.getChar(4) == sequence, "the reply is to another job");
    return reply;
  }

  private ByteBuffer receiveUnit() throws IOException {
    ByteBuffer unit = ByteBuffer.allocate(WANTED_PDU);
    for (int i = 0; i < MAX_FRAGMENTS; i++) {
      ByteBuffer packet = receivePacket();
      expect(packet.get() == 2 && packet.get() == DATA, "what came back is no data unit");
      boolean last = (packet.get() & LAST_FRAGMENT) != 0;
      expect(packet.remaining() <= unit.remaining(), "the reply is too long");
      unit.put(packet);
      if (last) {
        return unit.flip();
      }
    }
    throw new IOException("the reply has too many fragments");
  }

  private void sendPacket(ByteBuffer unit) throws IOException {
    int length = 4 + unit.remaining();
    dialogue.send(
        ByteBuffer.allocate(length)
            .put((byte) 3)
            .put((byte) 0)
            .putChar((char) length)
            .put(unit)
            .flip());
  }

  private ByteBuffer receivePacket() throws IOException {
    ByteBuffer header = dialogue.receive(4);
    int length = header.getChar(2);
    expect(
        header.get(0) == 3 && length >= 7 && length <= 7 + WANTED_PDU,
        "what came back is not ISO-on-TCP");
    return dialogue.receive(length - 4);
  }
}
