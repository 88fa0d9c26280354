package rondo.server.drivers.opcua;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.Security;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.eclipse.milo.opcua.sdk.client.DiscoveryClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfig;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfigBuilder;
import org.eclipse.milo.opcua.sdk.client.OpcUaSession;
import org.eclipse.milo.opcua.sdk.client.identity.UsernameProvider;
import org.eclipse.milo.opcua.stack.core.Stack;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.CertificateValidator;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.UserTokenType;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.UserTokenPolicy;
import org.eclipse.milo.opcua.stack.core.util.CertificateUtil;
import org.eclipse.milo.opcua.stack.core.util.EndpointUtil;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.config.TextFiles;
import rondo.server.platform.pki.ServerIdentity;

/** Opens a session with exactly the security that the file asks for, and never with less. */
final class Connector {
  /** Short, because a session whose cable was pulled holds one of a PLC's few places until then. */
  private static final long MIN_SESSION_MS = 15_000;

  private static final int MAX_PASSWORD_BYTES = 4096;

  private final Settings settings;
  private final Path directory;
  private final Duration timeout;
  private final ServerTrust pki;

  /** The last session that was made. No connection is opened again unless that one was reset. */
  private volatile @Nullable OpcUaSession last;

  Connector(Settings settings, Path directory, Duration timeout) {
    this.settings = settings;
    this.directory = directory;
    this.timeout = timeout;
    pki = new ServerTrust(directory.resolve(settings.pki()));
  }

  Link open() throws IOException {
    var address = new InetSocketAddress(settings.host(), settings.port());
    if (address.isUnresolved()) {
      throw new IOException("unknown host");
    }
    OpcUaClientConfig config = configure(choose(discover(address)));
    var transport = new SingleUseTransport(address, settings.connectTimeout());
    var client = new OpcUaClient(config, transport);
    OpcUaSession orphan = last;
    if (orphan != null) {
      transport.first = () -> Orphan.close(orphan, client, transport);
    }
    try {
      Link.await(client.connectAsync(), settings.connectTimeout());
      OpcUaSession session = Link.await(client.getSessionAsync(), settings.connectTimeout());
      last = session;
      return new Link(client, transport, session.getAuthenticationToken(), timeout, settings);
    } catch (IOException e) {
      Link.abandon(client, transport);
      boolean secured = settings.policy() != Settings.Policy.NONE;
      String why = String.valueOf(e.getMessage());
      throw secured && why.matches("Bad_(Security|Certificate).*|.*(closed|reset).*")
          ? new IOException(why + "; does the server trust " + pki.certificateFile() + "?", e)
          : e;
    }
  }

  private List<EndpointDescription> discover(InetSocketAddress address) throws IOException {
    String profile = Stack.TCP_UASC_UABINARY_TRANSPORT_URI;
    var transport = new SingleUseTransport(address, settings.connectTimeout());
    var client =
        new DiscoveryClient(
            new EndpointDescription(
                settings.url(),
                null,
                null,
                MessageSecurityMode.None,
                Settings.Policy.NONE.uri,
                null,
                profile,
                UByte.MIN),
            transport);
    try {
      Link.await(client.connectAsync(), settings.connectTimeout());
      var asked = client.getEndpoints(settings.url(), new String[0], new String[] {profile});
      var endpoints = Link.await(asked, settings.connectTimeout()).getEndpoints();
      Link.await(client.disconnectAsync(), timeout);
      return Lists.ofNullable(endpoints);
    } finally {
      transport.reset();
    }
  }

  private EndpointDescription choose(List<EndpointDescription> offered) throws IOException {
    List<EndpointDescription> matching =
        offered.stream()
            .filter(endpoint -> settings.policy().uri.equals(endpoint.getSecurityPolicyUri()))
            .filter(endpoint -> endpoint.getSecurityMode() == settings.mode())
            .toList();
    if (matching.isEmpty()) {
      throw new IOException(
          "it does not offer security_policy %s; it offers %s"
              .formatted(
                  words(settings.policy().uri, settings.mode()),
                  offered.stream()
                      .map(one -> words(one.getSecurityPolicyUri(), one.getSecurityMode()))
                      .distinct()
                      .collect(joining(", "))));
    }
    for (EndpointDescription endpoint : matching) {
      if (!logins(endpoint).isEmpty()) {
        // A server behind NAT, or with a name that only it knows, advertises an address of no use.
        return EndpointUtil.updateUrl(endpoint, settings.host(), settings.port());
      }
    }
    throw new IOException(
        settings.user() == null
            ? "it takes no anonymous client; give user, and password_env or password_file"
            : "it takes no password that is encrypted; choose another security_policy");
  }

