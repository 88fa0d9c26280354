package rondo.server.api;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.LinkedHashSet;
import java.util.List;
import rondo.config.ConfigException;
import rondo.server.runtime.plc.ServerConfig;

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
        protocol + " port " + port,
        "cannot listen on %s (%s); stop whatever uses the port, or move it with %s"
            .formatted(bind, why, option));
  }

  /** The names to advertise and certify, the main one first. */
  public static List<String> advertised(ServerConfig.Listener listener) {
    var names = new LinkedHashSet<>(listener.hosts());
    boolean everywhere = listener.bind().matches("0\\.0\\.0\\.0|::");
    if (!everywhere) {
      names.add(listener.bind());
    } else if (names.isEmpty()) {
      names.add(machineName());
    }
    if (everywhere || listener.isLoopback()) {
      names.addAll(List.of("localhost", "127.0.0.1"));
    }
    return List.copyOf(names);
  }

  private static String machineName() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException e) {
      return "localhost";
    }
  }

  public static String inUrl(String host) {
    return host.contains(":") ? "[" + host + "]" : host;
  }

  public String url(String scheme, String host) {
    return scheme + "://" + inUrl(host) + ":" + port;
  }
}
