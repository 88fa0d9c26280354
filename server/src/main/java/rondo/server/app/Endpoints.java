package rondo.server.app;

import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rondo.server.api.Address;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.plc.ServerConfig;

/** The server's own ports, and the certificates by which it is known at them. */
final class Endpoints {
  private final ServerConfig config;
  final Address opcUa;
  final Address web;

  /** Tries the ports, so that a refusal can come before anything is written to the plant. */
  Endpoints(ServerConfig config) {
    this.config = config;
    opcUa =
        new Address("OPC UA", "--opcua-port", config.opcua().bind(), config.opcua().port())
            .verified();
    web = new Address("HTTP", "--http-port", config.web().bind(), config.web().port()).verified();
    if (web.port() == opcUa.port()) {
      throw web.unavailable("OPC UA has the same port");
    }
  }

  /** Reads the server's own certificate, or makes it. */
  ServerIdentity identity(Path data, Clock realTime) {
    var hosts = new LinkedHashSet<>(Address.advertised(config.opcua()));
    hosts.addAll(Address.advertised(config.web()));
    return ServerIdentity.of(data, hosts, Instant.ofEpochMilli(realTime.epochMillis()));
  }

  /** What the HTTP server shows for TLS; null if it has none. */
  @Nullable ServerIdentity tlsIdentity(Path directory, ServerIdentity own) {
    String certificate = config.web().certificate();
    String key = config.web().key();
    if (certificate != null && key != null) {
      return ServerIdentity.read(directory.resolve(certificate), directory.resolve(key));
    }
    return config.web().usesTls() ? own : null;
  }

  /** A line for each thing that clients can reach. */
  List<String> urls() {
    String site =
        web.url(config.web().usesTls() ? "https" : "http", Address.advertised(config.web()).get(0));
    return List.of(
        "Page     " + site + "/",
        "OPC UA   " + opcUa.url("opc.tcp", Address.advertised(config.opcua()).get(0)),
        "Health   " + site + "/health",
        "Metrics  " + site + "/metrics");
  }
}
