package rondo.server.web;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;

/** An HTTP response. */
record Reply(int status, String contentType, String body, Map<String, String> headers) {
  Reply(int status, String contentType, String body) {
    this(status, contentType, body, Map.of());
  }

  static Reply text(int status, String body) {
    return new Reply(status, "text/plain; charset=utf-8", body + "\n");
  }

  static Reply json(int status, JsonNode body) {
    return new Reply(status, "application/json", body + "\n");
  }

  Reply with(String header, String value) {
    var all = new HashMap<>(headers);
    all.put(header, value);
    return new Reply(status, contentType, body, all);
  }
}
