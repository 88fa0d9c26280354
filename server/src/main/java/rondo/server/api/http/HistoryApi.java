package rondo.server.api.http;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import rondo.server.runtime.command.Role;
import rondo.server.services.history.Csv;
import rondo.server.services.history.Events;
import rondo.server.services.history.History;
import rondo.server.services.history.Point;
import rondo.server.services.history.Span;
import rondo.server.services.scada.ScadaServices;

/** The record of the past: history thinned for a trend, the audit trail, and all of it as CSV. */
final class HistoryApi {
  private static final int MAX_PATHS = 64;
  private static final int MAX_ROWS = 10_000;
  private static final int MAX_CSV_CHARS = 8_000_000;
  private static final long USUAL_SPAN_MILLIS = 3_600_000;

  private interface Export {
    void write(Request request, Csv csv) throws IOException;
  }

  private final ScadaServices scada;

  HistoryApi(ScadaServices scada) {
    this.scada = scada;
  }

  void addTo(Routes routes) {
    routes.get("/api/history", Role.VIEWER, this::trend);
    routes.get("/api/audit", Events.AUDIT_READER, this::audit);
    export(routes, "history.csv", Role.VIEWER, this::history);
    export(
        routes,
        "alarms.csv",
        Role.VIEWER,
        (request, csv) -> csv.alarms(scada.events(), request.span()));
    export(
        routes,
        "audit.csv",
        Events.AUDIT_READER,
        (request, csv) -> csv.audit(scada.events(), request.span()));
  }

  private Reply trend(Request request) throws IOException {
    Span asked = request.span();
    long to =
        request.parameter("to") == null ? scada.plc().clock().epochMillis() : asked.latestMillis();
    long from = request.parameter("from") == null ? to - USUAL_SPAN_MILLIS : asked.earliestMillis();
    int intervals = request.count("points", 1000, 2, MAX_ROWS) / 2;
    List<String> paths = request.parameters("path");
    if (from >= to) {
      throw new Refusal(400, "'from' must be before 'to'");
    }
    if (paths.isEmpty() || paths.size() > MAX_PATHS) {
      throw new Refusal(400, "give 'path' from 1 to " + MAX_PATHS + " times");
    }
    History history = recording(paths);
    ObjectNode json = Json.object();
    ArrayNode times = json.putArray("time");
    for (int i = 1; i <= 2 * intervals; i++) {
      times.add(from + Math.round((double) (to - from) * i / (2 * intervals)));
    }
    ArrayNode columns = json.putArray("values");
    for (String path : paths) {
      double atStart = history.at(path, from).map(HistoryApi::valueOf).orElse(Double.NaN);
      var envelope = new MinMaxDecimator(from, to, intervals, atStart);
      history.scan(
          path,
          Span.between(from, to),
          point -> {
            envelope.add(point.epochMillis(), valueOf(point));
            return true;
          });
      ArrayNode column = columns.addArray();
      Arrays.stream(envelope.finish()).forEach(value -> column.add(Json.finite(value)));
    }
    return Reply.json(200, json);
  }

  private static double valueOf(Point point) {
    return point.isGood() ? point.value() : Double.NaN;
  }

  /** The history, if each of these paths is in it. */
  private History recording(List<String> paths) throws IOException {
    History history = scada.history();
    for (String path : paths) {
      if (history.at(path, Long.MAX_VALUE).isEmpty()) {
        throw new Refusal(404, "'" + path + "' has no history");
      }
    }
    return history;
  }

  private Reply audit(Request request) throws IOException {
    int limit = request.count("limit", 200, 1, MAX_ROWS);
    ArrayNode json = Json.array();
    scada
        .events()
        .audit(request.span().reversed(), entry -> json.add(Json.of(entry)).size() < limit);
    return Reply.json(200, json);
  }

  private void history(Request request, Csv csv) throws IOException {
    List<String> paths = request.parameters("path");
    History history = recording(paths);
    csv.history(history, paths.isEmpty() ? history.paths() : paths, request.span());
  }

  private static void export(Routes routes, String file, Role role, Export export) {
    routes.get(
        "/api/" + file,
        role,
        request -> {
          var text = new StringBuilder();
          var csv = new Csv(text, MAX_CSV_CHARS);
          export.write(request, csv);
          if (csv.isCut()) {
            throw new Refusal(
                422, "that is over 8 MB; narrow it with from and to, or use rondo export");
          }
          return new Reply(200, "text/csv; charset=utf-8", text.toString())
              .with("Content-Disposition", "attachment; filename=" + file);
        });
  }
}
