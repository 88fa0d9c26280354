package rondo.server.field.opcua;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Period;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.DefaultClientCertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.FileBasedTrustListManager;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.util.CertificateUtil;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateBuilder;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateGenerator;
import org.eclipse.milo.opcua.stack.core.util.validation.ValidationCheck;
import org.jspecify.annotations.Nullable;

/**
 * A folder with the client's own certificate and the servers' that it trusts. It is read at each
 * connection, so a change needs no restart.
 */
final class Pki {
  static final String APPLICATION_URI = "urn:rondo:client";

  private static final int KEY_BITS = 2048;
  private static final int MAX_REJECTED = 100;

  /** The client's own certificate. */
  record Identity(X509Certificate certificate, KeyPair keys) {}

  private final Path folder;

  Pki(Path folder) {
    this.folder = folder;
  }

  Path certificateFile() {
    return folder.resolve("own/client.der");
  }

  /** Makes a self-signed certificate if there is none. */
  Identity identity() throws IOException {
    Path keyFile = folder.resolve("own/client-key.der");
    try {
      synchronized (Pki.class) { // devices may share the folder
        if (!Files.exists(certificateFile())) {
          create(keyFile);
        }
      }
      X509Certificate certificate =
          CertificateUtil.decodeCertificate(Files.readAllBytes(certificateFile()));
      var key = new PKCS8EncodedKeySpec(Files.readAllBytes(keyFile));
      return new Identity(
          certificate,
          new KeyPair(
              certificate.getPublicKey(), KeyFactory.getInstance("RSA").generatePrivate(key)));
    } catch (Exception e) {
      throw new IOException(
          "cannot use our certificate and key in " + keyFile.getParent() + ": " + e, e);
    }
  }

  private void create(Path keyFile) throws Exception {
    KeyPair keys = SelfSignedCertificateGenerator.generateRsaKeyPair(KEY_BITS);
    X509Certificate certificate =
        new SelfSignedCertificateBuilder(keys)
            .setCommonName("Rondo client")
            .setOrganization("Rondo")
            .setApplicationUri(APPLICATION_URI)
            .addDnsName(Objects.requireNonNullElse(System.getenv("HOSTNAME"), "localhost"))
            .setValidityPeriod(Period.ofYears(20))
            .build();
    putPrivately(keyFile, keys.getPrivate().getEncoded());
    putPrivately(certificateFile(), certificate.getEncoded());
  }

  /** A temporary file is its owner's alone, and the move leaves no half of one behind. */
  private void putPrivately(Path file, byte[] content) throws IOException {
    Path draft = Files.createTempFile(Files.createDirectories(folder.resolve("own")), "", ".new");
    Files.move(Files.write(draft, content), file, StandardCopyOption.ATOMIC_MOVE);
  }

  /** Refuses a server that is not trusted, and keeps its certificate for someone to look at. */
  void requireTrusted(List<X509Certificate> chain, @Nullable String applicationUri, String host)
      throws IOException {
    X509Certificate certificate = chain.get(0);
    boolean listed = false;
    try (var trusted = trustList()) {
      listed = trusted.getTrustedCertificates().contains(certificate);
      var checks =
          EnumSet.of(
              ValidationCheck.VALIDITY,
              ValidationCheck.REVOCATION,
              ValidationCheck.APPLICATION_URI);
      if (!listed) {
        checks.add(ValidationCheck.HOSTNAME); // an authority vouches for other servers too
      }
      new DefaultClientCertificateValidator(trusted, checks, new MemoryCertificateQuarantine())
          .validateCertificateChain(chain, applicationUri, listed ? null : new String[] {host});
    } catch (UaException e) {
      String why = Statuses.name(e.getStatusCode());
      throw new IOException(
          listed
              ? "its certificate is on the trust list, but fails a check: " + why
              : "its certificate is not trusted (%s); if it is the right one, move %s to %s"
                  .formatted(why, reject(certificate), folder.resolve("trusted/certs")),
          e);
    }
  }

  private FileBasedTrustListManager trustList() throws IOException {
    try {
      return FileBasedTrustListManager.createAndInitialize(folder);
    } catch (IOException e) {
      throw new IOException("cannot use the trust list in " + folder + ": " + e, e);
    }
  }

  private Path reject(X509Certificate certificate) throws IOException {
    Path rejected = Files.createDirectories(folder.resolve("rejected"));
    try (Stream<Path> earlier = Files.list(rejected)) {
      String thumbprint =
          HexFormat.of().formatHex(CertificateUtil.thumbprint(certificate).bytesOrEmpty());
      Path file = rejected.resolve(thumbprint + ".der");
      if (!Files.exists(file) && earlier.count() >= MAX_REJECTED) {
        throw new IOException("its certificate is not trusted, and " + rejected + " is full");
      }
      return Files.write(file, certificate.getEncoded());
    } catch (UaException | GeneralSecurityException e) {
      throw new IOException("its certificate is damaged", e);
    }
  }
}
