package rondo.server.platform.pki;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import org.bouncycastle.asn1.x509.GeneralName;

/** Reads, writes and describes X.509 certificates. */
public final class Certificates {
  private static final int MAX_BYTES = 16 << 20;

  private Certificates() {}

  /** The certificates of a PEM or DER file, of which there is at least one. */
  public static List<X509Certificate> read(Path file) throws IOException, CertificateException {
    try (InputStream in = open(file)) {
      List<X509Certificate> all =
          CertificateFactory.getInstance("X.509").generateCertificates(in).stream()
              .map(X509Certificate.class::cast)
              .toList();
      if (all.isEmpty()) {
        throw new CertificateException("it holds no certificate");
      }
      return all;
    }
  }

  /** A file of PEM or DER. Editors on Windows may save PEM with a byte-order mark, or as UTF-16. */
  static InputStream open(Path file) throws IOException {
    if (Files.size(file) > MAX_BYTES) {
      throw new IOException("it is larger than the limit of 16 MiB");
    }
    byte[] bytes = Files.readAllBytes(file);
    for (Charset charset :
        List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
      String text = new String(bytes, charset);
      if (text.startsWith("\uFEFF")) {
        return new ByteArrayInputStream(text.substring(1).getBytes(StandardCharsets.UTF_8));
      }
    }
    return new ByteArrayInputStream(bytes);
  }

  /** The SHA-1 thumbprint, by which OPC UA clients show a certificate. */
  public static String thumbprint(X509Certificate certificate) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-1").digest(certificate.getEncoded()));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Its subject, application URI and end date, on one line whatever they hold. */
  public static String describe(X509Certificate certificate) {
    String text =
        "%s  %s  until %s"
            .formatted(
                certificate.getSubjectX500Principal().getName(),
                String.join(" ", names(certificate, GeneralName.uniformResourceIdentifier)),
                certificate.getNotAfter().toInstant().toString().substring(0, 10));
    return oneLine(text);
  }

  static String oneLine(String text) {
    return text.substring(0, Math.min(text.length(), 300)).replaceAll("\\p{C}", "?");
  }

  /** Its alternative names of one {@link GeneralName} kind. */
  static List<String> names(X509Certificate certificate, int kind) {
    try {
      Collection<List<?>> all = certificate.getSubjectAlternativeNames();
      return all == null
          ? List.of()
          : all.stream()
              .filter(name -> name.get(0).equals(kind))
              .map(name -> String.valueOf(name.get(1)))
              .toList();
    } catch (CertificateParsingException e) {
      return List.of();
    }
  }

  static String pem(X509Certificate certificate) {
    try {
      return pem("CERTIFICATE", certificate.getEncoded());
    } catch (CertificateException e) {
      throw new IllegalStateException(e);
    }
  }

  static String pem(String label, byte[] der) {
    return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
        .formatted(label, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der), label);
  }
}
