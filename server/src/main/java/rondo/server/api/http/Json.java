package rondo.server.api.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.command.AuditEntry;
import rondo.server.runtime.tag.Level;
import rondo.server.runtime.tag.Sample;
import rondo.server.services.alarm.Alarm;

/** The shapes that several routes share. A field has the name of its CSV column. */
final class Json {
  private Json() {}

  static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  static ArrayNode array() {
    return JsonNodeFactory.instance.arrayNode();
  }

  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  /** The value is null unless it is good, so that a careless client cannot take it for live. */
  static ObjectNode of(Sample sample) {
    ObjectNode json = object();
    json.set("value", sample.isGood() ? value(sample) : null);
    json.put("quality", word(sample.quality())).put("time", sample.epochMillis());
    return sample.isGood()
        ? json
        : json.put("problem", sample.problem()).set("last_value", value(sample));
  }

  private static JsonNode value(Sample sample) {
    var json = JsonNodeFactory.instance;
    if (sample.detail() instanceof double[] numbers) {
      ArrayNode array = array();
      Arrays.stream(numbers).forEach(number -> array.add(finite(number)));
      return array;
    }
    if (!Double.isFinite(sample.value())) {
      return sample.detail() instanceof String text ? json.textNode(text) : json.nullNode();
    }
    return switch (sample.tag().spec().type()) {
      case BOOLEAN -> json.booleanNode(sample.value() != 0);
      case MODE, COUNT -> json.numberNode((long) sample.value());
      default -> json.numberNode(sample.value());
    };
  }

  static ArrayNode of(List<Alarm> alarms) {
    ArrayNode json = array();
    for (Alarm alarm : alarms) {
      json.addObject()
          .put("time", alarm.epochMillis())
          .put("id", alarm.id())
          .put("event", alarm.event())
          .put("priority", alarm.priority())
          .put("active", alarm.active())
          .put("since", alarm.activeMillis() == 0 ? null : alarm.activeMillis())
          .put("acknowledged", alarm.acknowledged())
          .put("shelved_until", alarm.shelved() ? alarm.shelvedUntilMillis() : null)
          .put("level", alarm.level() == Level.NONE ? null : alarm.level().key())
          .put("message", alarm.message())
          .put("user", alarm.user())
          .put("comment", alarm.comment())
          .put("quality", word(alarm.quality()));
    }
    return json;
  }

  static ObjectNode of(AuditEntry entry) {
    return object()
        .put("time", entry.epochMillis())
        .put("user", entry.user())
        .put("origin", entry.origin())
        .put("action", entry.action())
        .put("target", entry.target())
        .put("old", entry.before())
        .put("new", entry.after())
        .put("outcome", entry.outcome())
        .put("note", entry.note());
  }
}
