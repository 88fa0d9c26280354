package rondo.server.web;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rondo.server.security.Caller;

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

  String text(String key) {
    return field(key, JsonNode::isTextual, "text").asText();
  }

  /** Empty if it is left out. */
  String optionalText(String key) {
    return body.hasNonNull(key) ? text(key) : "";
  }

  double number(String key) {
    return field(key, JsonNode::isNumber, "a number").asDouble();
  }

  private JsonNode field(String key, Predicate<JsonNode> fits, String kind) {
    if (!fits.test(body.path(key))) {
      throw new Refusal(400, "'" + key + "' must be " + kind + ".");
    }
    return body.path(key);
  }
}
