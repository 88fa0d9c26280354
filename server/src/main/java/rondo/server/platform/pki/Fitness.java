package rondo.server.platform.pki;

import static java.util.Objects.requireNonNullElse;

import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.bouncycastle.asn1.x509.GeneralName;

/**
 * What can be said of one certificate by itself (Part 6, 6.2). Each gives a fault, if it has it.
 */
final class Fitness {
  private static final String KEY_USAGE = "2.5.29.15";
  private static final String EXTENDED_KEY_USAGE = "2.5.29.37";
  private static final String ANY_PURPOSE = "2.5.29.37.0";
  private static final int KEY_ENCIPHERMENT = 2;
  private static final int DATA_ENCIPHERMENT = 3;
  private static final int KEY_CERT_SIGN = 5;
  static final int CRL_SIGN = 6;

  private Fitness() {}

  /** All three policies ask for SHA-256 and 2,048 to 4,096 bits. An authority may do better. */
  static Optional<String> weakness(X509Certificate certificate, boolean authority) {
    PublicKey key = certificate.getPublicKey();
    int bits = key instanceof RSAPublicKey rsa ? rsa.getModulus().bitLength() : 0;
    if (bits == 0 && !authority) {
      return Optional.of("has no RSA key");
    }
    if (bits != 0 && (bits < 2048 || (bits > 4096 && !authority))) {
      return Optional.of("has a key of " + bits + " bits, where 2048 to 4096 are allowed");
    }
    String signature = certificate.getSigAlgName();
    return signature.matches("(?i)(MD\\d|SHA-?1|SHA-?224)with.*")
        ? Optional.of("is signed with " + signature + ", where SHA-256 is the least allowed")
        : Optional.empty();
  }

  static Optional<String> untimeliness(X509Certificate certificate, Instant now) {
    Instant from = certificate.getNotBefore().toInstant();
    Instant until = certificate.getNotAfter().toInstant();
    return now.isBefore(from)
        ? Optional.of("is not valid until " + from)
        : now.isAfter(until) ? Optional.of("expired at " + until) : Optional.empty();
  }

  /** An application signs and encrypts, as a client or as a server. */
  static Optional<String> misuse(
      X509Certificate certificate, String purpose, boolean onlyIfCritical) {
    Set<String> critical = requireNonNullElse(certificate.getCriticalExtensionOIDs(), Set.of());
    if ((!onlyIfCritical || critical.contains(KEY_USAGE))
        && !IntStream.rangeClosed(0, DATA_ENCIPHERMENT).allMatch(use -> allows(certificate, use))) {
      return Optional.of(
          "lacks one of the key usages digitalSignature, nonRepudiation, keyEncipherment and dataEncipherment");
    }
    try {
      List<String> purposes = certificate.getExtendedKeyUsage();
      boolean fits =
          purposes == null || purposes.contains(purpose) || purposes.contains(ANY_PURPOSE);
      return fits || (onlyIfCritical && !critical.contains(EXTENDED_KEY_USAGE))
          ? Optional.empty()
          : Optional.of("has an extended key usage for another purpose");
    } catch (CertificateParsingException e) {
      return Optional.of("has an extended key usage that cannot be read");
    }
  }

  /** Many clients make themselves a certificate that says it is an authority's. */
  static boolean isAuthority(X509Certificate certificate) {
    boolean ofApplication =
        !Certificates.names(certificate, GeneralName.uniformResourceIdentifier).isEmpty()
            && (allows(certificate, KEY_ENCIPHERMENT) || allows(certificate, DATA_ENCIPHERMENT));
    return certificate.getBasicConstraints() >= 0
        && allows(certificate, KEY_CERT_SIGN)
        && !ofApplication;
  }

  /** One that names no usage is not restricted (RFC 5280, 4.2.1.3). */
  static boolean allows(X509Certificate certificate, int usage) {
    boolean[] usages = certificate.getKeyUsage();
    return usages == null || usages[usage];
  }

  static boolean isIssuedBy(X509Certificate certificate, X509Certificate issuer) {
    try {
      if (certificate.getIssuerX500Principal().equals(issuer.getSubjectX500Principal())) {
        certificate.verify(issuer.getPublicKey());
        return true;
      }
    } catch (GeneralSecurityException signedByAnother) {
      // Names are not unique.
    }
    return false;
  }
}
