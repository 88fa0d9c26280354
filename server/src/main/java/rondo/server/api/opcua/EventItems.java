package rondo.server.api.opcua;

import static java.util.Objects.requireNonNull;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.events.EventContentFilter;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredEventItem;
import org.eclipse.milo.opcua.sdk.server.subscriptions.Subscription;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.encoding.EncodingContext;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.enumerated.FilterOperator;
import org.eclipse.milo.opcua.stack.core.types.structured.ContentFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.ContentFilterElement;
import org.eclipse.milo.opcua.stack.core.types.structured.ElementOperand;
import org.eclipse.milo.opcua.stack.core.types.structured.EventFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.FilterOperand;
import org.eclipse.milo.opcua.stack.core.types.structured.LiteralOperand;
import org.eclipse.milo.opcua.stack.core.types.structured.SimpleAttributeOperand;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.jspecify.annotations.Nullable;

/** The monitored items that take events. */
final class EventItems {
  private static final List<NodeId> MARKERS =
      List.of(
          NodeIds.RefreshStartEventType,
          NodeIds.RefreshEndEventType,
          NodeIds.RefreshRequiredEventType);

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

  static void deliver(List<MonitoredEventItem> items, UaEvent event) {
    for (MonitoredEventItem item : items) {
      try {
        if (item.isSamplingEnabled()) {
          item.onEvent(event);
        }
      } catch (RuntimeException e) {
        // One client's broken filter must not stop another's events.
      }
    }
  }

  /**
   * Milo drops the markers of a refresh at a where clause, and every event if it does not know one
   * select clause. Parts 9 and 4 allow neither, so an item gets a filter that does the same as the
   * client's, but without those faults.
   */
  static void mendFilter(MonitoredEventItem item, ExtensionObject asked) throws UaException {
    EncodingContext encoding = item.getSession().getServer().getStaticEncodingContext();
    var filter = (EventFilter) asked.decode(encoding);
    StatusCode[] known =
        requireNonNull(
            EventContentFilter.validate(UaEvent.contextOf(item.getSession()), filter)
                .getSelectClauseResults());
    SimpleAttributeOperand[] select = requireNonNull(filter.getSelectClauses()).clone();
    Arrays.setAll(
        select, i -> known[i].isGood() ? select[i] : ofAnyEvent(select[i].getBrowsePath()));
    item.installFilter(new EventFilter(select, orMarker(filter.getWhereClause(), encoding)));
  }

  /** Milo checks no field of the base type, and gives null where an event lacks it. */
  private static SimpleAttributeOperand ofAnyEvent(QualifiedName @Nullable ... path) {
    return new SimpleAttributeOperand(NodeIds.BaseEventType, path, AttributeId.Value.uid(), null);
  }

  /** The root moves to the end, so that the other elements keep their numbers. */
  private static ContentFilter orMarker(ContentFilter where, EncodingContext encoding) {
    var elements = new ArrayList<>(Lists.ofNullable(where.getElements()));
    if (elements.isEmpty()) {
      return where;
    }
    int end = elements.size();
    var typeInList =
        new ArrayList<FilterOperand>(List.of(ofAnyEvent(new QualifiedName(0, "EventType"))));
    MARKERS.forEach(type -> typeInList.add(new LiteralOperand(new Variant(type))));
    elements.add(element(FilterOperator.InList, typeInList, encoding));
    elements.add(elements.get(0));
    List<FilterOperand> either =
        List.of(new ElementOperand(uint(end)), new ElementOperand(uint(end + 1)));
    elements.set(0, element(FilterOperator.Or, either, encoding));
    return new ContentFilter(elements.toArray(ContentFilterElement[]::new));
  }

  private static ContentFilterElement element(
      FilterOperator operator, List<FilterOperand> operands, EncodingContext encoding) {
    return new ContentFilterElement(
        operator,
        operands.stream()
            .map(operand -> ExtensionObject.encode(encoding, operand))
            .toArray(ExtensionObject[]::new));
  }
}
