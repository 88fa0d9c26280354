package rondo.server.testing;

import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Date;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v2CRLBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.jspecify.annotations.Nullable;

/** A certificate with its key. If it is an authority's, it issues others and revokes them. */
public record Issuer(X509Certificate certificate, KeyPair keys) {
  public static final String URI = "urn:test:client";
  private static final Date LONG_AGO = Date.from(Instant.parse("2020-01-01T00:00:00Z"));
  private static final Date FAR_OFF = Date.from(Instant.parse("2120-01-01T00:00:00Z"));
  private static final AtomicLong SERIALS = new AtomicLong();

  /** One key serves every certificate of an algorithm, since an RSA key takes long to find. */
  private static final Map<String, KeyPair> KEYS = new ConcurrentHashMap<>();

  public static Issuer root(String name) throws Exception {
    return make(null, name, true, FAR_OFF, "RSA");
  }

  public Issuer selector(String name) throws Exception {
    return make(this, name, true, FAR_OFF, "RSA");
  }

  /** For {@link #URI} and localhost. */
  public Issuer application(String name, String algorithm) throws Exception {
    return make(this, name, false, FAR_OFF, algorithm);
  }

  public Issuer expired(String name) throws Exception {
    return make(this, name, false, Date.from(Instant.parse("2021-01-01T00:00:00Z")), "RSA");
  }

  private static Issuer make(
      @Nullable Issuer parent, String name, boolean selector, Date until, String algorithm)
      throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
    KeyPair keys =
        KEYS.computeIfAbsent(algorithm + selector, unused -> generator.generateKeyPair());
    var subject = new X500Name("CN=" + name);
    var builder =
        new JcaX509v3CertificateBuilder(
                parent == null
                    ? subject
                    : new X500Name(parent.certificate.getSubjectX500Principal().getName()),
                BigInteger.valueOf(SERIALS.incrementAndGet()),
                LONG_AGO,
                until,
                subject,
                keys.getPublic())
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(selector))
            .addExtension(
                Extension.keyUsage,
                true,
                new KeyUsage(
                    selector
                        ? KeyUsage.keyCertSign | KeyUsage.cRLSign
                        : KeyUsage.digitalSignature
                            | KeyUsage.nonRepudiation
                            | KeyUsage.keyEncipherment
                            | KeyUsage.dataEncipherment));
    if (!selector) {
      GeneralName[] names = {
        new GeneralName(GeneralName.uniformResourceIdentifier, URI),
        new GeneralName(GeneralName.dNSName, "localhost")
      };
      builder.addExtension(Extension.subjectAlternativeName, false, new GeneralNames(names));
    }
    return new Issuer(
        new JcaX509CertificateConverter()
            .getCertificate(builder.build(signer(parent == null ? keys : parent.keys))),
        keys);
  }

  private static ContentSigner signer(KeyPair keys) throws OperatorCreationException {
    return new JcaContentSignerBuilder("SHA256withRSA").build(keys.getPrivate());
  }

  /** Writes a revocation list. */
  public void revoke(Issuer issued, Path file) throws Exception {
    X509v2CRLBuilder list = new JcaX509v2CRLBuilder(certificate, LONG_AGO).setNextUpdate(FAR_OFF);
    list.addCRLEntry(issued.certificate.getSerialNumber(), LONG_AGO, CRLReason.keyCompromise);
    write(file, list.build(signer(keys)));
  }

  /** Writes certificates, keys or revocation lists as PEM. */
  public static Path write(Path file, Object... things) throws IOException {
    Files.createDirectories(file.getParent());
    try (var out = new JcaPEMWriter(Files.newBufferedWriter(file))) {
      for (Object thing : things) {
        out.writeObject(thing);
      }
    }
    return file;
  }
}
