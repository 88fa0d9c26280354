package rondo.sim;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.eclipse.milo.opcua.sdk.server.EndpointConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfigLimits;
import org.eclipse.milo.opcua.sdk.server.identity.AnonymousIdentityValidator;
import org.eclipse.milo.opcua.stack.core.security.DefaultCertificateManager;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransport;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransportConfig;
import rondo.config.ConfigException;

/** The OPC UA server. Like Modbus, it has no users or encryption. It takes seconds to start. */
final class OpcUaListener implements AutoCloseable {
  /** Each dropped link leaves a session to time out, and lock-step can drop many in that time. */
  private static final int MAX_SESSIONS = 10_000;

  private final OpcUaServer server;
  private final PlantNamespace namespace;
  private final String url;

  /** Port 0 takes any free one. */
  OpcUaListener(PlantSetup setup, String bind, int port) {
    EndpointConfig endpoint =
        EndpointConfig.newBuilder()
            .setBindAddress(bind)
            .setBindPort(freePort(bind, port))
            .setHostname(bind.contains(":") ? "[" + bind + "]" : bind)
            .addTokenPolicy(OpcUaServerConfig.USER_TOKEN_POLICY_ANONYMOUS)
            .build();
    url = endpoint.getEndpointUrl();
    OpcUaServerConfig config =
        OpcUaServerConfig.builder()
            .setApplicationName(LocalizedText.english("Rondo plant simulator"))
            .setApplicationUri("urn:rondo:plant-sim")
            .setProductUri("urn:rondo:product")
            .setEndpoints(Set.of(endpoint))
            .setCertificateManager(new DefaultCertificateManager(new MemoryCertificateQuarantine()))
            .setIdentityValidator(AnonymousIdentityValidator.INSTANCE)
            .setLimits(
                new OpcUaServerConfigLimits() {
                  @Override
                  public UInteger getMaxSessions() {
                    return UInteger.valueOf(MAX_SESSIONS);
                  }
                })
            .build();
    NetworkFaults network = setup.simulation().network();
    OpcTcpServerTransportConfig transport =
        OpcTcpServerTransportConfig.newBuilder()
            .setChannelPipelineCustomizer(pipeline -> pipeline.addFirst(network.newEnd()))
            .build();
    server = new OpcUaServer(config, profile -> new OpcTcpServerTransport(transport));
    namespace = new PlantNamespace(server, setup.nodes(), setup.simulation());
    namespace.startup();
    if (server.startup().isCompletedExceptionally()) {
      close();
      throw unavailable(bind, endpoint.getBindPort(), "it was taken while the server started");
    }
  }

  /** Milo must know its port before it binds. */
  private static int freePort(String bind, int port) {
    try (var probe = new ServerSocket()) {
      probe.bind(new InetSocketAddress(bind, port));
      return probe.getLocalPort();
    } catch (IOException e) {
      throw unavailable(bind, port, String.valueOf(e.getMessage()));
    }
  }

  private static ConfigException unavailable(String bind, int port, String why) {
    return new ConfigException(
        "OPC UA port " + port,
        "cannot listen on %s (%s); stop whatever uses the port, or move it with --opcua-port"
            .formatted(bind, why));
  }

  String url() {
    return url;
  }

  @Override
  public void close() {
    server.shutdown().completeOnTimeout(server, 2, TimeUnit.SECONDS).join();
    namespace.shutdown();
  }
}
