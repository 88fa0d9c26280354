package rondo.server.api.http;

import io.netty.handler.codec.http.cookie.Cookie;
import io.netty.handler.codec.http.cookie.ServerCookieDecoder;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Role;
import rondo.server.services.login.Pass;

/** Who is logged in to the page. A session is a random cookie, and ends with the server. */
final class Sessions {
  private static final String COOKIE = "rondo_session";
  private static final int MAX_SESSIONS = 1000;
  private static final long IDLE_NS = 12 * 3600_000_000_000L;

  private record Session(Pass pass, long usedNs) {}

  private final SecureRandom random = new SecureRandom();
  private final Clock realTime;
  private final String attributes;

  /** The one used longest ago comes first. */
  private final Map<String, Session> byToken = new LinkedHashMap<>();

  Sessions(Clock realTime, boolean tls) {
    this.realTime = realTime;
    attributes = "; Path=/; HttpOnly; SameSite=Strict" + (tls ? "; Secure" : "");
  }

  /** The session that a Cookie header names, or empty text. */
  static String tokenIn(String cookies) {
    return ServerCookieDecoder.LAX.decode(cookies).stream()
        .filter(cookie -> cookie.name().equals(COOKIE))
        .map(Cookie::value)
        .findFirst()
        .orElse("");
  }

  /** Gives the Set-Cookie header that starts it. */
  synchronized String open(Pass pass) {
    if (byToken.size() >= MAX_SESSIONS) {
      byToken.remove(byToken.keySet().iterator().next());
    }
    byte[] bytes = new byte[32];
    random.nextBytes(bytes);
    String token = HexFormat.of().formatHex(bytes);
    byToken.put(token, new Session(pass, realTime.nowNs()));
    return COOKIE + "=" + token + attributes;
  }

  /** Gives the Set-Cookie header that ends it. */
  synchronized String close(String token) {
    byToken.remove(token);
    return COOKIE + "=; Max-Age=0" + attributes;
  }

  synchronized Optional<Pass> find(String token) {
    Session session = byToken.remove(token);
    if (session == null
        || realTime.nowNs() - session.usedNs() > IDLE_NS
        || session.pass().role() == Role.NONE) {
      return Optional.empty();
    }
    byToken.put(token, new Session(session.pass(), realTime.nowNs()));
    return Optional.of(session.pass());
  }
}
