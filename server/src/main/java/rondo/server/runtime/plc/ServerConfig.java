package rondo.server.runtime.plc;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.server.runtime.command.Anonymous;
import rondo.wire.Flaw;

/**
 * The keys of {@code server.yaml}. Devices, tags and loops are read one by one as they are built.
 */
public record ServerConfig(
    OpcUa opcua, Web web, Security security, History history, Node devices, Node tags, Node loops) {
  public ServerConfig {

    InvalidKey.require(
        security.anonymous() != Anonymous.OPERATE || (opcua.isLoopback() && web.isLoopback()),
        "security.anonymous",
        "operate is allowed only while opcua and web both bind to loopback; choose read or none, and add users with rondo user");
  }

  /** What a client with no name may do at one of the two ports. */
  public Anonymous anonymousAt(Listener listener) {
    return Objects.requireNonNullElse(
        security.anonymous(), listener.isLoopback() ? Anonymous.READ : Anonymous.NONE);
  }

  /** Where a protocol listens, and the names by which clients reach it. */
  public interface Listener {
    String bind();

    List<String> hosts();

    default boolean isLoopback() {
      return bind().matches("localhost|::1|127(\\.(25[0-5]|(2[0-4]|1\\d|[1-9]?)\\d)){3}");
    }
  }

  /** How the messages of an OPC UA endpoint are protected. */
  public enum Protection {
    NONE,
    SIGN,
    SIGN_AND_ENCRYPT
  }

  /** The OPC UA server. Port 0 takes any free one. */
  public record OpcUa(
      @Key(byDefault = "127.0.0.1") String bind,
      @Key(byDefault = "4840", min = 0, max = 65535) int port,
      List<String> hosts,
      @Nullable List<Protection> securityModes,
      List<Flaw> tolerate)
      implements Listener {
    public OpcUa {
      checkHosts(bind, hosts);
      InvalidKey.require(
          securityModes == null || !securityModes.isEmpty(), "security_modes", "name at least one");
    }

    public List<Protection> offered() {
      return Objects.requireNonNullElse(
          securityModes,
          isLoopback() ? List.of(Protection.values()) : List.of(Protection.SIGN_AND_ENCRYPT));
    }
  }

  /**
   * The HTTP server. Port 0 takes any free one.
   *
   * @param certificate a PEM file to use for TLS in place of the server's own certificate
   */
  public record Web(
      @Key(byDefault = "127.0.0.1") String bind,
      @Key(byDefault = "8080", min = 0, max = 65535) int port,
      List<String> hosts,
      @Nullable Boolean tls,
      @Nullable String certificate,
      @Nullable String key)
      implements Listener {
    public Web {
      checkHosts(bind, hosts);
      InvalidKey.require(
          (certificate == null) == (key == null),
          certificate == null ? "certificate" : "key",
          "missing; a certificate and its key go together");
      InvalidKey.require(
          certificate == null || tls == null || tls, "tls", "a certificate needs it; remove one");
    }

    public boolean usesTls() {
      return Objects.requireNonNullElse(tls, certificate != null || !isLoopback());
    }
  }

  /** Who may do what. */
  public record Security(@Nullable Anonymous anonymous) {}

  /**
   * How much of the past is kept.
   *
   * @param keepEvents for alarm events and the audit trail
   */
  public record History(
      @Key(byDefault = "30d") Duration keep,
      @Key(byDefault = "1000", min = 1, max = 1e7) int maxMegabytes,
      @Key(byDefault = "400d") Duration keepEvents) {
    public History {
      InvalidKey.require(keep.toSeconds() >= 1, "keep", "must be at least 1s");
      InvalidKey.require(keepEvents.toSeconds() >= 1, "keep_events", "must be at least 1s");
    }
  }

  private static void checkHosts(String bind, List<String> hosts) {
    String host = "[A-Za-z0-9_][A-Za-z0-9_.-]{0,252}|[0-9A-Fa-f.]*(:[0-9A-Fa-f.]*){2,7}";
    String mend = "expected a host name or an IP address, with no scheme or port";
    InvalidKey.require(bind.matches(host), "bind", mend);
    InvalidKey.require(hosts.size() <= 32, "hosts", "more than the limit of 32 names");
    for (int i = 0; i < hosts.size(); i++) {
      InvalidKey.require(hosts.get(i).matches(host), "hosts." + i, mend);
    }
  }
}
