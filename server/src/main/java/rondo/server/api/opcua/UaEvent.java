package rondo.server.api.opcua;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.core.nodes.ObjectTypeNode;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.events.EventContentFilter;
import org.eclipse.milo.opcua.sdk.server.events.FilterContext;
import org.eclipse.milo.opcua.sdk.server.model.objects.BaseEventTypeNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.structured.EventFilter;

/**
 * An event whose fields are a map by browse path, such as {@code ActiveState/Id}. Milo's filters
 * take it for a tree of nodes, which would cost milliseconds to build.
 */
final class UaEvent extends BaseEventTypeNode {
  private final Map<String, Object> fields;

  /** {@code id} is the ConditionId, if the event has one. */
  UaEvent(OpcUaServer server, NodeId id, Map<String, Object> fields) {
    super(
        server.getOpcUaNamespace().getNodeContext(),
        id,
        QualifiedName.NULL_VALUE,
        LocalizedText.NULL_VALUE,
        LocalizedText.NULL_VALUE,
        UInteger.MIN,
        UInteger.MIN,
        null,
        null,
        null);
    this.fields = fields;
  }

  @Override
  public ObjectTypeNode getTypeDefinitionNode() {
    return (ObjectTypeNode)
        Capabilities.node(
            getNodeContext().getServer(), (NodeId) Objects.requireNonNull(fields.get("EventType")));
  }

  @Override
  public Optional<UaNode> findNode(
      QualifiedName name, Predicate<UaNode> nodes, Predicate<Reference> references) {
    return field("", name);
  }

  private Optional<UaNode> field(String parent, QualifiedName name) {
    String path = parent + name.name();
    if (name.getNamespaceIndex().intValue() != 0 || !fields.containsKey(path)) {
      return Optional.empty();
    }
    var node =
        new UaVariableNode(
            getNodeContext(),
            NodeId.NULL_VALUE,
            name,
            LocalizedText.NULL_VALUE,
            LocalizedText.NULL_VALUE,
            UInteger.MIN,
            UInteger.MIN) {
          @Override
          public Optional<UaNode> findNode(
              QualifiedName child, Predicate<UaNode> nodes, Predicate<Reference> references) {
            return field(path + "/", child);
          }
        };
    node.setValue(new DataValue(EventFields.variant(fields.get(path))));
    return Optional.of(node);
  }

  /** Whether a filter's where clause lets it through. */
  boolean passes(FilterContext context, EventFilter filter) {
    try {
      return EventContentFilter.evaluate(context, filter.getWhereClause(), this);
    } catch (UaException | RuntimeException e) {
      return false; // one client's broken filter must not stop another's events
    }
  }

  Variant[] select(FilterContext context, EventFilter filter) {
    return EventContentFilter.select(
        context, Objects.requireNonNull(filter.getSelectClauses()), this);
  }

  static FilterContext contextOf(Session session) {
    return new FilterContext() {
      @Override
      public OpcUaServer getServer() {
        return session.getServer();
      }

      @Override
      public Optional<Session> getSession() {
        return Optional.of(session);
      }
    };
  }
}
