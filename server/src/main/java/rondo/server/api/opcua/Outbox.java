package rondo.server.api.opcua;

import java.lang.ref.WeakReference;
import java.util.List;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.diagnostics.SubscriptionDiagnostics;
import org.eclipse.milo.opcua.sdk.server.subscriptions.Subscription;

/**
 * Keeps each message of one subscription within what its client takes. Milo asks the items in turn
 * to fill a list, and sends the rest in a further message once one of them stops short.
 */
final class Outbox {
  final SubscriptionDiagnostics diagnostics;
  private final Backlogs backlogs;
  private WeakReference<List<?>> message = new WeakReference<>(null);
  private Room room = new Room(0);

  Outbox(Subscription subscription, Backlogs backlogs) {
    diagnostics = subscription.getSubscriptionDiagnostics();
    this.backlogs = backlogs;
  }

  /** Called under the subscription's lock. */
  Room roomIn(List<?> filling, Session session) {
    if (!message.refersTo(filling)) {
      message = new WeakReference<>(filling);
      room = new Room(backlogs.of(session).notificationBytes());
    }
    return room;
  }
}
