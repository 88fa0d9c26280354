package rondo.server.drivers.opcua;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.util.validation.CertificateValidationUtil;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.server.platform.pki.Distrust;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.pki.TrustList;
import rondo.server.platform.pki.TrustList.Shelf;
import rondo.server.platform.pki.Validation;
import rondo.server.platform.time.SystemClock;
import rondo.wire.Flaw;

/**
 * Our certificate as a client, and the servers that we trust, in a folder laid out as the server's
 * own. It is read at each connection, so a change needs no restart.
 */
final class ServerTrust {
  private final Path folder;

  ServerTrust(Path folder) {
    this.folder = folder;
  }

  Path certificateFile() {
    return folder.resolve(ServerIdentity.CERTIFICATE);
  }

  /**
   * Made on first use. It names no host that could change, since a DCS would have to trust it anew.
   */
  ServerIdentity identity() throws IOException {
    try {
      synchronized (ServerTrust.class) { // devices may share the folder
        List<String> hosts = Files.exists(certificateFile()) ? List.of() : List.of(hostName());
        return ServerIdentity.in(folder, hosts, now());
      }
    } catch (ConfigException e) {
      throw new IOException("our certificate " + e.getMessage(), e);
    }
  }

  private static String hostName() {
    return Objects.requireNonNullElse(System.getenv("HOSTNAME"), "localhost");
  }

  /** Refuses a server that is not trusted, and keeps its certificate for someone to look at. */
  void require(List<X509Certificate> chain, @Nullable String applicationUri, String host)
      throws IOException {
    var trust = new TrustList(folder);
    X509Certificate certificate = chain.get(0);
    boolean listed = trust.snapshot().trusted().contains(certificate);
    String why;
    try {
      // A plant must not lose its device over a flaw that only the device's maker can mend.
      new Validation(trust.snapshot(), EnumSet.allOf(Flaw.class), now()).ofServer(chain);
      if (applicationUri != null) {
        CertificateValidationUtil.checkApplicationUri(certificate, applicationUri);
      }
      if (!listed) { // an authority vouches for other servers too
        CertificateValidationUtil.checkHostnameOrIpAddress(certificate, host);
      }
      return;
    } catch (Distrust e) {
      if (e.step() == Distrust.Step.REVOCATION) {
        throw new IOException("its certificate is revoked", e);
      }
      why = String.valueOf(e.getMessage());
    } catch (UaException e) {
      why = Statuses.name(e.getStatusCode());
    }
    if (listed) {
      throw new IOException("its certificate is on the trust list, but fails a check: " + why);
    }
    trust.reject(certificate);
    throw new IOException(
        "its certificate is not trusted%s; if it is the right one, move %s to %s"
            .formatted(
                why.equals("it is not trusted") ? "" : " (" + why + ")",
                trust.file(Shelf.REJECTED, certificate),
                trust.folder(Shelf.TRUSTED)));
  }

  private static Instant now() {
    return Instant.ofEpochMilli(new SystemClock().epochMillis());
  }
}
