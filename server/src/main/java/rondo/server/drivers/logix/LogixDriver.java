package rondo.server.drivers.logix;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.math.Numbers;
import rondo.server.drivers.common.Dialogue;
import rondo.server.drivers.common.RunCheck;
import rondo.server.drivers.common.TcpLine;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;
import rondo.wire.DataType;

/** Logix tags by name. Neighbours in an array are one request, and requests fill a message. */
final class LogixDriver implements Driver {
  private static final int GET_ATTRIBUTE = 0x0E;
  private static final int READ_TAG = 0x4C;
  private static final int WRITE_TAG = 0x4D;

  /** A request's offset, service, path length and count. */
  private static final int REQUEST_OVERHEAD = 6;

  private static final int TYPE_BYTES = 2;

  record Settings(
      String host,
      @Key(byDefault = "44818", min = 1, max = 65535) int port,
      @Key(byDefault = "0", min = 0, max = 255) int slot) {}

  private final Settings settings;
  private Map<Point, Use> uses = Map.of();
  private final CipLink link;
  private final RunCheck runCheck = new RunCheck(this::whyStopped);

  LogixDriver(Node keys, Duration timeout) {
    settings = Records.read(keys, Settings.class, DeviceTiming.KEYS);
    link = new CipLink(new TcpLine(settings.host(), settings.port()), settings.slot(), timeout);
  }

  @Override
  public String endpoint() {
    return settings.host() + ":" + settings.port();
  }

  @Override
  public String identity() {
    return "ethernet-ip://%s:%s/%s"
        .formatted(Driver.canonical(settings.host()), settings.port(), settings.slot());
  }

  @Override
  public List<String> pointKeys() {
    return LogixPoint.KEYS;
  }

  @Override
  public Point point(Node keys) {
    return Faults.placed(keys, () -> LogixPoint.read(keys));
  }

  @Override
  public void serve(Map<Point, Use> points) {
    uses = points;
  }

  private static TagPath pathOf(Point point) {
    return ((LogixPoint) point).path;
  }

  @Override
  public List<Read> plan(List<Point> points) {
    var sorted = new ArrayList<>(points);
    sorted.sort(
        Comparator.comparing(
            LogixDriver::pathOf,
            Comparator.comparing(TagPath::name).thenComparingInt(TagPath::index)));
    var reads = new ArrayList<Read>();
    Message message = null;
    for (Point point : sorted) {
      if (message == null || !message.take((LogixPoint) point)) {
        message = new Message();
        var unused = message.take((LogixPoint) point);
        reads.add(new Read(message.points, message::fetch));
      }
    }
    return reads;
  }

  @Override
  public boolean canJoin(List<Point> request, Point next) {
    int each = REQUEST_OVERHEAD + TYPE_BYTES + Long.BYTES;
    return Stream.concat(request.stream(), Stream.of(next))
            .mapToInt(point -> each + pathOf(point).segments().length)
            .sum()
        <= CipLink.MAX_BYTES;
  }

  @Override
  public void connect() throws IOException {
    link.connect();
  }

  @Override
  public Map<Point, String> write(List<Point> points, double[] values, Gate gate)
      throws IOException, Refused {
    var refusals = new HashMap<Point, String>();
    var sent = new ArrayList<LogixPoint>();
    var requests = new ArrayList<byte[]>();
    for (int i = 0; i < values.length; i++) {
      var point = (LogixPoint) points.get(i);
      try {
        if (point.ownType() == null && uses.get(point) == Use.WRITE_ONLY) {
          writeBlind(point, values[i], gate);
        } else {
          requests.add(writeRequest(point, values[i]));
          sent.add(point);
        }
      } catch (Refused e) {
        refusals.put(point, String.valueOf(e.getMessage()));
      }
    }
    List<CipLink.Reply> replies = sent.isEmpty() ? List.of() : link.write(requests, gate);
    for (int i = 0; i < sent.size(); i++) {
      if (replies.get(i).isWrongType()) {
        sent.get(i).learn(null); // a download has changed it
      }
      if (replies.get(i).refusal() != null) {
        refusals.put(
            sent.get(i),
            "the write of " + sent.get(i) + " was refused with " + replies.get(i).refusal());
      }
    }
    return refusals;
  }

  private static byte[] writeRequest(LogixPoint point, double value) throws Refused {
    return CipLink.request(WRITE_TAG, point.path.segments(), point.encode(value));
  }

