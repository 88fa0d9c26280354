package rondo.server.drivers.opcua;

import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfig;
import org.eclipse.milo.opcua.sdk.client.OpcUaSession;
import org.eclipse.milo.opcua.sdk.client.identity.SignedIdentityToken;
import org.eclipse.milo.opcua.stack.core.security.SecurityAlgorithm;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.structured.ActivateSessionRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.CloseSessionRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.SignatureData;
import org.eclipse.milo.opcua.stack.core.util.CertificateUtil;
import org.eclipse.milo.opcua.stack.core.util.SignatureUtil;

/**
 * A session whose connection was reset, and which would hold one of a PLC's few places until it
 * timed out. The next connection moves it over and closes it (Part 4, ActivateSession).
 */
final class Orphan {
  private Orphan() {}

  /** Never fails: the server may have restarted, or dropped the session by itself. */
  static CompletableFuture<?> close(
      OpcUaSession session, OpcUaClient client, SingleUseTransport transport) {
    NodeId token = session.getAuthenticationToken();
    OpcUaClientConfig config = client.getConfig();
    ActivateSessionRequest activate;
    try {
      SignedIdentityToken user =
          config
              .getIdentityProvider()
              .getIdentityToken(config.getEndpoint(), session.getServerNonce());
      activate =
          new ActivateSessionRequest(
              client.newRequestHeader(token),
              signature(config, session.getServerNonce()),
              null,
              null,
              ExtensionObject.encode(client.getStaticEncodingContext(), user.getToken()),
              user.getSignature());
    } catch (Exception e) {
      return CompletableFuture.completedFuture(
          null); // the new session will fail likewise, and say why
    }
    return transport
        .sendRequestMessage(activate)
        .thenCompose(
            moved ->
                transport.sendRequestMessage(
                    new CloseSessionRequest(client.newRequestHeader(token), true)))
        .handle((closed, failure) -> true);
  }

  /** Our proof of the key: the server's certificate and last nonce, signed. */
  private static SignatureData signature(OpcUaClientConfig config, ByteString nonce)
      throws Exception {
    SecurityPolicy policy = SecurityPolicy.fromUri(config.getEndpoint().getSecurityPolicyUri());
    if (policy == SecurityPolicy.None) {
      return new SignatureData(null, null);
    }
    SecurityAlgorithm algorithm = policy.getAsymmetricSignatureAlgorithm();
    byte[] certificate =
        CertificateUtil.decodeCertificates(
                config.getEndpoint().getServerCertificate().bytesOrEmpty())
            .get(0)
            .getEncoded();
    byte[] signed =
        SignatureUtil.sign(
            algorithm,
            config.getKeyPair().orElseThrow().getPrivate(),
            ByteBuffer.wrap(certificate),
            ByteBuffer.wrap(nonce.bytesOrEmpty()));
    return new SignatureData(algorithm.getUri(), ByteString.of(signed));
  }
}
