package rondo.server.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import rondo.server.opcua.OpcUaEndpoint;
import rondo.server.plc.Address;
import rondo.server.plc.Plc;
import rondo.server.plc.ServerConfig;
import rondo.server.scada.Scada;
import rondo.server.time.Clock;
import rondo.server.web.WebEndpoint;

/**
 * The server's own ports. They are tried before anything starts, so that a refusal comes before a
 * write.
 */
record Endpoints(Address opcUa, Address web) {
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

  void open(Plc plc, Clock realTime, Lifetime lifetime, PrintWriter out) {
    prepare(plc, Path.of(""), realTime, lifetime).open(out);
  }

  /** The servers, with all that they need, but not yet listening. */
  interface Ready {
    /** Starts both servers, and prints their URLs once they answer. */
    void open(PrintWriter out);
  }

  /** Starts alarms, history and audit. Call it before any loop runs, once every store is open. */
  Ready prepare(Plc plc, Path directory, Clock realTime, Lifetime lifetime) {
    lifetime.own(new Scada(plc, lifetime.data().path(), realTime));
    return out -> {
      lifetime.own(new WebEndpoint(plc, web, realTime));
      lifetime.own(new OpcUaEndpoint(plc, opcUa, realTime));
      out.println("OPC UA   " + opcUa.url("opc.tcp"));
      out.println("Health   " + web.url("http") + "/health");
      out.println("Metrics  " + web.url("http") + "/metrics");
      out.flush();
    };
  }
}
