package rondo.server.testing;

import java.io.IOException;
import java.math.BigInteger;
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
import java.util.function.Consumer;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v2CRLBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A certificate with its key. If it is an authority's, it issues others and revokes them. */
public record Issuer(X509Certificate certificate, KeyPair keys) {
  public static final String URI = "urn:test:client";
  public static final Instant LONG_AGO = Instant.parse("2020-01-01T00:00:00Z");
  public static final Instant FAR_OFF = Instant.parse("2120-01-01T00:00:00Z");
  private static final AtomicLong SERIALS = new AtomicLong();

  /** One key serves every certificate of a kind, since an RSA key takes long to find. */
  private static final Map<String, KeyPair> KEYS = new ConcurrentHashMap<>();

  /** A sound application's certificate, for {@link #URI} and localhost, until a test spoils it. */
  public static final class Draft {
    public String algorithm = "RSA";
    public int bits = 2048;
    public String key = "application";
    public String signature = "SHA256withRSA";
    public Instant until = FAR_OFF;
    public BasicConstraints constraints = new BasicConstraints(false);
    public int usage =
        KeyUsage.digitalSignature
            | KeyUsage.nonRepudiation
            | KeyUsage.keyEncipherment
            | KeyUsage.dataEncipherment;
    public boolean usageIsCritical = true;
    public KeyPurposeId purpose;
    public boolean named = true;

    public void asAuthority() {
      key = "authority";
      constraints = new BasicConstraints(true);
      usage = KeyUsage.keyCertSign | KeyUsage.cRLSign;
      named = false;
    }
  }

  public static Issuer root(String name) throws Exception {
    return make(null, name, Draft::asAuthority);
  }

  public Issuer authority(String name) throws Exception {
    return make(this, name, Draft::asAuthority);
  }

  public Issuer application(String name, String algorithm) throws Exception {
    return make(this, name, draft -> draft.algorithm = algorithm);
  }

  public Issuer expired(String name) throws Exception {
    return make(this, name, draft -> draft.until = LONG_AGO.plusSeconds(1));
  }

  /** With no parent, it signs itself. */
  public static Issuer make(Issuer parent, String name, Consumer<Draft> change) throws Exception {
    var draft = new Draft();
    change.accept(draft);
    KeyPairGenerator generator = KeyPairGenerator.getInstance(draft.algorithm);
    generator.initialize(draft.algorithm.equals("RSA") ? draft.bits : 256);
    KeyPair keys =
        KEYS.computeIfAbsent(
            draft.algorithm + draft.bits + draft.key, unused -> generator.generateKeyPair());
    var subject = new X500Name("CN=" + name);
    var builder =
        new JcaX509v3CertificateBuilder(
                parent == null
                    ? subject
                    : new X500Name(parent.certificate.getSubjectX500Principal().getName()),
                BigInteger.valueOf(SERIALS.incrementAndGet()),
                Date.from(LONG_AGO),
                Date.from(draft.until),
                subject,
                keys.getPublic())
            .addExtension(Extension.basicConstraints, true, draft.constraints)
            .addExtension(Extension.keyUsage, draft.usageIsCritical, new KeyUsage(draft.usage));
    if (draft.purpose != null) {
      builder.addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(draft.purpose));
    }
    if (draft.named) {
      GeneralName[] names = {
        new GeneralName(GeneralName.uniformResourceIdentifier, URI),
        new GeneralName(GeneralName.dNSName, "localhost")
      };
      builder.addExtension(Extension.subjectAlternativeName, false, new GeneralNames(names));
    }
    KeyPair signing = parent == null ? keys : parent.keys;
    return new Issuer(
        new JcaX509CertificateConverter()
            .getCertificate(
                builder.build(
                    new JcaContentSignerBuilder(draft.signature).build(signing.getPrivate()))),
        keys);
  }

  /** Writes a revocation list. */
  public Path revoke(Path file, Instant until, Issuer... issued) throws Exception {
    X509v2CRLBuilder list =
        new JcaX509v2CRLBuilder(certificate, Date.from(LONG_AGO)).setNextUpdate(Date.from(until));
    for (Issuer one : issued) {
      list.addCRLEntry(
          one.certificate.getSerialNumber(), Date.from(LONG_AGO), CRLReason.keyCompromise);
    }
    return write(
        file, list.build(new JcaContentSignerBuilder("SHA256withRSA").build(keys.getPrivate())));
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
