package rondo.server.api.opcua;

import java.io.IOException;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.CertificateFactory;
import org.eclipse.milo.opcua.stack.core.security.CertificateGroup;
import org.eclipse.milo.opcua.stack.core.security.CertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.DefaultServerCertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.security.MemoryTrustListManager;
import org.eclipse.milo.opcua.stack.core.security.TrustListManager;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.util.validation.ValidationCheck;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.platform.pki.Certificates;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.pki.TrustList;
import rondo.server.services.scada.ScadaServices;

/** The server's certificate and the check of clients' certificates, as Milo wants them. */
final class ClientTrust implements CertificateGroup {
  private static final Logger LOG = LoggerFactory.getLogger(ClientTrust.class);
  private static final NodeId GROUP =
      NodeIds.ServerConfiguration_CertificateGroups_DefaultApplicationGroup;
  private static final NodeId TYPE = NodeIds.RsaSha256ApplicationCertificateType;

  private record Refusal(X509Certificate certificate, String why, boolean unknown) {}

  private final ServerIdentity identity;
  private final Path dataFolder;
  private final TrustList trust;
  private final ScadaServices scada;
  private final BlockingQueue<Refusal> refusals = new ArrayBlockingQueue<>(16);
  private TrustList.Snapshot swept;

  ClientTrust(ServerIdentity identity, Path dataFolder, ScadaServices scada) {
    this.identity = identity;
    this.dataFolder = dataFolder;
    this.scada = scada;
    trust = new TrustList(TrustList.folderIn(dataFolder));
    swept = trust.snapshot();
  }

  /** Milo calls it on its event loop, so files are left to {@link #keepHouse}. */
  private void validate(
      List<X509Certificate> chain, @Nullable String uri, String @Nullable [] hosts)
      throws UaException {
    TrustList.Snapshot now = trust.snapshot();
    var unknown = new MemoryCertificateQuarantine();
    X509Certificate client = chain.get(0);
    try {
      if (now.revokes(chain)) {
        throw new UaException(StatusCodes.Bad_SecurityChecksFailed, "it is revoked");
      }

      new DefaultServerCertificateValidator(
              getTrustListManager(),
              Set.of(ValidationCheck.VALIDITY, ValidationCheck.APPLICATION_URI),
              unknown)
          .validateCertificateChain(chain, uri, hosts);
    } catch (UaException e) {
      refusals.offer(
          new Refusal(
              client,
              String.valueOf(e.getMessage()),
              !unknown.getRejectedCertificates().isEmpty() && !now.trusted().contains(client)));
      throw e;
    }
  }

  /** Files what was refused, and ends the sessions of clients that are no longer trusted. */
  void keepHouse(List<Session> sessions) {
    trust.refresh();
    if (!trust.snapshot().equals(swept)) {
      swept = trust.snapshot();
      sessions.forEach(this::revalidate);
    }
    for (Refusal refusal = refusals.poll(); refusal != null; refusal = refusals.poll()) {
      report(refusal);
    }
  }

  private void revalidate(Session session) {
    List<X509Certificate> chain = session.getSecurityConfiguration().getClientCertificateChain();
    try {
      if (chain != null) {
        validate(chain, null, null);
      }
    } catch (UaException e) {
      session.getServer().getSessionManager().killSession(session.getSessionId(), true);
    }
  }

  private void report(Refusal refusal) {
    String thumbprint = Certificates.thumbprint(refusal.certificate());
    scada.turnAway(
        "OPC UA",
        "certificate %s (%s): %s"
            .formatted(
                thumbprint,
                Certificates.describe(refusal.certificate()),
                refusal.unknown() ? "it is not trusted" : refusal.why()));
    try {
      if (refusal.unknown() && trust.reject(refusal.certificate())) {
        LOG.warn(
            "If that client is yours: {} cert trust {} --data {}",
            System.getProperty("rondo.command", "rondo"),
            thumbprint,
            dataFolder);
      }
    } catch (IOException e) {
      LOG.error("cannot keep the rejected certificate: {}", e.toString());
    }
  }

  @Override
  public CertificateValidator getCertificateValidator() {
    return this::validate;
  }

  @Override
  public TrustListManager getTrustListManager() {
    TrustList.Snapshot now = trust.snapshot();
    var lists = new MemoryTrustListManager();
    lists.setTrustedCertificates(now.trusted());
    lists.setIssuerCertificates(now.issuers());
    return lists;
  }

  @Override
  public NodeId getCertificateGroupId() {
    return GROUP;
  }

  @Override
  public List<NodeId> getSupportedCertificateTypeIds() {
    return List.of(TYPE);
  }

  @Override
  public List<CertificateGroup.Entry> getCertificateEntries() {
    return List.of(
        new CertificateGroup.Entry(GROUP, TYPE, getCertificateChain(TYPE).orElseThrow()));
  }

  @Override
  public Optional<KeyPair> getKeyPair(NodeId type) {
    return Optional.of(identity.keyPair());
  }

  @Override
  public Optional<X509Certificate[]> getCertificateChain(NodeId type) {
    return Optional.of(identity.chain().toArray(X509Certificate[]::new));
  }

  @Override
  public void updateCertificate(NodeId type, KeyPair keys, X509Certificate[] chain) {
    throw new UnsupportedOperationException("clients do not manage the server's certificate");
  }

  @Override
  public CertificateFactory getCertificateFactory() {
    throw new UnsupportedOperationException("clients do not manage the server's certificate");
  }
}
