package rondo.server.drivers.opcua;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.jspecify.annotations.Nullable;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;

/**
 * An OPC UA client. Inputs come from a subscription. But that samples each node by itself and lags
 * a little, so three kinds of value are read instead: triggers, outputs, and any input of which the
 * subscription knows nothing as new as the last trigger. An item may also stop being sampled while
 * keep-alives go on, so one that stands still is read now and then, and not believed if that
 * differs.
 */
final class OpcUaDriver implements Driver {

  /** A session costs a PLC far more than a socket does. */
  private static final Duration RETRY = Duration.ofSeconds(1);

  /** A wrong password, tried every second, could lock the account. */
  private static final Duration RETRY_LOGIN = Duration.ofSeconds(30);

  private static final long MAX_CHECK_NS = 10_000_000_000L;

  private final Settings settings;
  private final DeviceTiming timing;
  private final Connector connector;
  private final long maxAgeNs;
  private final long checkNs;
  private final Clock stopwatch = new SystemClock();
  private final Map<NodePoint, Heard> heard = new HashMap<>();

  /**
   * What a read or a change last showed. Unlike a keep-alive, that is evidence of the node itself.
   */
  private final Map<NodePoint, Heard> seen = new HashMap<>();

  private Map<Point, Use> uses = Map.of();
  private Set<NodePoint> inputs = Set.of();
  private @Nullable ServerTypes types;
  private @Nullable String illness;
  private long examinedNs;
  private @Nullable Link link;
  private @Nullable Subscription subscription;
  private long triggeredNs;
  private boolean loginRefused;

  OpcUaDriver(Node keys, Path directory, DeviceTiming timing) {
    this.timing = timing;
    settings = Settings.read(keys);
    connector = new Connector(settings, directory, timing.timeout());
    long scanNs = timing.scan().toNanos();
    // A value must still be fresh when the next scan has replaced it.
    maxAgeNs = Math.min(5 * scanNs / 2, timing.staleAfterNs() - 2 * scanNs);
    checkNs = Math.min(MAX_CHECK_NS, timing.staleAfterNs() - scanNs);
  }

  @Override
  public String endpoint() {
    return settings.url();
  }

  @Override
  public String identity() {
    return "opc.tcp://"
        + Driver.canonical(settings.host())
        + ":"
        + settings.port()
        + settings.path();
  }

  @Override
  public List<String> pointKeys() {
    return NodePoint.KEYS;
  }

  @Override
  public Point point(Node keys) {
    return Faults.placed(keys, () -> NodePoint.read(keys, settings.namespace()));
  }

  @Override
  public void serve(Map<Point, Use> points) {
    uses = points;
    heard.keySet().retainAll(points.keySet());
    seen.keySet().retainAll(points.keySet());
    inputs =
        points.keySet().stream()
            .filter(point -> uses.get(point) == Use.INPUT)
            .map(NodePoint.class::cast)
            .collect(toSet());
  }

  @Override
  public List<Read> plan(List<Point> points) {
    List<NodePoint> all = points.stream().map(NodePoint.class::cast).toList();
    List<NodePoint> triggers = all.stream().filter(one -> uses.get(one) == Use.TRIGGER).toList();
    List<NodePoint> others = all.stream().filter(one -> uses.get(one) != Use.TRIGGER).toList();
    // The order within one request is the server's choice, so triggers have their own.
    return Stream.of(
            new Read(List.copyOf(triggers), () -> fetchTriggers(triggers)),
            new Read(List.copyOf(others), () -> fetch(others)))
        .filter(read -> !read.points().isEmpty())
        .toList();
  }

  private List<Reading> fetchTriggers(List<NodePoint> triggers) throws IOException, Refused {
    long nowNs = stopwatch.nowNs();
    examine(nowNs);
    List<Reading> before = readings(triggers, Long.MIN_VALUE / 2);
    read(triggers);
    List<Reading> after = readings(triggers, nowNs);
    if (!after.equals(before)) {
      triggeredNs = stopwatch.nowNs();
    }
    return after;
  }

  private List<Reading> fetch(List<NodePoint> points) throws IOException, Refused {
    Map<NodePoint, Heard> published = Map.of();
    Subscription watcher = subscription;
    if (watcher != null) {
      watcher.watch(inputs);
      published = watcher.latest();
    }
    long nowNs = stopwatch.nowNs();
    examine(nowNs);
    var due = new ArrayList<NodePoint>();
    for (NodePoint point : points) {
      if (!believe(point, published.get(point), nowNs)) {
        due.add(point);
      }
    }
    read(due);
    for (NodePoint point : due) {
      Heard news = published.get(point);
      Heard fact = heard.get(point);
      if (watcher != null && news != null && fact != null && !news.agrees(fact)) {
        watcher.distrust(point, news);
      }
    }
    return readings(points, nowNs);
  }

  /** Takes what the subscription says, if that spares a read. */
  private boolean believe(NodePoint point, @Nullable Heard news, long nowNs) {
    if (news == null || nowNs - news.asOfNs() > maxAgeNs) {
      return false;
    }
    Heard latest = heard.merge(point, news, OpcUaDriver::newer);
    Heard evidence = seen.merge(point, latest, (before, now) -> before.agrees(now) ? before : now);
    return latest.asOfNs() >= triggeredNs && nowNs - evidence.asOfNs() <= checkNs;
  }

  private static Heard newer(Heard one, Heard other) {
    return one.asOfNs() > other.asOfNs() ? one : other;
  }

  /** Asks the server how it is. One that is not running may go on serving its last values. */
  private void examine(long nowNs) throws IOException {
    if (illness != null || nowNs - examinedNs >= Math.min(checkNs, RETRY.toNanos())) {
      examinedNs = nowNs;
      try {
        illness = requireNonNull(link).illness();
      } catch (Refused e) {
        illness = null; // it will not say, and its values must speak for themselves
      }
    }
  }

