package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.Security;
import java.security.cert.X509Certificate;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.eclipse.milo.opcua.sdk.server.EndpointConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.sdk.server.ServiceSets;
import org.eclipse.milo.opcua.sdk.server.servicesets.AttributeServiceSet;
import org.eclipse.milo.opcua.sdk.server.servicesets.MonitoredItemServiceSet;
import org.eclipse.milo.opcua.sdk.server.servicesets.SubscriptionServiceSet;
import org.eclipse.milo.opcua.sdk.server.servicesets.ViewServiceSet;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.AccessController;
import org.eclipse.milo.opcua.stack.core.security.DefaultCertificateManager;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.UserTokenType;
import org.eclipse.milo.opcua.stack.core.types.structured.BuildInfo;
import org.eclipse.milo.opcua.stack.core.types.structured.UserTokenPolicy;
import org.eclipse.milo.opcua.stack.transport.server.OpcServerTransportFactory;
import org.eclipse.milo.opcua.stack.transport.server.ServerApplicationContext;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransport;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransportConfig;
import rondo.server.api.Address;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Anonymous;
import rondo.server.runtime.plc.Part;
import rondo.server.runtime.plc.ServerConfig;
import rondo.server.services.scada.ScadaServices;

/** The running OPC UA server. */
public final class OpcUaEndpoint implements Part {
  private static final int WORKERS = 64;
  private static final long HOUSEKEEPING_NS = 200_000_000;
  private static final int CHANNEL_LIFETIME_MS = 3_600_000;
  private static final List<SecurityPolicy> POLICIES =
      List.of(
          SecurityPolicy.Basic256Sha256,
          SecurityPolicy.Aes128_Sha256_RsaOaep,
          SecurityPolicy.Aes256_Sha256_RsaPss);

  // Its own threads: Milo's shared ones also serve the devices that speak OPC UA.
  private final EventLoopGroup network =
      new NioEventLoopGroup(1, new DefaultThreadFactory("opcua-network", true));
  private final ThreadPoolExecutor workers =
      new ThreadPoolExecutor(
          WORKERS,
          WORKERS,
          1,
          TimeUnit.MINUTES,
          new LinkedBlockingQueue<>(),
          new DefaultThreadFactory("opcua-worker", true),
          new ThreadPoolExecutor.DiscardPolicy());
  private final OpcUaServer server;
  private final RondoNamespace namespace;
  private final AgentThread housekeeper;

  /** Starts it, which takes some seconds. */
  public OpcUaEndpoint(
      ScadaServices scada,
      Address address,
      ServerIdentity identity,
      Path dataFolder,
      Clock realTime) {
    Security.addProvider(new BouncyCastleProvider()); // only it has Milo's name for RSA-PSS
    workers.allowCoreThreadTimeOut(true);
    ServerConfig.OpcUa settings = scada.plc().config().opcua();
    Anonymous anonymous = scada.plc().config().anonymousAt(settings);
    var identities = new Identities(scada.logins(), anonymous);
    var trust = new ClientTrust(identity, dataFolder, scada, realTime);
    String version =
        Objects.requireNonNullElse(getClass().getPackage().getImplementationVersion(), "");
    OpcUaServerConfig config =
        OpcUaServerConfig.builder()
            .setApplicationName(LocalizedText.english("Rondo"))
            .setApplicationUri(identity.applicationUri())
            .setProductUri("urn:rondo:product")
            .setBuildInfo(
                new BuildInfo(
                    "urn:rondo:product", "Rondo", "Rondo", version, version, DateTime.NULL_VALUE))
            .setEndpoints(endpoints(settings, address.port(), anonymous, identity.certificate()))
            .setCertificateManager(
                new DefaultCertificateManager(new MemoryCertificateQuarantine(), trust))
            .setIdentityValidator(identities)
            .setLimits(new ServerLimits())
            .setExecutor(workers)
            .build();
    server = new Server(config, profile -> transport(), services(scada, identities), identities);
    Capabilities.declare(server);
    Diagnostics.offer(server, identities);
    namespace =
        new RondoNamespace(
            server, new NodeTree(server, scada, identities), scada, identities, realTime);
    namespace.startup();
    housekeeper =
        AgentThread.every(
            "opcua-housekeeper",
            realTime,
            HOUSEKEEPING_NS,
            () -> {
              identities.keepHouse(server.getSessionManager().getAllSessions());
              trust.keepHouse(server.getSessionManager().getAllSessions());
            });
    if (server.startup().isCompletedExceptionally()) {
      close();
      throw address.unavailable("it was taken while the server started");
    }
  }

