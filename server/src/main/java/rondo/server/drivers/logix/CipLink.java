package rondo.server.drivers.logix;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static rondo.server.drivers.common.Dialogue.expect;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rondo.server.drivers.common.Dialogue;
import rondo.server.drivers.common.Line;
import rondo.server.runtime.device.Driver;

/**
 * CIP requests to the controller in one slot, as unconnected messages in an EtherNet/IP session.
 * Several travel in one Multiple Service Packet.
 */
final class CipLink {
  /**
   * What is left of an unconnected message's 504 bytes, after the route and the packet's header.
   */
  static final int MAX_BYTES = 480;

  /** A reply's offset, service and status. */
  static final int REPLY_OVERHEAD = 6;

  private static final int HEADER_BYTES = 24;
  private static final int MAX_REPLY_BYTES = 600;
  private static final char REGISTER_SESSION = 0x65;
  private static final char SEND_RR_DATA = 0x6F;
  private static final char UNCONNECTED_ITEM = 0xB2;
  private static final int MULTIPLE = 0x0A;
  private static final int UNCONNECTED_SEND = 0x52;
  private static final int REPLY = 0x80;
  private static final int SOME_FAILED = 0x1E;
  private static final int WRONG_TYPE = 0x2107;
  private static final byte[] MESSAGE_ROUTER = {0x20, 2, 0x24, 1};
  private static final byte[] CONNECTION_MANAGER = {0x20, 6, 0x24, 1};
  private static final byte BACKPLANE = 1;

  /** {@code refusal} is null if the service was carried out. */
  record Reply(ByteBuffer data, @Nullable String refusal, boolean isWrongType) {}

  private final Dialogue dialogue;
  private final Dialogue.Pace pace;
  private final int slot;
  private int session;
  private long context;

  CipLink(Line line, int slot, Duration timeout) {
    dialogue = new Dialogue(line, this::register);
    pace = Dialogue.Pace.of(timeout);
    this.slot = slot;
  }

