package rondo.server.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.NetUtil;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import rondo.server.runtime.command.Anonymous;
import rondo.server.runtime.command.Caller;
import rondo.server.services.login.LoginRefused;
import rondo.server.services.login.Logins;
import rondo.server.services.login.Pass;

/** Who sent a request, and whether it was meant for this server. */
final class Authenticator {
  static final String PROTOCOL = "HTTP";

  private final Logins logins;
  private final Sessions sessions;
  private final Anonymous anonymous;
  private final Set<String> names = new HashSet<>(Set.of("localhost"));

  Authenticator(Logins logins, Sessions sessions, Anonymous anonymous, List<String> hosts) {
    this.logins = logins;
    this.sessions = sessions;
    this.anonymous = anonymous;
    hosts.forEach(host -> names.add(host.toLowerCase(Locale.ROOT)));
  }

  /** The status for a caller who lacks a role: one with no name is asked to log in. */
  static int denial(Caller caller) {
    return caller.name().equals(Anonymous.NAME) ? 401 : 403;
  }

  /**
   * Refuses what another site made a browser send: to this address under that site's own name, or
   * from its page.
   */
  void requireOwnSite(HttpHeaders headers) {
    String authority = headers.get(HttpHeaderNames.HOST, "localhost").toLowerCase(Locale.ROOT);
    String host = authority.replaceFirst(":\\d+$", "");
    if (!names.contains(host)
        && !NetUtil.isValidIpV4Address(host)
        && !NetUtil.isValidIpV6Address(host)) {
      throw new Refusal(421, "this server does not go by that name; add it to web.hosts");
    }
    String origin = headers.get(HttpHeaderNames.ORIGIN);
    if (origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(authority)) {
      throw new Refusal(403, "requests from other sites are refused");
    }
  }

  /** By password, else by the page's session, else anonymous. A stream asks again as it goes on. */
  Supplier<Caller> identify(HttpHeaders headers, String session, String address)
      throws LoginRefused {
    String origin = Logins.origin(PROTOCOL, address);
    String authorization = headers.get(HttpHeaderNames.AUTHORIZATION);
    if (authorization == null) {
      return () ->
          sessions
              .find(session)
              .map(pass -> pass.caller(origin))
              .orElseGet(() -> anonymous.caller(origin));
    }
    String credentials = decode(authorization);
    int colon = credentials.indexOf(':');
    if (colon < 0) {
      throw new Refusal(401, "give a name and password by Basic authentication");
    }
    Pass pass =
        logins.confirm(
            credentials.substring(0, colon), credentials.substring(colon + 1), PROTOCOL, address);
    return () -> pass.caller(origin);
  }

  private static String decode(String authorization) {
    try {
      return authorization.regionMatches(true, 0, "Basic ", 0, 6)
          ? new String(Base64.getDecoder().decode(authorization.substring(6).strip()), UTF_8)
          : "";
    } catch (IllegalArgumentException e) {
      return "";
    }
  }
}
