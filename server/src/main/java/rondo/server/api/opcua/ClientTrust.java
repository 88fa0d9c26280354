package rondo.server.api.opcua;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.CertificateFactory;
import org.eclipse.milo.opcua.stack.core.security.CertificateGroup;
import org.eclipse.milo.opcua.stack.core.security.CertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.MemoryTrustListManager;
import org.eclipse.milo.opcua.stack.core.security.TrustListManager;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.util.validation.CertificateValidationUtil;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.platform.pki.Certificates;
import rondo.server.platform.pki.Distrust;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.pki.TrustList;
import rondo.server.platform.pki.Validation;
import rondo.server.platform.time.Clock;
import rondo.server.services.scada.ScadaServices;

/** The server's certificate and the check of clients' certificates, as Milo wants them. */
final class ClientTrust implements CertificateGroup {
  private static final Logger LOG = LoggerFactory.getLogger(ClientTrust.class);
  private static final NodeId GROUP =
      NodeIds.ServerConfiguration_CertificateGroups_DefaultApplicationGroup;
  private static final NodeId TYPE = NodeIds.RsaSha256ApplicationCertificateType;

  private static final long WARN_EVERY_NS = 60_000_000_000L;

  private record Refusal(X509Certificate certificate, String why, boolean unknown) {}

  private final ServerIdentity identity;
  private final Path dataFolder;
  private final TrustList trust;
  private final ScadaServices scada;
  private final BlockingQueue<Refusal> refusals = new ArrayBlockingQueue<>(16);
  private final Clock realTime;
  private TrustList.Snapshot swept;
  private List<String> warned = List.of();
  private long nextWarningNs;

  ClientTrust(ServerIdentity identity, Path dataFolder, ScadaServices scada, Clock realTime) {
    this.identity = identity;
    this.dataFolder = dataFolder;
    this.scada = scada;
    this.realTime = realTime;
    trust = new TrustList(TrustList.folderIn(dataFolder));
    swept = trust.snapshot();
    warn();
  }

  private Validation validation() {
    return new Validation(
        trust.snapshot(),
        scada.plc().config().opcua().tolerate(),
        Instant.ofEpochMilli(realTime.epochMillis()));
  }

  /** Logs each warning once, when it begins to hold. */
  private void warn() {
    List<String> warnings = validation().warnings();
    warnings.stream().filter(one -> !warned.contains(one)).forEach(one -> LOG.warn("{}", one));
    warned = warnings;
    nextWarningNs = realTime.nowNs() + WARN_EVERY_NS;
  }

  /** Milo calls it on its event loop, so files are left to {@link #keepHouse}. */
  private void validate(
      List<X509Certificate> chain, @Nullable String uri, String @Nullable [] hosts)
      throws UaException {
    X509Certificate client = chain.get(0);
    try {
      validation().ofClient(chain);
    } catch (Distrust e) {
      boolean unknown =
          e.step() == Distrust.Step.TRUST && !trust.snapshot().trusted().contains(client);
      refusals.offer(new Refusal(client, String.valueOf(e.getMessage()), unknown));
      throw new UaException(status(e.step()));
    }
    try {
      if (uri != null) {
        CertificateValidationUtil.checkApplicationUri(client, uri);
      }
    } catch (UaException e) {
      refusals.offer(new Refusal(client, "its client gave another application URI", false));
      throw e;
    }
  }

  /** A stranger is told no more than Part 4, 6.1.3 allows. */
  private static long status(Distrust.Step step) {
    return switch (step) {
      case VALIDITY -> StatusCodes.Bad_CertificateTimeInvalid;
      case ISSUER_VALIDITY -> StatusCodes.Bad_CertificateIssuerTimeInvalid;
      case USAGE -> StatusCodes.Bad_CertificateUseNotAllowed;
      case ISSUER_USAGE -> StatusCodes.Bad_CertificateIssuerUseNotAllowed;
      case TRUST, POLICY, REVOCATION_LIST, REVOCATION -> StatusCodes.Bad_SecurityChecksFailed;
    };
  }

  /** Files what was refused, and ends the sessions of clients that are no longer trusted. */
  void keepHouse(List<Session> sessions) {
    trust.refresh();
    if (!trust.snapshot().equals(swept)) {
      swept = trust.snapshot();
      sessions.forEach(this::revalidate);
      warn();
    } else if (realTime.nowNs() >= nextWarningNs) {
      warn();
    }
    for (Refusal refusal = refusals.poll(); refusal != null; refusal = refusals.poll()) {
      report(refusal);
    }
  }

  private void revalidate(Session session) {
    List<X509Certificate> chain = session.getSecurityConfiguration().getClientCertificateChain();
    try {
      if (chain != null) {
        validation().ofClient(chain);
      }
    } catch (Distrust e) {
      // A list that is half copied must not cut a control room off.
      if (e.step() != Distrust.Step.REVOCATION_LIST) {
        refusals.offer(
            new Refusal(
                requireNonNull(chain).get(0), e.getMessage() + ", so its session is ended", false));
        session.getServer().getSessionManager().killSession(session.getSessionId(), true);
      }
    }
  }

  private void report(Refusal refusal) {
    String thumbprint = Certificates.thumbprint(refusal.certificate());
    scada.turnAway(
        "OPC UA",
        "certificate %s (%s): %s"
            .formatted(thumbprint, Certificates.describe(refusal.certificate()), refusal.why()));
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
