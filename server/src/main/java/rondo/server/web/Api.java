package rondo.server.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import rondo.server.alarm.Alarm;
import rondo.server.alarm.AlarmCommands;
import rondo.server.command.Outcome;
import rondo.server.scada.Scada;
import rondo.server.security.Caller;
import rondo.server.security.Role;
import rondo.server.tag.Sample;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;

/** Tags, alarms and their commands as JSON, under {@code /api}. */
final class Api {
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  private final Scada scada;

  Api(Scada scada) {
    this.scada = scada;
  }

  void addTo(Routes routes) {
    AlarmCommands alarms = scada.alarmCommands();
    routes.get("/api/tags", Role.VIEWER, this::tags);
    routes.get("/api/alarms", Role.VIEWER, request -> Reply.json(200, alarms(scada)));
    command(routes, "write", "path", this::write);
    command(
        routes,
        "acknowledge",
        "id",
        request ->
            alarms.acknowledge(
                request.caller(),
                request.text("id"),
                (long) request.number("event"),
                request.optionalText("comment")));
    command(
        routes,
        "shelve",
        "id",
        request ->
            alarms.shelve(
                request.caller(),
                request.text("id"),
                Duration.ofMillis((long) (request.number("seconds") * 1000)),
                request.optionalText("comment")));
    command(
        routes, "unshelve", "id", request -> alarms.unshelve(request.caller(), request.text("id")));
  }

  private void command(
      Routes routes, String name, String targetKey, Function<Request, Outcome> command) {
    routes.post(
        "/api/" + name,
        request -> {
          try {
            return reply(request.caller(), command.apply(request));
          } catch (Refusal malformed) {
            String target = request.body().path(targetKey).asText();
            scada.refuse(request.caller(), name, target, String.valueOf(malformed.getMessage()));
            throw malformed;
          } finally {
            scada.awaitAudit();
          }
        });
  }

  static Reply reply(Caller caller, Outcome outcome) {
    int status =
        switch (outcome.verdict()) {
          case ACCEPTED -> 200;
          case DENIED -> Gate.denial(caller);
          case READ_ONLY, WRONG_MODE -> 409;
          case BAD_VALUE -> 422;
          case NOT_DELIVERED -> 504;
        };
    return Reply.json(
        status,
        JSON.objectNode().put("accepted", outcome.isAccepted()).put("reason", outcome.reason()));
  }

  private Outcome write(Request request) {
    Tag tag = tag(request.text("path"));
    JsonNode given = request.body().path("value");
    double value =
        given.isBoolean() && tag.spec().type() == TagSpec.Type.BOOLEAN
            ? given.asInt()
            : request.number("value");
    return scada.plc().commands().write(request.caller(), tag, value).join();
  }

  private Tag tag(String path) {
    return scada.plc().table().find(path).orElseThrow(() -> new Refusal(404, "No such tag."));
  }

  private Reply tags(Request request) {
    List<String> paths = request.parameters("path");
    ObjectNode json = JSON.objectNode();
    for (Tag tag :
        paths.isEmpty() ? scada.plc().table().all() : paths.stream().map(this::tag).toList()) {
      Sample sample = tag.sample();
      json.putObject(tag.path())
          .<ObjectNode>set("value", value(sample))
          .put("unit", tag.spec().unit())
          .put("quality", sample.quality().name().toLowerCase(Locale.ROOT))
          .put("time", sample.epochMillis());
    }
    return Reply.json(200, json);
  }

  private static JsonNode value(Sample sample) {
    if (!sample.isGood()) {
      return JSON.nullNode();
    }
    if (sample.detail() instanceof double[] numbers) {
      ArrayNode array = JSON.arrayNode();
      Arrays.stream(numbers).forEach(array::add);
      return array;
    }
    return switch (sample.tag().spec().type()) {
      case TEXT -> JSON.textNode(String.valueOf(sample.detail()));
      case BOOLEAN -> JSON.booleanNode(sample.value() != 0);
      case MODE, COUNT -> JSON.numberNode((long) sample.value());
      default -> JSON.numberNode(sample.value());
    };
  }

  static ArrayNode alarms(Scada scada) {
    ArrayNode json = JSON.arrayNode();
    for (Alarm alarm : scada.alarms().retained()) {
      json.addObject()
          .put("id", alarm.id())
          .put("event", alarm.event())
          .put("time", alarm.epochMillis())
          .put("priority", alarm.priority())
          .put("active", alarm.active())
          .put("acknowledged", alarm.acknowledged())
          .put("shelved_until", alarm.shelved() ? alarm.shelvedUntilMillis() : null)
          .put("message", alarm.message())
          .put("user", alarm.user())
          .put("comment", alarm.comment());
    }
    return json;
  }
}
