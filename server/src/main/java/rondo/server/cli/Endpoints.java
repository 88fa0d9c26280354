package rondo.server.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashSet;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.opcua.OpcUaEndpoint;
import rondo.server.plc.Address;
import rondo.server.plc.Plc;
import rondo.server.plc.ServerConfig;
import rondo.server.scada.Scada;
import rondo.server.security.Anonymous;
import rondo.server.security.ServerIdentity;
import rondo.server.time.Clock;
import rondo.server.web.Simulated;
import rondo.server.web.WebEndpoint;

/**
 * The server's own ports. They are tried before anything starts, so that a refusal comes before a
 * write.
 */
record Endpoints(Address opcUa, Address web) {
  private static final Logger LOG = LoggerFactory.getLogger(Endpoints.class);

  static Endpoints verify(ServerConfig config) {
    var endpoints =
        new Endpoints(
            new Address("OPC UA", "--opcua-port", config.opcua().bind(), config.opcua().port())
                .verified(),
            new Address("HTTP", "--http-port", config.web().bind(), config.web().port())
                .verified());
    if (endpoints.web.port() == endpoints.opcUa.port()) {
      throw endpoints.web.unavailable("OPC UA has the same port");
    }
    return endpoints;
  }

  /** The servers, with all that they need, but not yet listening. */
  interface Ready {
    /** Starts both servers, and prints their URLs once they answer. */
    void open(PrintWriter out, @Nullable Simulated simulated);
  }

  /**
   * Reads the certificates and users, and starts alarms, history and audit. Call it before any loop
   * runs, once every other store is open.
   */
  Ready prepare(Plc plc, Path directory, Clock realTime, Lifetime lifetime) {
    Path data = lifetime.data().path();
    ServerConfig.OpcUa opcUaKeys = plc.config().opcua();
    ServerConfig.Web webKeys = plc.config().web();
    var hosts = new LinkedHashSet<>(opcUaKeys.advertised());
    hosts.addAll(webKeys.advertised());
    ServerIdentity own =
        ServerIdentity.of(data, hosts, Instant.ofEpochMilli(realTime.epochMillis()));
    ServerIdentity tls = webKeys.usesTls() ? tlsIdentity(webKeys, directory, own) : null;
    Scada scada = lifetime.own(new Scada(plc, data, realTime));
    if (!scada.hasUsers() && plc.config().anonymousAt(opcUaKeys) == Anonymous.NONE) {
      LOG.warn("Nobody can log in yet: {} user add NAME engineer --data {}", Main.COMMAND, data);
    }
    return (out, simulated) -> {
      lifetime.own(new WebEndpoint(scada, web, tls, simulated, realTime));
      lifetime.own(new OpcUaEndpoint(scada, opcUa, own, data, realTime));
      String site = web.url(tls == null ? "http" : "https", webKeys.advertised().get(0));
      out.println("Page     " + site + "/");
      out.println("OPC UA   " + opcUa.url("opc.tcp", opcUaKeys.advertised().get(0)));
      out.println("Health   " + site + "/health");
      out.println("Metrics  " + site + "/metrics");
      out.flush();
    };
  }

  private static ServerIdentity tlsIdentity(
      ServerConfig.Web keys, Path directory, ServerIdentity own) {
    String certificate = keys.certificate();
    String key = keys.key();
    return certificate == null || key == null
        ? own
        : ServerIdentity.read(directory.resolve(certificate), directory.resolve(key));
  }
}
