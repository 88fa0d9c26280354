package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.eclipse.milo.opcua.sdk.server.SessionManager;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.encoding.EncodingContext;
import org.eclipse.milo.opcua.stack.core.security.CertificateManager;
import org.eclipse.milo.opcua.stack.core.types.UaRequestMessageType;
import org.eclipse.milo.opcua.stack.core.types.UaResponseMessageType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseNextResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.CallResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateMonitoredItemsResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.CreateSessionResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.GetEndpointsResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryReadResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.ModifyMonitoredItemsResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.RepublishResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.RequestHeader;
import org.eclipse.milo.opcua.stack.core.types.structured.TranslateBrowsePathsToNodeIdsResponse;
import org.eclipse.milo.opcua.stack.transport.server.ServerApplicationContext;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;

/**
 * Stands between the network and the server. It refuses a request while too many wait for a worker,
 * which the workers' queue cannot do, since Milo's timers use it too. And it says so when a
 * response is too large for its client, where Milo would report an internal error.
 */
record RequestLimit(ServerApplicationContext server, SessionManager sessions, Collection<?> waiting)
    implements ServerApplicationContext {
  /** No response comes near it, so none is measured for a client that takes as much. */
  private static final int UNLIMITED_BYTES = 1 << 28;

  /** Those that can be larger than their request, and cannot always be cut to fit. */
  private static final Set<Class<?>> MAY_BE_LARGE =
      Set.of(
          ReadResponse.class,
          HistoryReadResponse.class,
          BrowseResponse.class,
          BrowseNextResponse.class,
          TranslateBrowsePathsToNodeIdsResponse.class,
          CallResponse.class,
          CreateMonitoredItemsResponse.class,
          ModifyMonitoredItemsResponse.class,
          RepublishResponse.class);

  @Override
  public CompletableFuture<UaResponseMessageType> handleServiceRequest(
      ServiceRequestContext context, UaRequestMessageType request) {
    if (waiting.size() >= ServerLimits.WAITING_REQUESTS) {
      return CompletableFuture.failedFuture(new UaException(StatusCodes.Bad_ServerTooBusy));
    }
    return server
        .handleServiceRequest(context, request)
        .thenCompose(
            response ->
                fits(context, request, response)
                    ? CompletableFuture.completedFuture(response)
                    : CompletableFuture.failedFuture(
                        new UaException(StatusCodes.Bad_ResponseTooLarge)));
  }

  private boolean fits(
      ServiceRequestContext context, UaRequestMessageType request, UaResponseMessageType response) {
    if (response instanceof CreateSessionResponse || response instanceof GetEndpointsResponse) {
      boolean fits = Sizes.of(getEncodingContext(), response) <= MessageLimit.stated(context);
      if (!fits && response instanceof CreateSessionResponse created) {
        abandon(context, created);
      }
      return fits;
    }
    if (!MAY_BE_LARGE.contains(response.getClass())) {
      return true;
    }
    try {
      long limit =
          MessageLimit.stated(context, sessions.getSession(context, request.getRequestHeader()));
      return limit > UNLIMITED_BYTES || Sizes.of(getEncodingContext(), response) <= limit;
    } catch (UaException sessionIsGone) {
      return true;
    }
  }

  /** Its client will never hear of it. Milo ends a session that is used before it is activated. */
  private void abandon(ServiceRequestContext context, CreateSessionResponse created) {
    try {
      sessions.getSession(
          context,
          new RequestHeader(
              created.getAuthenticationToken(),
              DateTime.NULL_VALUE,
              uint(0),
              uint(0),
              null,
              uint(0),
              null));
    } catch (UaException ended) {
      // As intended.
    }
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