  /**
   * A controller refuses a value of any type but the tag's own, so that is found without a read.
   */
  private void writeBlind(LogixPoint point, double value, Gate gate) throws IOException, Refused {
    String refusal = null;
    for (DataType type : point.possibleTypes()) {
      point.learn(type);
      boolean written = false;
      try {
        if (type.rawRange().contains(point.coding().toRaw(value))) {
          CipLink.Reply reply = link.write(List.of(writeRequest(point, value)), gate).get(0);
          written = reply.refusal() == null;
          refusal = reply.refusal();
          if (!reply.isWrongType()) {
            break;
          }
        }
      } finally {
        point.learn(written ? type : null);
      }
    }
    if (point.ownType() == null) {
      throw new Refused(
          "the write of " + point + " was refused with " + refusal + "; does the value fit?");
    }
  }

  /** Reads the status of the Identity object: its mode, its major faults and its key switch. */
  private Optional<String> whyStopped() throws IOException, Refused {
    byte[] path = {0x20, 1, 0x24, 1, 0x30, 5};
    CipLink.Reply reply =
        link.read(List.of(CipLink.request(GET_ATTRIBUTE, path, new byte[0]))).get(0);
    if (reply.refusal() != null || reply.data().remaining() != 2) {
      throw new Refused("it does not tell its status");
    }
    int status = reply.data().getChar();
    if ((status & 0x0C00) != 0) {
      return Optional.of("the controller has a major fault");
    }
    return (status & 0x20F0) == 0x2070
        ? Optional.of("the controller is in Program mode")
        : Optional.empty();
  }

  @Override
  public List<String> probe(Node keys) throws IOException, Refused {
    InvalidKey.require(
        !keys.get("address").isBlank(), "address", "missing; give a tag's name, as in Tank.Level");
    LogixPoint point = LogixPoint.read(keys);
    connect();
    Reading reading = plan(List.of(point)).get(0).fetch().get().get(0);
    if (reading.problem() != null) {
      throw new Refused(reading.problem());
    }
    return List.of(
        "%s %s %s".formatted(point, point.coding().type(), Numbers.exact(reading.value())));
  }

  @Override
  public long connections() {
    return link.connections();
  }

  @Override
  public void disconnect() {
    link.disconnect();
  }

  /** One Read Tag request: a value, or elements that follow each other. */
  private static final class Run {
    final TagPath first;
    final List<LogixPoint> points = new ArrayList<>();
    int count;

    Run(TagPath first) {
      this.first = first;
    }
  }

  /** As many runs as fit, even if each value of no stated type turns out to have 8 bytes. */
  private final class Message {
    final List<Point> points = new ArrayList<>();
    private final List<Run> runs = new ArrayList<>();
    private List<byte[]> requests = List.of();
    private int requestBytes;
    private int replyBytes;

    boolean take(LogixPoint point) {
      Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
      TagPath path = point.path;
      boolean follows =
          last != null
              && last.first.name().equals(path.name())
              && (last.first.index() == TagPath.NONE) == (path.index() == TagPath.NONE)
              && path.index() <= last.first.index() + last.count;
      requestBytes += follows ? 0 : REQUEST_OVERHEAD + path.segments().length;
      replyBytes +=
          (point.declared == null ? Long.BYTES : point.declared.bytes())
              + (follows ? 0 : CipLink.REPLY_OVERHEAD + TYPE_BYTES);
      if (last != null && Math.max(requestBytes, replyBytes) > CipLink.MAX_BYTES) {
        return false;
      }
      if (last == null || !follows) {
        last = new Run(path);
        runs.add(last);
      }
      last.count = path.index() - last.first.index() + 1;
      last.points.add(point);
      points.add(point);
      return true;
    }

    List<Reading> fetch() throws IOException, Refused {
      if (requests.isEmpty()) {
        requests =
            runs.stream()
                .map(
                    run ->
                        CipLink.request(
                            READ_TAG,
                            run.first.segments(),
                            CipLink.buffer(2).putChar((char) run.count).array()))
                .toList();
      }
      List<CipLink.Reply> replies = link.read(requests);
      var readings = new ArrayList<Reading>();
      for (int i = 0; i < runs.size(); i++) {
        Run run = runs.get(i);
        ByteBuffer data = replies.get(i).data();
        if (replies.get(i).refusal() != null) {
          // It may be due to a neighbour: a structure among them can leave no room for the rest.
          throw new Refused(
              "the read of "
                  + run.first.element()
                  + " was refused with "
                  + replies.get(i).refusal());
        }
        Dialogue.expect(data.remaining() > TYPE_BYTES, "the reply has no value");
        int code = data.getChar();
        DataType type = LogixPoint.typeOf(code);
        Dialogue.expect(
            type == null || data.remaining() == run.count * type.bytes(),
            "the reply has a value of the wrong length");
        run.points.forEach(
            point -> readings.add(point.decode(code, data.slice(), run.first.index())));
      }
      return runCheck.judge(readings);
    }
  }
}