  @Override
  public void follow() {
    namespace.follow();
  }

  /** Milo asks for these while it is built, and so before there is a namespace. */
  private ServiceSets services(ScadaServices scada, Identities identities) {
    var backlogs = new Backlogs();
    return new ServiceSets() {
      @Override
      public AttributeServiceSet createAttributeServiceSet(OpcUaServer server) {
        return new HistoryServices(server, () -> namespace, scada, identities);
      }

      @Override
      public ViewServiceSet createViewServiceSet(OpcUaServer server) {
        return new ViewServices(server, () -> namespace.tree, identities);
      }

      @Override
      public MonitoredItemServiceSet createMonitoredItemServiceSet(OpcUaServer server) {
        return new ItemServices(server, () -> namespace, backlogs);
      }

      @Override
      public SubscriptionServiceSet createSubscriptionServiceSet(OpcUaServer server) {
        return new SubscriptionServices(server, backlogs);
      }
    };
  }

  private OpcTcpServerTransport transport() {
    var limit = new ConnectionLimit();
    OpcTcpServerTransportConfig config =
        OpcTcpServerTransportConfig.newBuilder()
            .setEventLoop(network)
            .setExecutor(workers)
            .setMaximumSecureChannelLifetime(uint(CHANNEL_LIFETIME_MS))
            .setChannelPipelineCustomizer(pipeline -> pipeline.addFirst(limit))
            .build();
    return new OpcTcpServerTransport(config) {
      @Override
      public synchronized void bind(ServerApplicationContext application, InetSocketAddress at)
          throws Exception {
        super.bind(
            new RequestLimit(application, server.getSessionManager(), workers.getQueue()), at);
      }
    };
  }

  private static Set<EndpointConfig> endpoints(
      ServerConfig.OpcUa settings, int port, Anonymous anonymous, X509Certificate certificate) {
    var endpoints = new LinkedHashSet<EndpointConfig>();
    for (String host : Address.advertised(settings)) {
      for (ServerConfig.Protection protection : settings.offered()) {
        boolean plain = protection == ServerConfig.Protection.NONE;
        for (SecurityPolicy policy : plain ? List.of(SecurityPolicy.None) : POLICIES) {
          // A password is encrypted for the server even where the messages are not.
          String forPassword = (plain ? SecurityPolicy.Basic256Sha256 : policy).getUri();
          EndpointConfig.Builder endpoint =
              EndpointConfig.newBuilder()
                  .setBindAddress(settings.bind())
                  .setBindPort(port)
                  .setHostname(Address.inUrl(host))
                  .setCertificate(certificate)
                  .setSecurityPolicy(policy)
                  .setSecurityMode(mode(protection));
          if (anonymous != Anonymous.NONE) {
            endpoint.addTokenPolicy(OpcUaServerConfig.USER_TOKEN_POLICY_ANONYMOUS);
          }
          endpoints.add(
              endpoint
                  .addTokenPolicy(
                      new UserTokenPolicy(
                          "username-" + policy, UserTokenType.UserName, null, null, forPassword))
                  .build());
        }
      }
    }
    return endpoints;
  }

  private static MessageSecurityMode mode(ServerConfig.Protection protection) {
    return switch (protection) {
      case NONE -> MessageSecurityMode.None;
      case SIGN -> MessageSecurityMode.Sign;
      case SIGN_AND_ENCRYPT -> MessageSecurityMode.SignAndEncrypt;
    };
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // its thread is a daemon
  public void close() {
    housekeeper.close();
    server.shutdown().completeOnTimeout(server, 2, TimeUnit.SECONDS).join();
    namespace.shutdown();
    network.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    workers.shutdown();
  }

  /** Milo logs under this class's name, which {@code simplelogger.properties} holds to warnings. */
  private static final class Server extends OpcUaServer {
    private final CommandAccess access;

    Server(
        OpcUaServerConfig config,
        OpcServerTransportFactory transport,
        ServiceSets services,
        Identities identities) {
      super(config, transport, services);
      access = new CommandAccess(this, identities);
    }

    @Override
    public AccessController getAccessController() {
      return access;
    }
  }
}