  private void read(List<NodePoint> points) throws IOException, Refused {
    long sentNs = stopwatch.nowNs();
    read(points, NodePoint::value)
        .forEach(
            (point, data) -> {
              heard.put(point, new Heard(data, sentNs));
              seen.put(point, new Heard(data, sentNs));
            });
  }

  /** Leaves out the nodes whose namespace the server lacks, as it may while it starts. */
  private Map<NodePoint, DataValue> read(
      List<NodePoint> points, BiFunction<NodePoint, NodeId, ReadValueId> attribute)
      throws IOException, Refused {
    Link open = requireNonNull(link);
    if (points.stream().anyMatch(point -> open.resolve(point.address) == null)) {
      open.readNamespaces();
    }
    var found = new ArrayList<NodePoint>();
    var attributes = new ArrayList<ReadValueId>();
    for (NodePoint point : points) {
      NodeId node = open.resolve(point.address);
      if (node != null) {
        found.add(point);
        attributes.add(attribute.apply(point, node));
      }
    }
    List<DataValue> values = open.read(attributes);
    var results = new HashMap<NodePoint, DataValue>();
    IntStream.range(0, found.size()).forEach(i -> results.put(found.get(i), values.get(i)));
    return results;
  }

  private List<Reading> readings(List<NodePoint> points, long nowNs) {
    return points.stream().map(point -> reading(point, nowNs)).toList();
  }

  private Reading reading(NodePoint point, long nowNs) {
    Heard last = heard.get(point);
    if (illness != null) {
      return Reading.bad(illness);
    }
    return last == null
        ? Reading.bad("the server has no namespace " + point.address.namespaceUri())
        : point.decode(last.data(), Math.max(0, nowNs - last.asOfNs()), requireNonNull(types));
  }

  @Override
  public boolean canJoin(List<Point> request, Point next) {
    return link != null && request.size() < link.maxPerWrite;
  }

  @Override
  public Map<Point, String> write(List<Point> points, double[] values, Gate gate)
      throws IOException, Refused {
    Link open = requireNonNull(link);
    examine(stopwatch.nowNs());
    if (illness != null) {
      throw new Refused(illness);
    }
    List<NodePoint> untyped =
        points.stream()
            .map(NodePoint.class::cast)
            .filter(point -> point.ownType() == null)
            .toList();
    read(untyped, (point, node) -> Link.attribute(node, AttributeId.DataType))
        .forEach(NodePoint::learnType);
    var refusals = new HashMap<Point, String>();
    var sent = new ArrayList<NodePoint>();
    var sentValues = new ArrayList<Double>();
    var request = new ArrayList<WriteValue>();
    for (int i = 0; i < values.length; i++) {
      var point = (NodePoint) points.get(i);
      try {
        NodeId node = open.resolve(point.address);
        if (node == null) {
          throw new Refused("the server has no namespace " + point.address.namespaceUri());
        }
        request.add(point.encode(node, values[i]));
        sent.add(point);
        sentValues.add(values[i]);
      } catch (Refused e) {
        refusals.put(point, String.valueOf(e.getMessage()));
      }
    }
    gate.pass();
    List<StatusCode> results = request.isEmpty() ? List.of() : open.write(request);
    for (int i = 0; i < results.size(); i++) {
      String status = Statuses.name(results.get(i));
      // These two are good, but say that the node does not hold the value, or not yet.
      boolean doubtful = status.matches("Good_(Clamped|CompletesAsynchronously)");
      if (doubtful && !holds(sent.get(i), sentValues.get(i))) {
        refusals.put(sent.get(i), sent.get(i) + " does not hold the value, after " + status);
      }
      if (!results.get(i).isGood()) {
        sent.get(i).learn(null);
        refusals.put(
            sent.get(i), "the write of %s was refused with %s".formatted(sent.get(i), status));
      }
    }
    return refusals;
  }

  private boolean holds(NodePoint point, double value) throws IOException, Refused {
    if (uses.get(point) == Use.WRITE_ONLY) {
      return false;
    }
    read(List.of(point));
    return reading(point, 0).value() == point.coding().quantise(value);
  }

  @Override
  public void connect() throws IOException {
    disconnect();
    loginRefused = false;
    try {
      link = connector.open();
    } catch (IOException e) {
      loginRefused = String.valueOf(e.getMessage()).matches("Bad_(UserAccess|IdentityToken).*");
      throw e;
    }
    types = new ServerTypes(link.client(), stopwatch);
    examinedNs = Long.MIN_VALUE / 2;
    try {
      if (settings.subscribe() && !uses.isEmpty()) {
        subscription =
            new Subscription(link, timing.scan().dividedBy(2), timing.timeout(), stopwatch);
      }
    } catch (Refused e) {
      // The server has no subscription to spare, so every node is read.
    }
  }

  @Override
  public void ping() throws IOException {
    examine(stopwatch.nowNs());
  }

  @Override
  public Duration retryAfter() {
    return loginRefused ? RETRY_LOGIN : RETRY;
  }

  @Override
  public List<String> probe(Node keys) throws IOException, Refused {
    link = connector.open();
    return new NodeProbe(link, settings.namespace()).describe(keys);
  }

  @Override
  public void close() {
    if (link != null) {
      link.close();
    }
    disconnect();
  }

  @Override
  public void disconnect() {
    if (link != null) {
      link.reset();
    }
    link = null;
    subscription = null;
    heard.clear();
    seen.clear();
    uses.keySet().forEach(point -> ((NodePoint) point).learn(null));
  }
}
