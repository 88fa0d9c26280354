package rondo.server.platform.pki;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Date;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.IPAddress;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.config.ConfigException;

/**
 * The certificate and key by which others know this server, also where it is a device's client.
 *
 * @param chain the server's own certificate first
 */
public record ServerIdentity(PrivateKey key, List<X509Certificate> chain) {
  /** Within a folder of certificates. */
  public static final String CERTIFICATE = "own/certificate.pem";

  private static final Logger LOG = LoggerFactory.getLogger(ServerIdentity.class);
  private static final String OUR_URI = "urn:rondo:application:";
  private static final Duration LIFE = Duration.ofDays(3650);

  public static Path certificateFile(Path dataFolder) {
    return TrustList.folderIn(dataFolder).resolve(CERTIFICATE);
  }

  /** The identity that a data folder keeps. */
  public static ServerIdentity of(Path dataFolder, Collection<String> hosts, Instant now) {
    return in(TrustList.folderIn(dataFolder), hosts, now);
  }

  /**
   * The identity in a folder of certificates, made on first use. One made here is issued again if
   * it lacks one of {@code hosts} or is out of date; anyone else's is left alone.
   */
  public static ServerIdentity in(Path folder, Collection<String> hosts, Instant now) {
    Path file = folder.resolve(CERTIFICATE);
    Path keyFile = file.resolveSibling("key.pem");
    try {
      if (Files.notExists(file)) {
        var generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(2048);
        KeyPair keys = generator.generateKeyPair();
        PrivateFiles.write(
            keyFile, Certificates.pem("PRIVATE KEY", keys.getPrivate().getEncoded()));
        return issue(file, keys, OUR_URI + UUID.randomUUID(), hosts, now);
      }
      ServerIdentity kept = read(file, keyFile);
      if (!(kept.key instanceof RSAKey) || kept.applicationUri().isEmpty()) {
        throw new GeneralSecurityException("OPC UA needs an RSA key and an application URI");
      }
      String flaw = kept.flaw(hosts, now);
      if (flaw.isEmpty()) {
        return kept;
      }
      X509Certificate old = kept.certificate();
      if (!kept.applicationUri().startsWith(OUR_URI)
          || !old.getIssuerX500Principal().equals(old.getSubjectX500Principal())) {
        LOG.warn("{} {}; others may refuse it", file, flaw);
        return kept;
      }
      LOG.warn("{} {}, so it is issued again; others must trust the new one", file, flaw);
      Set<String> all = kept.hosts();
      all.addAll(hosts);
      return issue(file, kept.keyPair(), kept.applicationUri(), all, now);
    } catch (IOException | GeneralSecurityException | OperatorCreationException e) {
      throw unusable(file, e);
    }
  }

  /** Reads a certificate chain and its key from PEM files. */
  public static ServerIdentity read(Path certificateFile, Path keyFile) {
    PrivateKey key;
    try (var parser = new PEMParser(Files.newBufferedReader(keyFile, ISO_8859_1))) {
      Object read = parser.readObject();
      if (!((read instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : read)
          instanceof PrivateKeyInfo info)) {
        throw new IOException("not a PEM private key without a passphrase");
      }
      key = new JcaPEMKeyConverter().getPrivateKey(info);
    } catch (IOException | IllegalArgumentException | IllegalStateException e) {
      throw unusable(keyFile, e);
    }
    try {
      List<X509Certificate> chain = Certificates.read(certificateFile);
      if (!belongTogether(key, chain.get(0))) {
        throw new GeneralSecurityException("it does not belong to " + keyFile);
      }
      return new ServerIdentity(key, chain);
    } catch (IOException | GeneralSecurityException e) {
      throw unusable(certificateFile, e);
    }
  }

