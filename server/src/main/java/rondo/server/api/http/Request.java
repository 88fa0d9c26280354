package rondo.server.api.http;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rondo.config.Suggestions;
import rondo.server.runtime.command.Caller;
import rondo.server.services.history.Span;

/**
 * What a route is given.
 *
 * @param identity who sent it, with the role that they have at the time of asking
 * @param session the token in its cookie, or empty
 * @param body the JSON object of a POST; otherwise empty
 */
record Request(
    Supplier<Caller> identity,
    String address,
    String session,
    String path,
    Map<String, List<String>> query,
    JsonNode body) {
  Caller caller() {
    return identity.get();
  }

  List<String> parameters(String name) {
    return query.getOrDefault(name, List.of());
  }

  @Nullable String parameter(String name) {
    return parameters(name).stream().findFirst().orElse(null);
  }

  /** From the parameters {@code from} and {@code to}, either of which may be left out. */
  Span span() {
    try {
      return Span.parse(parameter("from"), parameter("to"));
    } catch (IllegalArgumentException e) {
      throw new Refusal(400, String.valueOf(e.getMessage()));
    }
  }

  int count(String name, int byDefault, int least, int greatest) {
    String text = Objects.requireNonNullElse(parameter(name), String.valueOf(byDefault));
    int count = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
    if (count < least || count > greatest) {
      throw new Refusal(
          400, "'%s' must be a whole number from %s to %s".formatted(name, least, greatest));
    }
    return count;
  }

  /** Refuses any other key in the body, so that a misspelt comment is not lost in silence. */
  void allow(String... keys) {
    List<String> known = List.of(keys);
    for (Map.Entry<String, JsonNode> field : body.properties()) {
      if (!known.contains(field.getKey())) {
        throw new Refusal(400, Suggestions.unknown("key", field.getKey(), known));
      }
    }
  }

  String text(String key) {
    return field(key, JsonNode::isTextual, "text").asText();
  }

  boolean flag(String key) {
    return field(key, JsonNode::isBoolean, "true or false").asBoolean();
  }

  double number(String key) {
    return field(key, JsonNode::isNumber, "a number").asDouble();
  }

  private JsonNode field(String key, Predicate<JsonNode> fits, String kind) {
    if (!fits.test(body.path(key))) {
      throw new Refusal(400, "'" + key + "' must be " + kind);
    }
    return body.path(key);
  }
}
