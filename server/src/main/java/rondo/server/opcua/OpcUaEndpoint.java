package rondo.server.opcua;

import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.server.EndpointConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.sdk.server.identity.AnonymousIdentityValidator;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.AccessController;
import org.eclipse.milo.opcua.stack.core.security.DefaultCertificateManager;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.structured.BuildInfo;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransport;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransportConfig;
import rondo.server.plc.Address;
import rondo.server.plc.Plc;
import rondo.server.security.Anonymous;
import rondo.server.time.Clock;

/** The running OPC UA server. */
public final class OpcUaEndpoint implements AutoCloseable {
  private final Address address;
  private final OpcUaServer server;
  private final RondoNamespace namespace;

  /** Starts it, which takes some seconds. */
  public OpcUaEndpoint(Plc plc, Address address, Clock realTime) {
    this.address = address;
    String version =
        Objects.requireNonNullElse(getClass().getPackage().getImplementationVersion(), "");
    OpcUaServerConfig config =
        OpcUaServerConfig.builder()
            .setApplicationName(LocalizedText.english("Rondo"))
            .setApplicationUri("urn:rondo:server")
            .setProductUri("urn:rondo:product")
            .setBuildInfo(
                new BuildInfo(
                    "urn:rondo:product", "Rondo", "Rondo", version, version, DateTime.NULL_VALUE))
            .setEndpoints(
                Stream.of(address.urlHost(), "localhost")
                    .map(this::endpoint)
                    .collect(Collectors.toSet()))
            .setCertificateManager(new DefaultCertificateManager(new MemoryCertificateQuarantine()))
            .setIdentityValidator(AnonymousIdentityValidator.INSTANCE)
            .build();
    server =
        new OpcUaServer(
            config,
            profile ->
                new OpcTcpServerTransport(OpcTcpServerTransportConfig.newBuilder().build())) {
          private final AccessController access = new CommandAccess(this);

          @Override
          public AccessController getAccessController() {
            return access;
          }
        };
    Anonymous anonymous = plc.config().anonymousAt(plc.config().opcua());
    namespace =
        new RondoNamespace(
            server,
            plc,
            session ->
                anonymous.caller("OPC UA from " + session.getClientAddress().getHostAddress()),
            realTime);
    namespace.startup();
    if (server.startup().isCompletedExceptionally()) {
      close();
      throw address.unavailable("it was taken while the server started");
    }
  }

  private EndpointConfig endpoint(String host) {
    return EndpointConfig.newBuilder()
        .setBindAddress(address.bind())
        .setBindPort(address.port())
        .setHostname(host)
        .addTokenPolicy(OpcUaServerConfig.USER_TOKEN_POLICY_ANONYMOUS)
        .build();
  }

  @Override
  public void close() {
    server.shutdown().completeOnTimeout(server, 2, TimeUnit.SECONDS).join();
    namespace.shutdown();
  }
}
