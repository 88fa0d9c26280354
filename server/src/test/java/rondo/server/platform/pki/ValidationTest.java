package rondo.server.platform.pki;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.testing.Issuer;
import rondo.server.testing.Issuer.Draft;
import rondo.wire.Flaw;

class ValidationTest {
  private static final Instant NOW = Instant.parse("2027-03-01T00:00:00Z");

  @TempDir Path pki;

  private Validation validation(Flaw... tolerated) {
    return new Validation(new TrustList(pki).snapshot(), List.of(tolerated), NOW);
  }

  private String verdict(Issuer client, Flaw... tolerated) {
    try {
      validation(tolerated).ofClient(List.of(client.certificate()));
      return "trusted";
    } catch (Distrust e) {
      return e.step() + ": " + e.getMessage();
    }
  }

  private Issuer trusted(Issuer one) throws IOException {
    new TrustList(pki).trust(one.certificate());
    return one;
  }

  private Issuer trustedWithList(Issuer authority) throws Exception {
    authority.revoke(
        pki.resolve("trusted/" + authority.certificate().getSerialNumber() + ".crl"),
        Issuer.FAR_OFF);
    return trusted(authority);
  }

  private static Issuer root(String name, Consumer<Draft> change) throws Exception {
    Consumer<Draft> authority = Draft::asAuthority;
    return Issuer.make(null, name, authority.andThen(change));
  }

  @Test
  void aWeakCertificateIsRefusedUnlessItIsToleratedAndTheSiteIsTold() throws Exception {
    for (Consumer<Draft> flaw :
        List.<Consumer<Draft>>of(
            draft -> draft.bits = 1024, draft -> draft.signature = "SHA1withRSA")) {
      Issuer alone = trusted(Issuer.make(null, "alone", flaw));
      Issuer issued = Issuer.make(trustedWithList(Issuer.root("sound")), "issued", flaw);
      Issuer ofWeak =
          trustedWithList(root("weak" + flaw.hashCode(), flaw)).application("hmi", "RSA");
      for (Issuer client : List.of(alone, issued, ofWeak)) {
        assertThat(verdict(client))
            .startsWith("POLICY")
            .endsWith("add weak-certificate to opcua.tolerate");
        assertThat(verdict(client, Flaw.WEAK_CERTIFICATE)).isEqualTo("trusted");
      }
    }
    assertThat(validation().warnings())
        .hasSize(4)
        .allMatch(one -> one.contains("weak-certificate"));
    assertThat(validation(Flaw.WEAK_CERTIFICATE).warnings()).isEmpty();
  }

  @Test
  void onlyAnAuthorityIssuesAndOnlySoDeep() throws Exception {
    List<Issuer> unfit =
        List.of(
            Issuer.make(null, "client", draft -> draft.usage |= KeyUsage.keyCertSign),
            Issuer.make(
                null,
                "client that calls itself an authority",
                draft -> {
                  draft.usage |= KeyUsage.keyCertSign | KeyUsage.cRLSign;
                  draft.constraints = new BasicConstraints(true);
                }),
            root("signs only lists", draft -> draft.usage = KeyUsage.cRLSign),
            trustedWithList(
                    root("has no deputies", draft -> draft.constraints = new BasicConstraints(0)))
                .authority("deputy"));
    for (Issuer issuer : unfit) {
      assertThat(verdict(trustedWithList(issuer).application("friend", "RSA"), Flaw.values()))
          .startsWith("ISSUER_USAGE");
    }
    assertThat(verdict(unfit.get(1))).isEqualTo("trusted");
  }

  @Test
  void aNamesakeOfATrustedAuthorityVouchesForNobody() throws Exception {
    trustedWithList(Issuer.root("plant"));
    Issuer namesake = root("plant", draft -> draft.key = "another");
    Issuer client = namesake.application("hmi", "RSA");
    assertThat(verdict(client, Flaw.values())).startsWith("TRUST");
    assertThatThrownBy(
            () -> validation().ofClient(List.of(client.certificate(), namesake.certificate())))
        .hasMessage("it is not trusted");
  }

