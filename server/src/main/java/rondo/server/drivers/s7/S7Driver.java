package rondo.server.drivers.s7;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.math.Numbers;
import rondo.server.drivers.common.RunCheck;
import rondo.server.drivers.common.TcpLine;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;
import rondo.wire.Coding;
import rondo.wire.DataType;
import rondo.wire.Scaling;

/** Siemens S7 by absolute address. Values that lie close are one item, and items fill a PDU. */
final class S7Driver implements Driver {
  /** Unused bytes that cost less to read than an item of their own costs to ask for. */
  private static final int MAX_GAP = S7Link.ITEM_BYTES + S7Link.DATA_HEADER_BYTES;

  record Settings(
      String host,
      @Key(byDefault = "102", min = 1, max = 65535) int port,
      @Key(byDefault = "0", min = 0, max = 7) int rack,
      @Key(byDefault = "1", min = 0, max = 31) int slot) {}

  private final Settings settings;
  private final S7Link link;
  private final RunCheck runCheck;

  S7Driver(Node keys, Duration timeout) {
    settings = Records.read(keys, Settings.class, DeviceTiming.KEYS);
    link =
        new S7Link(
            new TcpLine(settings.host(), settings.port()),
            settings.rack(),
            settings.slot(),
            timeout);
    runCheck = new RunCheck(link::whyStopped);
  }

  @Override
  public String endpoint() {
    return settings.host() + ":" + settings.port();
  }

  /** An S7-1200 or 1500 answers at slots 0 and 1 alike. */
  @Override
  public String identity() {
    return "s7://%s:%s/%s/%s"
        .formatted(
            Driver.canonical(settings.host()),
            settings.port(),
            settings.rack(),
            Math.max(1, settings.slot()));
  }

  @Override
  public List<String> pointKeys() {
    return S7Point.KEYS;
  }

  @Override
  public Point point(Node keys) {
    return Faults.placed(keys, () -> S7Point.read(keys));
  }

  private static S7Address addressOf(Point point) {
    return ((S7Point) point).address();
  }

  @Override
  public List<Read> plan(List<Point> points) {
    var sorted = new ArrayList<>(points);
    sorted.sort(
        Comparator.comparing(
            S7Driver::addressOf,
            Comparator.comparing(S7Address::area)
                .thenComparingInt(S7Address::block)
                .thenComparingInt(S7Address::start)));
    var reads = new ArrayList<Read>();
    Job job = null;
    for (Point point : sorted) {
      if (job == null || !job.take(point)) {
        job = new Job();
        var unused = job.take(point);
        reads.add(new Read(job.points, job::fetch));
      }
    }
    return reads;
  }

  @Override
  public boolean canJoin(List<Point> request, Point next) {
    int each = S7Link.ITEM_BYTES + S7Link.DATA_HEADER_BYTES + Long.BYTES;
    return request.size() < Math.min(S7Link.MAX_ITEMS, (link.pduBytes() - S7Link.OVERHEAD) / each);
  }

  @Override
  public void connect() throws IOException {
    link.connect();
  }

  @Override
  public Map<Point, String> write(List<Point> points, double[] values, Gate gate)
      throws IOException, Refused {
    List<ByteBuffer> data =
        IntStream.range(0, values.length)
            .mapToObj(i -> ((S7Point) points.get(i)).encode(values[i]))
            .toList();
    List<S7Link.Result> results =
        link.write(points.stream().map(S7Driver::addressOf).toList(), data, gate);
    var refusals = new HashMap<Point, String>();
    for (int i = 0; i < values.length; i++) {
      String refusal = results.get(i).refusal();
      if (refusal != null) {
        refusals.put(points.get(i), refusal);
      }
    }
    return refusals;
  }

  /** Shows what is there as each type that could start there. */
  @Override
  public List<String> probe(Node keys) throws IOException, Refused {
    InvalidKey.require(
        !keys.get("address").isBlank(), "address", "missing; give one, as in DB1.DBD4");
    S7Address at = S7Address.parse(keys.get("address").text());
    var points = new LinkedHashMap<String, S7Point>();
    var unscaled = new Scaling(1, 0);
    if (at.isBit()) {
      points.put("bool", new S7Point(at, new Coding(DataType.BOOL, unscaled)));
    }
    S7Point.TYPES.forEach(
        (name, type) ->
            points.put(
                name, new S7Point(at.upTo(at.start() + type.bytes()), new Coding(type, unscaled))));
    connect();
    var lines = new ArrayList<>(List.of("PDU size " + link.pduBytes()));
    for (Map.Entry<String, S7Point> point : points.entrySet()) {
      Reading reading = plan(List.of(point.getValue())).get(0).fetch().get().get(0);
      if (reading.problem() == null) {
        lines.add(
            "%-6s %-18s %s"
                .formatted(
                    point.getKey(), point.getValue().address(), Numbers.exact(reading.value())));
      } else if (lines.size() == 1) {
        throw new Refused(reading.problem());
      }
    }
    return lines;
  }

  @Override
  public long connections() {
    return link.connections();
  }

  @Override
  public void disconnect() {
    link.disconnect();
  }

  /** One read job. */
  private final class Job {
    final List<Point> points = new ArrayList<>();
    private final List<S7Address> items = new ArrayList<>();
    private final List<Integer> itemOfPoint = new ArrayList<>();

    /** False if the job, or its reply, would outgrow the PDU. */
    boolean take(Point point) {
      S7Address next = addressOf(point);
      var grown = new ArrayList<>(items);
      int last = grown.size() - 1;
      if (last >= 0
          && grown.get(last).isBeside(next)
          && next.start() - grown.get(last).end() <= MAX_GAP) {
        grown.set(last, grown.get(last).upTo(Math.max(grown.get(last).end(), next.end())));
      } else {
        grown.add(next.upTo(next.end()));
      }
      int replyBytes =
          grown.stream()
              .mapToInt(item -> S7Link.DATA_HEADER_BYTES + item.bytes() + item.bytes() % 2)
              .sum();
      if (grown.size() > S7Link.MAX_ITEMS
          || S7Link.OVERHEAD + Math.max(replyBytes, S7Link.ITEM_BYTES * grown.size())
              > link.pduBytes()) {
        return false;
      }
      items.clear();
      items.addAll(grown);
      points.add(point);
      itemOfPoint.add(items.size() - 1);
      return true;
    }

    List<Reading> fetch() throws IOException, Refused {
      List<S7Link.Result> results = link.read(items);
      var readings = new ArrayList<Reading>();
      for (int i = 0; i < points.size(); i++) {
        int item = itemOfPoint.get(i);
        S7Link.Result result = results.get(item);
        if (result.refusal() == null) {
          readings.add(
              new Reading(
                  ((S7Point) points.get(i)).decode(result.data(), items.get(item).start()),
                  0,
                  null));
        } else if (Collections.frequency(itemOfPoint, item) == 1) {
          readings.add(Reading.bad(result.refusal()));
        } else {
          throw new Refused(
              result.refusal()); // perhaps only some of its values lie beyond the block
        }
      }
      return runCheck.judge(readings);
    }
  }
}
