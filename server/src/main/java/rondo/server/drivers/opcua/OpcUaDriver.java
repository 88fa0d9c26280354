package rondo.server.drivers.opcua;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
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
 * subscription knows nothing as new as the last trigger.
 */
final class OpcUaDriver implements Driver {

  /** A session costs a PLC far more than a socket does. */
  private static final Duration RETRY = Duration.ofSeconds(1);

  /** A wrong password, tried every second, could lock the account. */
  private static final Duration RETRY_LOGIN = Duration.ofSeconds(30);

  private final Settings settings;
  private final DeviceTiming timing;
  private final Connector connector;
  private final long maxAgeNs;
  private final Clock stopwatch = new SystemClock();
  private final Map<NodePoint, Heard> heard = new HashMap<>();
  private List<NodePoint> all = List.of();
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
    return Faults.placed(keys, () -> new NodePoint(keys, settings.namespace()));
  }

  @Override
  public List<Read> plan(List<Point> points, Function<Point, Use> use) {
    all = points.stream().map(NodePoint.class::cast).toList();
    heard.keySet().retainAll(new HashSet<>(all));
    List<NodePoint> triggers = all.stream().filter(one -> use.apply(one) == Use.TRIGGER).toList();
    List<NodePoint> others = all.stream().filter(one -> use.apply(one) != Use.TRIGGER).toList();
    var inputs = new LinkedHashSet<>(others);
    inputs.removeIf(one -> use.apply(one) == Use.OUTPUT);
    // The order within one request is the server's choice, so triggers have their own.
    return List.of(
        new Read(List.copyOf(triggers), () -> fetchTriggers(triggers)),
        new Read(List.copyOf(others), () -> fetch(others, inputs)));
  }

  private List<Reading> fetchTriggers(List<NodePoint> triggers) throws IOException, Refused {
    long nowNs = stopwatch.nowNs();
    List<Reading> before = readings(triggers, Long.MIN_VALUE / 2);
    read(triggers);
    learnTypes(triggers);
    List<Reading> after = readings(triggers, nowNs);
    if (!after.equals(before)) {
      triggeredNs = stopwatch.nowNs();
    }
    return after;
  }

  private List<Reading> fetch(List<NodePoint> points, Set<NodePoint> inputs)
      throws IOException, Refused {
    Map<NodePoint, Heard> published = Map.of();
    Subscription watcher = subscription;
    if (watcher != null) {
      watcher.watch(inputs);
      published = watcher.latest();
    }
    long nowNs = stopwatch.nowNs();
    var due = new ArrayList<NodePoint>();
    for (NodePoint point : points) {
      Heard news = published.get(point);
      if (news == null
          || nowNs - news.asOfNs() > maxAgeNs
          || heard.merge(point, news, OpcUaDriver::newer).asOfNs() < triggeredNs) {
        due.add(point);
      }
    }
    read(due);
    learnTypes(points);
    return readings(points, nowNs);
  }

  private static Heard newer(Heard one, Heard other) {
    return one.asOfNs() > other.asOfNs() ? one : other;
  }

  private void read(List<NodePoint> points) throws IOException, Refused {
    long sentNs = stopwatch.nowNs();
    read(points, AttributeId.Value)
        .forEach((point, data) -> heard.put(point, new Heard(data, sentNs)));
  }

  /** Leaves out the nodes whose namespace the server lacks, as it may while it starts. */
  private Map<NodePoint, DataValue> read(List<NodePoint> points, AttributeId attribute)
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
        attributes.add(Link.attribute(node, attribute));
      }
    }
    List<DataValue> values = open.read(attributes);
    var results = new HashMap<NodePoint, DataValue>();
    IntStream.range(0, found.size()).forEach(i -> results.put(found.get(i), values.get(i)));
    return results;
  }

  private void learnTypes(List<NodePoint> points) throws IOException, Refused {
    List<NodePoint> unknown =
        points.stream().filter(point -> !point.knowsType() && heard.containsKey(point)).toList();
    read(unknown, AttributeId.DataType)
        .forEach((point, type) -> point.learnType(type, requireNonNull(heard.get(point)).data()));
  }

  private List<Reading> readings(List<NodePoint> points, long nowNs) {
    return points.stream()
        .map(
            point -> {
              Heard last = heard.get(point);
              return last == null
                  ? Reading.bad("the server has no namespace " + point.address.namespaceUri())
                  : point.decode(last.data(), Math.max(0, nowNs - last.asOfNs()));
            })
        .toList();
  }

  @Override
  public boolean canJoin(List<Point> request, Point next) {
    return link != null && request.size() < link.maxPerWrite;
  }

  @Override
  public Map<Point, String> write(List<Point> points, double[] values) throws IOException, Refused {
    Link open = requireNonNull(link);
    var refusals = new HashMap<Point, String>();
    var sent = new ArrayList<NodePoint>();
    var request = new ArrayList<WriteValue>();
    for (int i = 0; i < values.length; i++) {
      var point = (NodePoint) points.get(i);
      try {
        DataValue data = point.encode(values[i]);
        NodeId node = requireNonNull(open.resolve(point.address)); // its type came from there
        request.add(new WriteValue(node, AttributeId.Value.uid(), null, data));
        sent.add(point);
      } catch (Refused e) {
        refusals.put(point, String.valueOf(e.getMessage()));
      }
    }
    List<StatusCode> results = request.isEmpty() ? List.of() : open.write(request);
    for (int i = 0; i < results.size(); i++) {
      if (!results.get(i).isGood()) {
        refusals.put(
            sent.get(i),
            "the write of %s was refused with %s"
                .formatted(sent.get(i).address, Statuses.name(results.get(i))));
      }
    }
    return refusals;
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
    try {
      if (settings.subscribe() && !all.isEmpty()) {
        subscription =
            new Subscription(link, timing.scan().dividedBy(2), timing.timeout(), stopwatch);
      }
    } catch (Refused e) {
      // The server has no subscription to spare, so every node is read.
    }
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
    all.forEach(NodePoint::forgetType);
  }
}
