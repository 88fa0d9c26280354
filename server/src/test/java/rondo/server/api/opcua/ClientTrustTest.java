package rondo.server.api.opcua;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.testing.Bench;
import rondo.server.testing.Issuer;

class ClientTrustTest {
  @TempDir Path data;

  /** What the server says to a client that shows only its own certificate. */
  private static String verdict(ClientTrust trust, Issuer client, String uri) {
    trust.keepHouse(List.of());
    try {
      trust
          .getCertificateValidator()
          .validateCertificateChain(List.of(client.certificate()), uri, null);
      return "Good";
    } catch (UaException e) {
      return Values.name(e.getStatusCode());
    }
  }

  @Test
  void anAuthorityVouchesForItsClientsUntilTheyOrItsDeputyAreRevoked() throws Exception {
    Issuer root = Issuer.root("plant");
    Issuer deputy = root.authority("control room");
    Issuer hmi = deputy.application("hmi", "RSA");
    Issuer historian = deputy.application("historian", "RSA");
    try (var bench = new Bench();
        var scada = bench.scada(data)) {
      var trust =
          new ClientTrust(
              new ServerIdentity(root.keys().getPrivate(), List.of(root.certificate())),
              data,
              scada,
              bench.clock);

      root.revoke(data.resolve("pki/trusted/root.crl"), Issuer.FAR_OFF);
      deputy.revoke(data.resolve("pki/issuers/deputy.crl"), Issuer.FAR_OFF);
      Issuer.write(data.resolve("pki/issuers/deputy.pem"), deputy.certificate());
      assertThat(verdict(trust, hmi, Issuer.URI)).isEqualTo("Bad_SecurityChecksFailed");

      Issuer.write(data.resolve("pki/trusted/root.pem"), root.certificate());
      assertThat(verdict(trust, hmi, Issuer.URI)).isEqualTo("Good");
      assertThat(verdict(trust, hmi, "urn:another")).isEqualTo("Bad_CertificateUriInvalid");
      assertThat(verdict(trust, deputy.expired("old"), Issuer.URI))
          .isEqualTo("Bad_CertificateTimeInvalid");

      deputy.revoke(data.resolve("pki/issuers/deputy.crl"), Issuer.FAR_OFF, hmi);
      assertThat(verdict(trust, hmi, Issuer.URI)).isEqualTo("Bad_SecurityChecksFailed");
      assertThat(verdict(trust, historian, Issuer.URI)).isEqualTo("Good");

      root.revoke(data.resolve("pki/trusted/root.crl"), Issuer.FAR_OFF, deputy);
      assertThat(verdict(trust, historian, Issuer.URI)).isEqualTo("Bad_SecurityChecksFailed");
    }
  }
}