  @Test
  void anExpiredAuthorityIsPassedOverForItsRenewal() throws Exception {
    Issuer old = trustedWithList(root("plant", draft -> draft.until = NOW.minusSeconds(1)));
    Issuer client = old.application("hmi", "RSA");
    assertThat(verdict(client, Flaw.values())).startsWith("ISSUER_VALIDITY");
    trusted(Issuer.root("plant"));
    assertThat(verdict(client)).isEqualTo("trusted");
  }

  @Test
  void aWrongUsageCanBeToleratedUnlessTheCertificateInsists() throws Exception {
    Issuer server =
        trusted(Issuer.make(null, "a", draft -> draft.purpose = KeyPurposeId.id_kp_serverAuth));
    assertThat(verdict(server)).startsWith("USAGE");
    assertThat(verdict(server, Flaw.WRONG_USAGE)).isEqualTo("trusted");
    Issuer signer =
        trusted(Issuer.make(null, "b", draft -> draft.usage = KeyUsage.digitalSignature));
    assertThat(verdict(signer, Flaw.WRONG_USAGE)).startsWith("USAGE");
  }

  @Test
  void aListThatIsMissingExpiredOrForgedIsNotBelieved() throws Exception {
    Issuer plant = trusted(Issuer.root("plant"));
    Issuer sound = plant.application("sound", "RSA");
    Issuer revoked = plant.application("revoked", "RSA");
    Path list = pki.resolve("trusted/plant.crl");
    assertThat(validation().warnings()).singleElement().asString().contains("no-revocation-list");
    assertThat(verdict(sound)).startsWith("REVOCATION_LIST");
    assertThat(verdict(sound, Flaw.NO_REVOCATION_LIST)).isEqualTo("trusted");

    plant.revoke(list, NOW.minusSeconds(1), revoked);
    assertThat(verdict(sound, Flaw.NO_REVOCATION_LIST)).contains("out of date");
    assertThat(verdict(sound, Flaw.EXPIRED_REVOCATION_LIST)).isEqualTo("trusted");
    assertThat(verdict(revoked, Flaw.values())).isEqualTo("REVOCATION: it is revoked");

    Issuer forger = root("plant", draft -> draft.key = "another");
    forger.revoke(list, Issuer.FAR_OFF);
    assertThat(verdict(revoked, Flaw.values())).contains("no known authority signed");

    forger.revoke(list, Issuer.FAR_OFF, sound);
    plant.revoke(pki.resolve("issuers/true.pem"), NOW.plusSeconds(3600), revoked);
    assertThat(verdict(sound)).isEqualTo("trusted");
    assertThat(validation().warnings())
        .hasSize(2)
        .last()
        .asString()
        .contains("will refuse", "T01:00");
  }

  @Test
  void noDamageToAListLetsARevokedClientIn() throws Exception {
    Issuer plant = trusted(Issuer.root("plant"));
    Issuer revoked = plant.application("revoked", "RSA");
    Path file = plant.revoke(pki.resolve("trusted/plant.crl"), Issuer.FAR_OFF, revoked);
    byte[] whole = new TrustList(pki).snapshot().revocations().get(0).getEncoded();
    var random = new SplittableRandom(1);
    for (int place = 0; place < whole.length; place += 1 + random.nextInt(4)) {
      byte[] flipped = whole.clone();
      flipped[place] ^= (byte) (1 << random.nextInt(8));
      for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, place))) {
        Files.write(file, damaged);
        assertThat(verdict(revoked, Flaw.values())).as("at %d", place).startsWith("REVOCATION");
      }
    }
  }

  @Test
  void filesReadAlikeAsWindowsSavesThem() throws Exception {
    Issuer plant = Issuer.root("plant");
    Issuer client = plant.application("hmi", "RSA");
    for (Charset charset : List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE)) {
      for (Path file :
          List.of(
              Issuer.write(pki.resolve("trusted/plant.cer"), plant.certificate()),
              plant.revoke(pki.resolve("trusted/PLANT.CRL"), Issuer.FAR_OFF))) {
        Files.writeString(file, "\uFEFF" + Files.readString(file).replace("\n", "\r\n"), charset);
      }
      assertThat(verdict(client)).isEqualTo("trusted");
    }
  }
}
