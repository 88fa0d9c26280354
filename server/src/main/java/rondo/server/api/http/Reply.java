package rondo.server.api.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.netty.channel.Channel;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP response.
 *
 * @param stream if there is one, it is given the connection after the headers, in place of a body
 */
record Reply(
    int status,
    String contentType,
    String body,
    Map<String, String> headers,
    @Nullable Consumer<Channel> stream) {
  Reply(int status, String contentType, String body) {
    this(status, contentType, body, Map.of(), null);
  }

  static Reply stream(String contentType, Consumer<Channel> stream) {
    return new Reply(200, contentType, "", Map.of(), stream);
  }

  /** The answer to a command, and every refusal. */
  static Reply verdict(int status, String reason) {
    return json(status, Json.object().put("accepted", status == 200).put("reason", reason));
  }

  static Reply json(int status, JsonNode body) {
    return new Reply(status, "application/json", body + "\n");
  }

  Reply with(String header, String value) {
    var all = new HashMap<>(headers);
    all.put(header, value);
    return new Reply(status, contentType, body, all, stream);
  }
}
