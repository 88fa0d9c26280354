package rondo.server.api.opcua;

import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.encoding.EncodingContext;
import org.eclipse.milo.opcua.stack.core.security.CertificateManager;
import org.eclipse.milo.opcua.stack.core.types.UaRequestMessageType;
import org.eclipse.milo.opcua.stack.core.types.UaResponseMessageType;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.transport.server.ServerApplicationContext;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;

/**
 * Stands between the network and the server, and refuses a request while too many wait for a
 * worker. The workers' queue itself cannot refuse, since Milo's timers use it too.
 */
record RequestLimit(ServerApplicationContext server, Collection<?> waiting)
    implements ServerApplicationContext {
  @Override
  public CompletableFuture<UaResponseMessageType> handleServiceRequest(
      ServiceRequestContext context, UaRequestMessageType request) {
    return waiting.size() < ServerLimits.WAITING_REQUESTS
        ? server.handleServiceRequest(context, request)
        : CompletableFuture.failedFuture(new UaException(StatusCodes.Bad_ServerTooBusy));
  }

  @Override
  public List<EndpointDescription> getEndpointDescriptions() {
    return server.getEndpointDescriptions();
  }

  @Override
  public CertificateManager getCertificateManager() {
    return server.getCertificateManager();
  }

  @Override
  public EncodingContext getEncodingContext() {
    return server.getEncodingContext();
  }

  @Override
  public Long getNextSecureChannelId() {
    return server.getNextSecureChannelId();
  }

  @Override
  public Long getNextSecureChannelTokenId() {
    return server.getNextSecureChannelTokenId();
  }
}