  private static String words(@Nullable String policyUri, MessageSecurityMode mode) {
    String policy = String.valueOf(policyUri).replaceFirst(".*#", "").replace('_', '-');
    return policy.toLowerCase(Locale.ROOT)
        + (mode == MessageSecurityMode.Sign ? " (security_mode sign)" : "");
  }

  /** The endpoint's ways to log in that suit us: none of them shows a password on the wire. */
  private List<UserTokenPolicy> logins(EndpointDescription endpoint) {
    return Lists.ofNullable(endpoint.getUserIdentityTokens()).stream()
        .filter(
            login ->
                settings.user() == null
                    ? login.getTokenType() == UserTokenType.Anonymous
                    : login.getTokenType() == UserTokenType.UserName && hidesPassword(login))
        .toList();
  }

  private boolean hidesPassword(UserTokenPolicy login) {
    String own = login.getSecurityPolicyUri();
    String policy = own == null || own.isEmpty() ? settings.policy().uri : own;
    return settings.mode() == MessageSecurityMode.SignAndEncrypt
        || !policy.equals(Settings.Policy.NONE.uri);
  }

  private OpcUaClientConfig configure(EndpointDescription endpoint) throws IOException {
    long patienceMs = Math.max(timeout.toMillis(), settings.connectTimeout().toMillis());
    OpcUaClientConfigBuilder config =
        OpcUaClientConfig.builder()
            .setEndpoint(endpoint)
            .setDiscoveryEndpoints(List.of(endpoint))
            .setApplicationName(LocalizedText.english("Rondo"))
            .setApplicationUri("urn:rondo:client")
            .setProductUri("urn:rondo:product")
            .setSessionName(() -> "Rondo")
            .setRequestTimeout(UInteger.valueOf(patienceMs))
            .setKeepAliveTimeout(UInteger.valueOf(patienceMs))
            .setSessionTimeout(UInteger.valueOf(Math.max(MIN_SESSION_MS, 3 * timeout.toMillis())));
    String user = settings.user();
    if (settings.policy() == Settings.Policy.NONE && user == null) {
      return config.build();
    }
    if (Security.getProvider(BouncyCastleProvider.PROVIDER_NAME) == null) {
      Security.addProvider(new BouncyCastleProvider()); // the JDK has no RSA-PSS by Milo's name
    }
    if (settings.policy() != Settings.Policy.NONE) {
      ServerIdentity own = pki.identity();
      config
          .setApplicationUri(own.applicationUri())
          .setCertificate(own.certificate())
          .setCertificateChain(own.chain().toArray(X509Certificate[]::new))
          .setKeyPair(own.keyPair());
    }
    CertificateValidator trust = trust(endpoint);
    if (user != null) {
      UserTokenPolicy login = logins(endpoint).get(0);
      config.setIdentityProvider(new UsernameProvider(user, password(), trust, all -> login));
    }
    return config.setCertificateValidator(trust).build();
  }

  /** Checks the endpoint's certificate, and gives a validator that lets only that one pass. */
  private CertificateValidator trust(EndpointDescription endpoint) throws IOException {
    List<X509Certificate> chain;
    try {
      chain = CertificateUtil.decodeCertificates(endpoint.getServerCertificate().bytesOrEmpty());
    } catch (UaException e) {
      throw new IOException("its certificate is damaged", e);
    }
    if (chain.isEmpty()) {
      throw new IOException("it shows no certificate");
    }
    pki.require(chain, endpoint.getServer().getApplicationUri(), settings.host());
    return (shown, uri, hosts) -> {
      if (!shown.get(0).equals(chain.get(0))) {
        throw new UaException(StatusCodes.Bad_CertificateUntrusted);
      }
    };
  }

  /** Read at each connection, so that it can be changed, and kept in no record. */
  private String password() throws IOException {
    String file = settings.passwordFile();
    if (file != null) {
      try {
        return TextFiles.read(directory.resolve(file), MAX_PASSWORD_BYTES)
            .replaceFirst("\\R+\\z", "");
      } catch (ConfigException e) {
        throw new IOException("password_file " + e.getMessage(), e);
      }
    }
    String password = System.getenv(requireNonNull(settings.passwordEnv()));
    if (password == null) {
      // Not named, in case a password was written there by mistake.
      throw new IOException("the variable that password_env names is not set");
    }
    return password;
  }
}