  private static boolean belongTogether(PrivateKey key, X509Certificate certificate)
      throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC", "ECDSA" -> "SHA256withECDSA";
              default -> key.getAlgorithm();
            });
    signature.initSign(key);
    byte[] signed = signature.sign();
    try {
      signature.initVerify(certificate.getPublicKey());
      return signature.verify(signed);
    } catch (InvalidKeyException | SignatureException e) {
      return false; // of another kind or size
    }
  }

  private static ConfigException unusable(Path file, Exception e) {
    return new ConfigException(
        file, "cannot be used (" + (Files.exists(file) ? e.getMessage() : "it is missing") + ")");
  }

  public X509Certificate certificate() {
    return chain.get(0);
  }

  public KeyPair keyPair() {
    return new KeyPair(certificate().getPublicKey(), key);
  }

  /** Empty if the certificate has none. */
  public String applicationUri() {
    return Certificates.names(certificate(), GeneralName.uniformResourceIdentifier).stream()
        .findFirst()
        .orElse("");
  }

  private Set<String> hosts() {
    var hosts = new LinkedHashSet<>(Certificates.names(certificate(), GeneralName.dNSName));
    hosts.addAll(Certificates.names(certificate(), GeneralName.iPAddress));
    return hosts;
  }

  private String flaw(Collection<String> wanted, Instant now) throws UnknownHostException {
    var covered = new ArrayList<String>();
    for (String host : hosts()) {
      covered.add(canonical(host));
    }
    for (String host : wanted) {
      if (!covered.contains(canonical(host))) {
        return "does not name " + host;
      }
    }
    return now.isAfter(certificate().getNotAfter().toInstant()) ? "has expired" : "";
  }

  private static String canonical(String host) throws UnknownHostException {
    return IPAddress.isValid(host)
        ? InetAddress.getByName(host).getHostAddress()
        : host.toLowerCase(Locale.ROOT);
  }

  /** A self-signed application instance certificate, as in OPC UA Part 6, 6.2.2. */
  private static ServerIdentity issue(
      Path file, KeyPair keys, String uri, Collection<String> hosts, Instant now)
      throws IOException, GeneralSecurityException, OperatorCreationException {
    var names = new LinkedHashSet<GeneralName>();
    names.add(new GeneralName(GeneralName.uniformResourceIdentifier, uri));
    for (String host : hosts) {
      names.add(
          new GeneralName(
              IPAddress.isValid(host) ? GeneralName.iPAddress : GeneralName.dNSName, host));
    }
    var subject = new X500Name("CN=Rondo,O=Rondo");
    var identifiers = new JcaX509ExtensionUtils();
    var builder =
        new JcaX509v3CertificateBuilder(
                subject,
                new BigInteger(128, new SecureRandom()),
                Date.from(now.minus(Duration.ofDays(1))), // a client's clock may be behind
                Date.from(now.plus(LIFE)),
                subject,
                keys.getPublic())
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
            .addExtension(
                Extension.keyUsage,
                true,
                new KeyUsage(
                    KeyUsage.digitalSignature
                        | KeyUsage.nonRepudiation
                        | KeyUsage.keyEncipherment
                        | KeyUsage.dataEncipherment
                        | KeyUsage.keyCertSign))
            .addExtension(
                Extension.extendedKeyUsage,
                false,
                new ExtendedKeyUsage(
                    new KeyPurposeId[] {
                      KeyPurposeId.id_kp_serverAuth, KeyPurposeId.id_kp_clientAuth
                    }))
            .addExtension(
                Extension.subjectAlternativeName,
                false,
                new GeneralNames(names.toArray(GeneralName[]::new)))
            .addExtension(
                Extension.subjectKeyIdentifier,
                false,
                identifiers.createSubjectKeyIdentifier(keys.getPublic()))
            .addExtension(
                Extension.authorityKeyIdentifier,
                false,
                identifiers.createAuthorityKeyIdentifier(keys.getPublic()));
    X509Certificate certificate =
        new JcaX509CertificateConverter()
            .getCertificate(
                builder.build(
                    new JcaContentSignerBuilder("SHA256withRSA").build(keys.getPrivate())));
    PrivateFiles.write(file, Certificates.pem(certificate));
    return new ServerIdentity(keys.getPrivate(), List.of(certificate));
  }

  /** Never the key. */
  @Override
  public String toString() {
    return Certificates.describe(certificate());
  }
}
