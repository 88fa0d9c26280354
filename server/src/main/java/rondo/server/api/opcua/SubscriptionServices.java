package rondo.server.api.opcua;

import java.util.concurrent.CompletableFuture;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.DefaultSubscriptionServiceSet;
import org.eclipse.milo.opcua.sdk.server.subscriptions.PublishQueue;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.structured.PublishRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.PublishResponse;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;

/** Bounds the publish requests that a session may have waiting (Part 4, 5.14.5). */
final class SubscriptionServices extends DefaultSubscriptionServiceSet {
  private final OpcUaServer server;

  SubscriptionServices(OpcUaServer server) {
    super(server);
    this.server = server;
  }

  @Override
  public CompletableFuture<PublishResponse> onPublish(
      ServiceRequestContext context, PublishRequest request) {
    try {
      PublishQueue waiting =
          server
              .getSessionManager()
              .getSession(context, request.getRequestHeader())
              .getSubscriptionManager()
              .getPublishQueue();
      PublishQueue.PendingPublish oldest =
          waiting.size() >= ServerLimits.PUBLISH_REQUESTS ? waiting.poll() : null;
      if (oldest != null) {
        oldest.responseFuture.completeExceptionally(
            new UaException(StatusCodes.Bad_TooManyPublishRequests));
      }
    } catch (UaException e) {
      return CompletableFuture.failedFuture(e);
    }
    return super.onPublish(context, request);
  }
}