  static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(LITTLE_ENDIAN);
  }

  static byte[] request(int service, byte[] path, byte[] data) {
    return buffer(2 + path.length + data.length)
        .put((byte) service)
        .put((byte) (path.length / 2))
        .put(path)
        .put(data)
        .array();
  }

  long connections() {
    return dialogue.connections();
  }

  void connect() throws IOException {
    dialogue.connect(pace);
  }

  /** Closing the connection ends the session. */
  void disconnect() {
    dialogue.disconnect();
  }

  private boolean register() throws IOException {
    session = 0;
    var unused =
        command(
            REGISTER_SESSION, buffer(4).putChar((char) 1).putChar((char) 0).flip()); // version 1
    return true;
  }

  /** Gives a reply to each request. */
  List<Reply> read(List<byte[]> requests) throws IOException {
    return dialogue.read(pace, () -> exchange(requests));
  }

  List<Reply> write(List<byte[]> requests, Driver.Gate gate) throws IOException, Driver.Refused {
    return dialogue.write(pace, gate, () -> exchange(requests));
  }

  private List<Reply> exchange(List<byte[]> requests) throws IOException {
    byte[] message = requests.size() == 1 ? requests.get(0) : packet(requests);
    ByteBuffer reply = routed(message);
    if (requests.size() == 1) {
      return List.of(parse(reply, message[0]));
    }
    int status = reply.get(2);
    Reply whole = parse(reply, MULTIPLE);
    if (status != 0 && status != SOME_FAILED) {
      return Collections.nCopies(requests.size(), whole);
    }
    ByteBuffer data = whole.data();
    expect(data.getChar(0) == requests.size(), "the reply does not answer each request");
    var replies = new ArrayList<Reply>();
    for (int i = 0; i < requests.size(); i++) {
      int from = data.getChar(2 + 2 * i);
      int to = i + 1 < requests.size() ? data.getChar(4 + 2 * i) : data.limit();
      expect(from >= 2 + 2 * requests.size(), "the reply has a wrong offset");
      replies.add(parse(data.slice(from, to - from).order(LITTLE_ENDIAN), requests.get(i)[0]));
    }
    return replies;
  }

  private static byte[] packet(List<byte[]> requests) {
    int offset = 2 + 2 * requests.size();
    byte[] bytes = new byte[offset + requests.stream().mapToInt(one -> one.length).sum()];
    ByteBuffer data = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN).putChar((char) requests.size());
    for (byte[] request : requests) {
      data.putChar((char) offset).put(offset, request);
      offset += request.length;
    }
    return request(MULTIPLE, MESSAGE_ROUTER, bytes);
  }

  private static Reply parse(ByteBuffer reply, int service) throws IOException {
    expect(
        Byte.toUnsignedInt(reply.get(0)) == (service | REPLY), "the reply is to another service");
    int status = Byte.toUnsignedInt(reply.get(2));
    int start = 4 + 2 * Byte.toUnsignedInt(reply.get(3));
    int detail = start > 4 ? reply.getChar(4) : 0;
    return new Reply(
        reply.slice(start, reply.limit() - start).order(LITTLE_ENDIAN),
        status == 0 ? null : name(status, detail),
        status == 0xFF && detail == WRONG_TYPE);
  }

  private static String name(int status, int detail) {
    String meaning =
        switch (status == 0xFF ? detail : status) {
          case 0x04, 0x05 -> "no such tag; check its name, its program and its External Access";
          case 0x06, 0x11 -> "too much data; name a member or an element";
          case 0x0F -> "not permitted; check its External Access";
          case 0x10 -> "not in the controller's present state";
          case 0x2105 -> "beyond the end of the array";
          case WRONG_TYPE -> "it has another type";
          default -> "detail 0x%04X".formatted(detail);
        };
    return "status 0x%02X (%s)".formatted(status, meaning);
  }

  /** Has the Ethernet port pass a message over the backplane, and give up when we do. */
  private ByteBuffer routed(byte[] message) throws IOException {
    long timeoutMs = pace.timeout().toMillis();
    int tick =
        Math.max(0, 56 - Long.numberOfLeadingZeros(timeoutMs)); // of 2^tick ms, up to 255 times
    byte[] bytes = new byte[8 + message.length + message.length % 2];
    ByteBuffer route = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
    route
        .put((byte) tick)
        .put((byte) (timeoutMs >> tick))
        .putChar((char) message.length)
        .put(message);
    route.put(route.limit() - 4, new byte[] {1, 0, BACKPLANE, (byte) slot});
    byte[] send = request(UNCONNECTED_SEND, CONNECTION_MANAGER, bytes);

    // No interface or timeout of its own, and two items: an empty address, and the message.
    ByteBuffer items =
        buffer(16 + send.length).putInt(0).putChar((char) 0).putChar((char) 2).putInt(0);
    ByteBuffer reply =
        command(
            SEND_RR_DATA,
            items.putChar(UNCONNECTED_ITEM).putChar((char) send.length).put(send).flip());
    expect(
        reply.getChar(6) == 2
            && reply.getInt(8) == 0
            && reply.getChar(12) == UNCONNECTED_ITEM
            && reply.getChar(14) == reply.limit() - 16,
        "the reply has the wrong items");
    ByteBuffer answer = reply.slice(16, reply.limit() - 16).order(LITTLE_ENDIAN);
    // As with a timeout of our own, a write may have arrived.
    expect(
        Byte.toUnsignedInt(answer.get(0)) != (UNCONNECTED_SEND | REPLY),
        "no controller answers in slot " + slot + "; check slot");
    return answer;
  }

  private ByteBuffer command(char command, ByteBuffer data) throws IOException {
    ByteBuffer request = buffer(HEADER_BYTES + data.remaining());
    request
        .putChar(command)
        .putChar((char) data.remaining())
        .putInt(session)
        .putInt(0)
        .putLong(++context)
        .putInt(0);
    dialogue.send(request.put(data).flip());

    ByteBuffer header = dialogue.receive(HEADER_BYTES).order(LITTLE_ENDIAN);
    expect(
        header.getChar(0) == command && header.getLong(12) == context,
        "what came back is not the reply");
    if (header.getInt(8) != 0) {
      throw new IOException(
          "the request was rejected with status 0x%02X; check address and slot"
              .formatted(header.getInt(8)));
    }
    expect(session == 0 || header.getInt(4) == session, "the reply is for another session");
    expect(header.getChar(2) <= MAX_REPLY_BYTES, "the reply is too long");
    session = header.getInt(4);
    return dialogue.receive(header.getChar(2)).order(LITTLE_ENDIAN);
  }
}
