package rondo.server.web;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import rondo.server.history.Events;
import rondo.server.history.History;
import rondo.server.history.Point;
import rondo.server.history.Span;
import rondo.server.scada.Scada;
import rondo.server.security.Role;

/** History thinned for a trend, and the latest of the audit trail, as JSON. */
final class Lookback {
  private static final int MAX_PATHS = 64;
  private static final int MAX_POINTS = 10_000;
  private static final long MAX_MILLIS = 1L << 50;

  private final Scada scada;

  Lookback(Scada scada) {
    this.scada = scada;
  }

  void addTo(Routes routes) {
    routes.get("/api/trend", Role.VIEWER, this::trend);
    routes.get("/api/audit", Events.AUDIT_READER, this::audit);
  }

  private Reply trend(Request request) throws IOException {
    long from = whole(request, "from", 0, MAX_MILLIS);
    long to = whole(request, "to", from + 1, MAX_MILLIS);
    int intervals = (int) whole(request, "points", 2, MAX_POINTS) / 2;
    List<String> paths = request.parameters("path");
    if (paths.isEmpty() || paths.size() > MAX_PATHS) {
      throw new Refusal(400, "Give 'path' from 1 to " + MAX_PATHS + " times.");
    }
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ArrayNode times = json.putArray("time");
    for (int i = 1; i <= 2 * intervals; i++) {
      times.add(from + (double) (to - from) * i / (2 * intervals));
    }
    History history = scada.history();
    ArrayNode columns = json.putArray("values");
    for (String path : paths) {
      var envelope =
          new Envelope(
              from,
              to,
              intervals,
              history.at(path, from).map(Lookback::valueOf).orElse(Double.NaN));
      history.scan(
          path,
          Span.between(from, to),
          point -> {
            envelope.add(point.epochMillis(), valueOf(point));
            return true;
          });
      ArrayNode column = columns.addArray();
      Arrays.stream(envelope.finish()).forEach(value -> column.add(Description.finite(value)));
    }
    return Reply.json(200, json);
  }

  private static double valueOf(Point point) {
    return point.isGood() ? point.value() : Double.NaN;
  }

  private Reply audit(Request request) throws IOException {
    long limit = request.parameter("limit") == null ? 200 : whole(request, "limit", 1, MAX_POINTS);
    ArrayNode json = JsonNodeFactory.instance.arrayNode();
    scada
        .events()
        .audit(
            Span.ALL.reversed(),
            entry -> {
              json.addObject()
                  .put("time", entry.epochMillis())
                  .put("user", entry.user())
                  .put("origin", entry.origin())
                  .put("action", entry.action())
                  .put("target", entry.target())
                  .put("before", entry.before())
                  .put("after", entry.after())
                  .put("accepted", entry.accepted())
                  .put("note", entry.note());
              return json.size() < limit;
            });
    return Reply.json(200, json);
  }

  private static long whole(Request request, String name, long least, long greatest) {
    String text = Objects.requireNonNullElse(request.parameter(name), "");
    if (!text.matches("\\d{1,16}")
        || Long.parseLong(text) < least
        || Long.parseLong(text) > greatest) {
      throw new Refusal(
          400, "'" + name + "' must be a whole number from " + least + " to " + greatest + ".");
    }
    return Long.parseLong(text);
  }
}
