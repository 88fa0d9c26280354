package rondo.server.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import rondo.server.alarm.AlarmCommands;
import rondo.server.command.Outcome;
import rondo.server.scada.Scada;
import rondo.server.security.Caller;
import rondo.server.security.Role;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;

/** Tags, alarms and their commands as JSON, under {@code /api}. */
final class Api {
  private final Scada scada;
  private final AlarmCommands alarms;

  Api(Scada scada) {
    this.scada = scada;
    alarms = scada.alarmCommands();
  }

  void addTo(Routes routes) {

    routes.get("/api/tags", Role.VIEWER, this::tags);
    routes.get(
        "/api/alarms", Role.VIEWER, request -> Reply.json(200, Json.of(scada.alarms().retained())));
    command(routes, "write", this::write);
    command(routes, "acknowledge", this::acknowledge);
    command(routes, "comment", this::comment);
    command(routes, "shelve", this::shelve);
    command(routes, "unshelve", this::unshelve);
  }

  private Outcome acknowledge(Request request) {
    request.allow("id", "event", "comment");
    long event = (long) request.number("event");
    return alarms.acknowledge(request.caller(), request.text("id"), event, commentIn(request));
  }

  private Outcome comment(Request request) {
    request.allow("id", "event", "comment");
    long event = (long) request.number("event");
    return alarms.comment(request.caller(), request.text("id"), event, request.text("comment"));
  }

  private Outcome shelve(Request request) {
    request.allow("id", "duration_s", "comment");
    Duration time = Duration.ofMillis((long) (request.number("duration_s") * 1000));
    return alarms.shelve(request.caller(), request.text("id"), time, commentIn(request));
  }

  private Outcome unshelve(Request request) {
    request.allow("id");
    return alarms.unshelve(request.caller(), request.text("id"));
  }

  private static String commentIn(Request request) {
    return request.body().hasNonNull("comment") ? request.text("comment") : "";
  }

  /** Adds a POST that is answered once it is in the audit trail, even if it is malformed. */
  void command(Routes routes, String path, Function<Request, Outcome> command) {
    routes.post(
        "/api/" + path,
        Role.VIEWER, // so that the command path sees what it refuses
        request -> {
          try {
            return reply(request.caller(), command.apply(request));
          } catch (Refusal malformed) {
            JsonNode body = request.body();
            String target = body.path("path").asText(body.path("id").asText());
            String action = path.substring(path.indexOf('/') + 1);
            scada.refuse(request.caller(), action, target, String.valueOf(malformed.getMessage()));
            throw malformed;
          } finally {
            scada.awaitAudit();
          }
        });
  }

  private static Reply reply(Caller caller, Outcome outcome) {
    int status =
        switch (outcome.verdict()) {
          case ACCEPTED -> 200;
          case DENIED -> Gate.denial(caller);
          case READ_ONLY, WRONG_MODE -> 409;
          case BAD_VALUE -> 422;
          case NOT_DELIVERED -> 504;
        };
    return Reply.verdict(status, outcome.reason());
  }

  private Outcome write(Request request) {
    request.allow("path", "value");
    Tag tag = tag(request.text("path"));
    JsonNode given = request.body().path("value");
    double value =
        given.isBoolean() && tag.spec().type() == TagSpec.Type.BOOLEAN
            ? given.asInt()
            : request.number("value");
    return scada.plc().commands().write(request.caller(), tag, value).join();
  }

  private Tag tag(String path) {
    return scada
        .plc()
        .table()
        .find(path)
        .orElseThrow(() -> new Refusal(404, "no tag has the path '" + path + "'"));
  }

  private Reply tags(Request request) {
    List<String> paths = request.parameters("path");
    ObjectNode json = Json.object();
    for (Tag tag :
        paths.isEmpty() ? scada.plc().table().all() : paths.stream().map(this::tag).toList()) {
      json.set(tag.path(), Json.of(tag.sample()).put("unit", tag.spec().unit()));
    }
    return Reply.json(200, json);
  }
}
