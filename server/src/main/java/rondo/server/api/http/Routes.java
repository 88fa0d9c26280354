package rondo.server.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Role;
import rondo.server.services.login.LoginRefused;

/** What each URL does, and the role that it needs. Handlers run on workers, and may wait. */
final class Routes {
  private static final Logger LOG = LoggerFactory.getLogger(Routes.class);
  private static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  /** Answers a request, or throws a {@link Refusal}. */
  interface Handler {
    Reply answer(Request request) throws IOException, LoginRefused;
  }

  private record Route(HttpMethod method, Role role, Handler handler) {}

  private final Authenticator authenticator;
  private final Map<String, Route> byPath = new HashMap<>();

  Routes(Authenticator authenticator) {
    this.authenticator = authenticator;
  }

  /** A path that ends in a slash, other than the root, also takes every name below it. */
  void get(String path, Role role, Handler handler) {
    byPath.put(path, new Route(HttpMethod.GET, role, handler));
  }

  void post(String path, Role role, Handler handler) {
    byPath.put(path, new Route(HttpMethod.POST, role, handler));
  }

  Reply answer(FullHttpRequest request, String address) {
    Reply reply;
    try {
      reply = route(request, address);
    } catch (Refusal e) {
      reply = Reply.verdict(e.status, String.valueOf(e.getMessage()));
    } catch (LoginRefused e) {
      reply = Reply.verdict(e.waitSeconds() > 0 ? 429 : 401, String.valueOf(e.getMessage()));
      reply = e.waitSeconds() > 0 ? reply.with("Retry-After", "" + e.waitSeconds()) : reply;
    } catch (IOException e) {
      LOG.warn("a store cannot be read: {}", e.getMessage());
      reply = Reply.verdict(503, "the store cannot be read");
    } catch (RuntimeException e) {
      LOG.error("an HTTP request failed", e);
      reply = Reply.verdict(500, "the server failed; see its log");
    }
    if (reply.status() != 200 && request.headers().contains("Rondo-Page-Request")) {
      // On a 401 the browser would put up its own login box, and it logs any other as an error.
      return new Reply(200, reply.contentType(), reply.body());
    }
    return reply.status() == 401
        ? reply.with("WWW-Authenticate", "Basic realm=\"Rondo\", charset=\"UTF-8\"")
        : reply;
  }

  private Reply route(FullHttpRequest request, String address) throws LoginRefused, IOException {
    if (request.decoderResult().isFailure()) {
      throw new Refusal(400, "not a valid HTTP request");
    }
    authenticator.requireOwnSite(request.headers());
    var uri = new QueryStringDecoder(request.uri());
    String path = uri.rawPath();
    Route route = byPath.getOrDefault(path, byPath.get(path.replaceFirst("^(/[a-z]+/).*", "$1")));
    if (route == null) {
      throw new Refusal(404, "no such page");
    }
    HttpMethod method =
        request.method().equals(HttpMethod.HEAD) ? HttpMethod.GET : request.method();
    if (!method.equals(route.method())) {
      return Reply.verdict(405, "this takes " + route.method())
          .with("Allow", route.method().name());
    }
    String session = Sessions.tokenIn(request.headers().get(HttpHeaderNames.COOKIE, ""));
    Supplier<Caller> identity = authenticator.identify(request.headers(), session, address);
    Caller caller = identity.get();
    if (!caller.role().covers(route.role())) {
      throw new Refusal(Authenticator.denial(caller), "needs the role " + route.role().label());
    }
    JsonNode body = method.equals(HttpMethod.POST) ? body(request) : Json.object();
    return route
        .handler()
        .answer(new Request(identity, address, session, path, parameters(uri), body));
  }

  private static Map<String, List<String>> parameters(QueryStringDecoder uri) {
    try {
      return uri.parameters();
    } catch (IllegalArgumentException e) {
      throw new Refusal(400, "the query is not valid");
    }
  }

  private static JsonNode body(FullHttpRequest request) {
    // No form on another site can send this type.
    String type = request.headers().get(HttpHeaderNames.CONTENT_TYPE, "");
    if (!type.matches("(?i)application/json\\s*(;.*)?")) {
      throw new Refusal(415, "send it as application/json");
    }
    try {
      JsonNode body = JSON.readTree(request.content().toString(UTF_8));
      if (!body.isObject()) {
        throw new Refusal(400, "expected a JSON object");
      }
      return body;
    } catch (JsonProcessingException e) {
      throw new Refusal(400, "not valid JSON, or a key comes twice");
    }
  }
}
