package rondo.server.api.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.alarm.AlarmCommands;
import rondo.server.services.scada.ScadaServices;

/** Tags, alarms and their commands as JSON, under {@code /api}. */
final class Api {
  private final ScadaServices scada;
  private final AlarmCommands alarms;

  Api(ScadaServices scada) {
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

  private CompletableFuture<Outcome> acknowledge(Request request) {
    request.allow("id", "event", "comment");
    long event = (long) request.number("event");
    return alarms.acknowledge(request.caller(), request.text("id"), event, commentIn(request));
  }

  private CompletableFuture<Outcome> comment(Request request) {
    request.allow("id", "event", "comment");
    long event = (long) request.number("event");
    return alarms.comment(request.caller(), request.text("id"), event, request.text("comment"));
  }

  private CompletableFuture<Outcome> shelve(Request request) {
    request.allow("id", "duration_s", "comment");
    Duration time = Duration.ofMillis((long) (request.number("duration_s") * 1000));
    return alarms.shelve(request.caller(), request.text("id"), time, commentIn(request));
  }

  private CompletableFuture<Outcome> unshelve(Request request) {
    request.allow("id");
    return alarms.unshelve(request.caller(), request.text("id"));
  }

  private static String commentIn(Request request) {
    return request.body().hasNonNull("comment") ? request.text("comment") : "";
  }

  /** Adds a POST that is answered once it is in the audit trail, even if it is malformed. */
  void command(Routes routes, String path, Function<Request, CompletableFuture<Outcome>> command) {
    routes.post(
        "/api/" + path,
        Role.VIEWER, // so that the command path sees what it refuses
        request -> {
          try {
            return reply(request.caller(), command.apply(request).join());
          } catch (Refusal malformed) {
            JsonNode body = request.body();
            String action = path.substring(path.indexOf('/') + 1);
            String why = String.valueOf(malformed.getMessage());
            var paths = new StringJoiner(", ").setEmptyValue(body.path("id").asText());
            body.path("values").fieldNames().forEachRemaining(paths::add);
            scada
                .commands()
                .refuse(request.caller(), action, body.path("path").asText(paths.toString()), why)
                .join();
            throw malformed;
          }
        });
  }

  private static Reply reply(Caller caller, Outcome outcome) {
    int status =
        switch (outcome.verdict()) {
          case ACCEPTED -> 200;
          case DENIED -> Authenticator.denial(caller);
          case READ_ONLY, WRONG_MODE -> 409;
          case BAD_VALUE -> 422;
          case NOT_DELIVERED -> 504;
        };
    return Reply.verdict(status, outcome.reason());
  }

  private CompletableFuture<Outcome> write(Request request) {
    request.allow("path", "value", "values");
    JsonNode body = request.body();
    var values = new LinkedHashMap<Tag, Double>();
    if (!body.has("values")) {
      put(values, tag(request.text("path")), "value", body.path("value"));
    } else if (body.size() > 1 || !body.get("values").isObject() || body.get("values").isEmpty()) {
      throw new Refusal(
          400, "'values' must stand alone, and give a value for each of one or more paths");
    }
    for (Map.Entry<String, JsonNode> change : body.path("values").properties()) {
      put(values, tag(change.getKey()), change.getKey(), change.getValue());
    }
    return scada.commands().write(request.caller(), values);
  }

  private static void put(Map<Tag, Double> values, Tag tag, String key, JsonNode given) {
    if (!given.isNumber() && !(given.isBoolean() && tag.spec().type() == TagSpec.Type.BOOLEAN)) {
      throw new Refusal(400, "'" + key + "' must be a number");
    }
    values.put(tag, given.asDouble());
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
