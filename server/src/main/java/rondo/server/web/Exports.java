package rondo.server.web;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import rondo.server.history.Csv;
import rondo.server.history.Events;
import rondo.server.history.History;
import rondo.server.history.Span;
import rondo.server.scada.Scada;
import rondo.server.security.Role;

/** History, alarm events and the audit trail as CSV, under {@code /api}. */
final class Exports {
  private static final int MAX_CHARS = 8_000_000;

  private interface Export {
    void write(Request request, Csv csv, Span span) throws IOException;
  }

  private final Scada scada;

  Exports(Scada scada) {
    this.scada = scada;
  }

  void addTo(Routes routes) {
    add(routes, "history.csv", Role.VIEWER, this::history);
    add(
        routes,
        "alarms.csv",
        Role.VIEWER,
        (request, csv, span) -> csv.alarms(scada.events(), span));
    add(
        routes,
        "audit.csv",
        Events.AUDIT_READER,
        (request, csv, span) -> csv.audit(scada.events(), span));
  }

  private void history(Request request, Csv csv, Span span) throws IOException {
    History history = scada.history();
    List<String> recorded = history.paths();
    List<String> asked = request.parameters("path");
    if (!new HashSet<>(recorded).containsAll(asked)) {
      throw new Refusal(404, "No such tag was ever recorded.");
    }
    csv.history(history, asked.isEmpty() ? recorded : asked, span);
  }

  private static void add(Routes routes, String file, Role role, Export export) {
    routes.get(
        "/api/" + file,
        role,
        request -> {
          var text = new StringBuilder();
          var csv = new Csv(text, MAX_CHARS);
          export.write(request, csv, span(request));
          if (csv.isCut()) {
            throw new Refusal(
                422, "That is over 8 MB. Narrow it with from and to, or use rondo export.");
          }
          return new Reply(200, "text/csv; charset=utf-8", text.toString())
              .with("Content-Disposition", "attachment; filename=" + file);
        });
  }

  private static Span span(Request request) {
    try {
      return Csv.span(request.parameter("from"), request.parameter("to"));
    } catch (IllegalArgumentException e) {
      throw new Refusal(400, String.valueOf(e.getMessage()));
    }
  }
}
