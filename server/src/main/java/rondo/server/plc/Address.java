package rondo.server.plc;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import rondo.config.ConfigException;
import rondo.config.Origin;

/**
 * Where one of the server's protocols listens.
 *
 * @param option the command-line option that moves the port
 */
public record Address(String protocol, String option, String bind, int port) {
  /**
   * Tries the port, so that one in use is refused before any loop starts. Port 0 becomes a free
   * one.
   */
  public Address verified() {
    try (var probe = new ServerSocket()) {
      probe.bind(new InetSocketAddress(bind, port));
      return new Address(protocol, option, bind, probe.getLocalPort());
    } catch (IOException e) {
      throw unavailable(String.valueOf(e.getMessage()));
    }
  }

  public ConfigException unavailable(String why) {
    return new ConfigException(
        Origin.of(protocol + " port " + port),
        "cannot listen on %s (%s); stop whatever uses the port, or move it with %s"
            .formatted(bind, why, option));
  }

  public static String inUrl(String host) {
    return host.contains(":") ? "[" + host + "]" : host;
  }

  public String url(String scheme, String host) {
    return scheme + "://" + inUrl(host) + ":" + port;
  }
}
