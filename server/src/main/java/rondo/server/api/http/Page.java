package rondo.server.api.http;

import java.util.Map;
import rondo.server.api.trend.Assets;
import rondo.server.runtime.command.Anonymous;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Role;
import rondo.server.services.login.LoginRefused;
import rondo.server.services.login.Logins;
import rondo.server.services.login.Pass;

/** The operator page's files, and its login. */
final class Page {
  /** Nothing but the page's own files runs, and no other site can frame it to borrow a click. */
  private static final String POLICY =
      "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  private final Logins logins;
  private final Sessions sessions;
  private final boolean demo;

  Page(Logins logins, Sessions sessions, boolean demo) {
    this.logins = logins;
    this.sessions = sessions;
    this.demo = demo;
  }

  void addTo(Routes routes) {
    routes.get("/", Role.NONE, request -> file("index.html"));
    routes.get("/page/", Role.NONE, request -> file(request.path().substring("/page/".length())));
    routes.get("/api/session", Role.NONE, request -> describe(request.caller()));
    routes.post("/api/login", Role.NONE, this::logIn);
    routes.post(
        "/api/logout",
        Role.NONE,
        request -> Reply.verdict(200, "").with("Set-Cookie", sessions.close(request.session())));
  }

  private static Reply file(String name) {
    String text = Assets.find(name).orElseThrow(() -> new Refusal(404, "no such file"));
    return new Reply(
            200, TYPES.get(name.substring(name.lastIndexOf('.') + 1)) + "; charset=utf-8", text)
        .with("Content-Security-Policy", POLICY);
  }

  private Reply logIn(Request request) throws LoginRefused {
    Pass pass =
        logins.logIn(
            request.text("user"),
            request.text("password"),
            Authenticator.PROTOCOL,
            request.address());
    sessions.close(request.session());
    return describe(pass.caller("")).with("Set-Cookie", sessions.open(pass));
  }

  private Reply describe(Caller caller) {
    return Reply.json(
        200,
        Json.object()
            .put("user", caller.name().equals(Anonymous.NAME) ? null : caller.name())
            .put("role", caller.role().label())
            .put("demo", demo));
  }
}
