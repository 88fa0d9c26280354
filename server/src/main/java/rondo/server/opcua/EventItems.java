package rondo.server.opcua;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.events.FilterContext;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredEventItem;
import org.eclipse.milo.opcua.sdk.server.subscriptions.Subscription;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.structured.EventFilter;

/**
 * Puts events into monitored items. Milo's own way in drops the markers of a refresh at a where
 * clause, and every event if one select clause is unknown; Parts 9 and 4 allow neither. It has no
 * other, so this class reaches two of its private members.
 */
final class EventItems {
  private static final Field FILTER;
  private static final Method ENQUEUE;

  static {
    try {
      FILTER = MonitoredEventItem.class.getDeclaredField("filter");
      ENQUEUE = MonitoredEventItem.class.getDeclaredMethod("enqueue", Variant[].class);
      FILTER.setAccessible(true);
      ENQUEUE.setAccessible(true);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Milo's event items have changed", e);
    }
  }

  private EventItems() {}

  static List<MonitoredEventItem> of(OpcUaServer server) {
    return server.getSubscriptions().values().stream().flatMap(one -> of(one).stream()).toList();
  }

  static List<MonitoredEventItem> of(Subscription subscription) {
    return subscription.getMonitoredItems().values().stream()
        .filter(MonitoredEventItem.class::isInstance)
        .map(MonitoredEventItem.class::cast)
        .toList();
  }

  static void deliver(MonitoredEventItem item, UaEvent event, boolean whateverTheFilter) {
    try {
      var filter = (EventFilter) FILTER.get(item);
      FilterContext context = UaEvent.contextOf(item.getSession());
      if (item.isSamplingEnabled() && (whateverTheFilter || event.passes(context, filter))) {
        ENQUEUE.invoke(item, (Object) event.select(context, filter));
      }
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Milo's event items have changed", e);
    }
  }
}
