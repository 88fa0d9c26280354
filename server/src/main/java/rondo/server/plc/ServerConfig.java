package rondo.server.plc;

import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.server.security.Anonymous;

/**
 * The keys of {@code server.yaml}. Devices, tags and loops are read one by one as they are built.
 */
public record ServerConfig(
    OpcUa opcua, Web web, Security security, Node devices, Node tags, Node loops) {
  /** The OPC UA server. Port 0 takes any free one. */
  public record OpcUa(
      @Key(byDefault = "127.0.0.1") String bind,
      @Key(byDefault = "4840", min = 0, max = 65535) int port) {
    public OpcUa {
      requireLoopback(bind);
    }
  }

  /** The HTTP server. Port 0 takes any free one. */
  public record Web(
      @Key(byDefault = "127.0.0.1") String bind,
      @Key(byDefault = "8080", min = 0, max = 65535) int port) {
    public Web {
      requireLoopback(bind);
    }
  }

  /** Who may do what. */
  public record Security(@Key(byDefault = "read") Anonymous anonymous) {}

  private static void requireLoopback(String bind) {
    InvalidKey.require(
        bind.matches("localhost|::1|127(\\.\\d{1,3}){3}"),
        "bind",
        "the server has no encryption or users, so it listens only on loopback; use 127.0.0.1");
  }
}
