package rondo.server.api.opcua;

import static java.util.Objects.requireNonNull;
import static org.eclipse.milo.opcua.sdk.server.servicesets.AbstractServiceSet.createResponseHeader;

import java.lang.reflect.Field;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.DefaultSubscriptionServiceSet;
import org.eclipse.milo.opcua.sdk.server.subscriptions.PublishQueue;
import org.eclipse.milo.opcua.sdk.server.subscriptions.Subscription;
import org.eclipse.milo.opcua.sdk.server.subscriptions.SubscriptionManager;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.structured.NotificationMessage;
import org.eclipse.milo.opcua.stack.core.types.structured.PublishRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.PublishResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.TransferResult;
import org.eclipse.milo.opcua.stack.core.types.structured.TransferSubscriptionsRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.TransferSubscriptionsResponse;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;
import rondo.server.api.opcua.Backlogs.Backlog;
import rondo.server.api.opcua.Backlogs.Sent;

/** The ids of subscriptions, their transfer, and the bounds on publishing (Part 4, 5.14). */
final class SubscriptionServices extends DefaultSubscriptionServiceSet {
  private final OpcUaServer server;
  private final Backlogs backlogs;

  SubscriptionServices(OpcUaServer server, Backlogs backlogs) {
    super(server);
    this.server = server;
    this.backlogs = backlogs;
    startIdsAtRandom();
  }

  /**
   * Or after a restart, a client's old id would name another's subscription (5.14.2.2). Milo counts
   * from 1, and has no setting for it.
   */
  private static void startIdsAtRandom() {
    try {
      Field ids = SubscriptionManager.class.getDeclaredField("SUBSCRIPTION_IDS");
      ids.setAccessible(true);
      ((AtomicLong) ids.get(null)).set(new SecureRandom().nextInt(Integer.MAX_VALUE));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Milo no longer counts subscriptions as it did", e);
    }
  }

  @Override
  public CompletableFuture<PublishResponse> onPublish(
      ServiceRequestContext context, PublishRequest request) {
    Session session;
    try {
      session = server.getSessionManager().getSession(context, request.getRequestHeader());
    } catch (UaException e) {
      return CompletableFuture.failedFuture(e);
    }
    PublishQueue waiting = session.getSubscriptionManager().getPublishQueue();
    PublishQueue.PendingPublish oldest =
        waiting.size() >= ServerLimits.PUBLISH_REQUESTS ? waiting.poll() : null;
    if (oldest != null) {
      oldest.responseFuture.completeExceptionally(
          new UaException(StatusCodes.Bad_TooManyPublishRequests));
    }
    Backlog backlog = backlogs.of(session);
    backlog.responseBytes = MessageLimit.room(context, session);
    Lists.ofNullable(request.getSubscriptionAcknowledgements())
        .forEach(one -> backlog.remove(new Sent(one.getSubscriptionId(), one.getSequenceNumber())));
    return super.onPublish(context, request).thenApply(response -> kept(response, backlog));
  }

  private PublishResponse kept(PublishResponse response, Backlog backlog) {
    NotificationMessage message = response.getNotificationMessage();
    int bytes =
        Lists.ofNullable(message.getNotificationData()).stream()
            .mapToInt(data -> ((ByteString) data.getBody()).length())
            .sum();
    List<Sent> dropped =
        bytes == 0
            ? List.of()
            : backlog.add(
                new Sent(response.getSubscriptionId(), message.getSequenceNumber()), bytes);
    if (!dropped.isEmpty()) {
      // This thread may hold one subscription's lock, so it must not wait for another's.
      server.getExecutorService().execute(() -> dropped.forEach(this::discard));
    }
    return response;
  }

  private void discard(Sent sent) {
    Subscription subscription = server.getSubscriptions().get(sent.subscription());
    if (subscription != null && subscription.acknowledge(sent.number()).isGood()) {
      subscription.getSubscriptionDiagnostics().getDiscardedMessageCount().increment();
    }
  }

  /** Milo would tell a session that it had lost the subscription which it asked for. */
  @Override
  public TransferSubscriptionsResponse onTransferSubscriptions(
      ServiceRequestContext context, TransferSubscriptionsRequest request) throws UaException {
    Session session = server.getSessionManager().getSession(context, request.getRequestHeader());
    var results = new ArrayList<TransferResult>();
    for (UInteger id :
        Requests.operations(request.getSubscriptionIds(), ServerLimits.SUBSCRIPTIONS_PER_SESSION)) {
      var one =
          new TransferSubscriptionsRequest(
              request.getRequestHeader(), new UInteger[] {id}, request.getSendInitialValues());
      results.add(
          session.getSubscriptionManager().getSubscription(id) != null
              ? new TransferResult(new StatusCode(StatusCodes.Bad_NothingToDo), new UInteger[0])
              : requireNonNull(super.onTransferSubscriptions(context, one).getResults())[0]);
    }
    return new TransferSubscriptionsResponse(
        createResponseHeader(request), results.toArray(TransferResult[]::new), null);
  }
}
