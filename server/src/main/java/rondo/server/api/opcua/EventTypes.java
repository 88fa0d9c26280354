package rondo.server.api.opcua;

import static rondo.server.api.opcua.Requests.require;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.sdk.core.NumericRange;
import org.eclipse.milo.opcua.sdk.core.ValueRanks;
import org.eclipse.milo.opcua.sdk.server.AccessContext;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaObjectNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.eclipse.milo.opcua.stack.core.types.structured.SimpleAttributeOperand;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.jspecify.annotations.Nullable;

/** The fields that the standard event types declare, by which a client's operands are checked. */
final class EventTypes {
  /** As in {@code ShelvingState/LastTransition/Id}, with one to spare. */
  private static final int MAX_DEPTH = 4;

  private record Declaration(NodeId owner, UaNode node) {}

  /** Reads one thing from an event and its fields; null where the event has no such thing. */
  interface Operand {
    @Nullable Object of(UaEvent event, Supplier<Map<String, Object>> fields);
  }

  private final OpcUaServer server;
  private final UShort namespace;
  private final Map<NodeId, Set<NodeId>> lineages = new HashMap<>();
  private final Map<String, List<Declaration>> declarations = new HashMap<>();

  EventTypes(OpcUaServer server, UShort namespace) {
    this.server = server;
    this.namespace = namespace;
  }

  /** It takes a moment, so it waits for the first client that asks for events. */
  private synchronized void load() {
    if (lineages.isEmpty()) {
      addType(NodeIds.BaseEventType, Set.of());
    }
  }

  private void addType(NodeId type, Set<NodeId> supertypes) {
    var lineage = new HashSet<>(supertypes);
    lineage.add(type);
    lineages.put(type, lineage);
    addFields(type, type, "", MAX_DEPTH);
    linked(type, NodeIds.HasSubtype, true).forEach(subtype -> addType(subtype, lineage));
  }

  /** A field has its own children, and those of its type and that type's supertypes. */
  private void addFields(NodeId owner, NodeId parent, String prefix, int depth) {
    for (NodeId id : linked(parent, NodeIds.Aggregates, true)) {
      UaNode field = server.getAddressSpaceManager().getManagedNode(id).orElse(null);
      if (depth > 0 && (field instanceof UaVariableNode || field instanceof UaObjectNode)) {
        String path = prefix + field.getBrowseName().name();
        declarations
            .computeIfAbsent(path, unused -> new ArrayList<>())
            .add(new Declaration(owner, field));
        addFields(owner, id, path + "/", depth - 1);
        for (List<NodeId> types = linked(id, NodeIds.HasTypeDefinition, true);
            !types.isEmpty();
            types = linked(types.get(0), NodeIds.HasSubtype, false)) {
          addFields(owner, types.get(0), path + "/", depth - 1);
        }
      }
    }
  }

  private List<NodeId> linked(NodeId node, NodeId by, boolean forward) {
    return server.getAddressSpaceManager().getManagedReferences(node).stream()
        .filter(one -> one.isForward() == forward)
        .filter(
            one ->
                one.getReferenceTypeId().equals(by)
                    || server.getReferenceTypeTree().isSubtypeOf(one.getReferenceTypeId(), by))
        .flatMap(one -> one.getTargetNodeId().toNodeId(server.getNamespaceTable()).stream())
        .distinct()
        .toList();
  }

  boolean isEventType(NodeId type) {
    load();
    return lineages.containsKey(type);
  }

  /** For types that {@link #isEventType} or {@link #operand} has accepted. */
  boolean isA(NodeId type, NodeId supertype) {
    return lineages.getOrDefault(type, Set.of()).contains(supertype);
  }

  /** Refuses only what would be an error for every possible event (Part 4, 7.22.3). */
  Operand operand(SimpleAttributeOperand asked) throws UaException {
    NodeId type =
        asked.getTypeDefinitionId().isNull() ? NodeIds.BaseEventType : asked.getTypeDefinitionId();
    require(isEventType(type), StatusCodes.Bad_TypeDefinitionInvalid);
    String path = path(Lists.ofNullable(asked.getBrowsePath()));
    AttributeId attribute =
        AttributeId.from(asked.getAttributeId())
            .orElseThrow(() -> new UaException(StatusCodes.Bad_AttributeIdInvalid));
    Operand whole;
    if (path.isEmpty()) {
      require(attribute == AttributeId.NodeId, StatusCodes.Bad_AttributeIdInvalid);
      require(!Values.hasText(asked.getIndexRange()), StatusCodes.Bad_TypeMismatch);
      whole = (event, fields) -> nodeId(event, "");
    } else {
      whole = field(declared(type, path), path, attribute, asked.getIndexRange());
    }
    return (event, fields) -> isA(event.type(), type) ? whole.of(event, fields) : null;
  }

  private static String path(List<QualifiedName> names) throws UaException {
    var path = new StringJoiner("/");
    for (QualifiedName name : names) {
      require(Values.hasText(name.name()), StatusCodes.Bad_BrowseNameInvalid);
      require(name.getNamespaceIndex().intValue() == 0, StatusCodes.Bad_NodeIdUnknown);
      path.add(name.name());
    }
    return path.toString();
  }

  /** An event of this type has its supertypes' fields, and may have its subtypes'. */
  private List<UaNode> declared(NodeId type, String path) throws UaException {
    List<UaNode> nodes =
        declarations.getOrDefault(path, List.of()).stream()
            .filter(one -> isA(type, one.owner()) || isA(one.owner(), type))
            .map(Declaration::node)
            .toList();
    require(!nodes.isEmpty(), StatusCodes.Bad_NodeIdUnknown);
    return nodes;
  }

  private Operand field(
      List<UaNode> declared, String path, AttributeId attribute, @Nullable String indexRange)
      throws UaException {
    UaNode node = declared.get(0);
    require(
        AttributeId.getAttributes(node.getNodeClass()).contains(attribute),
        StatusCodes.Bad_AttributeIdInvalid);
    NumericRange range = Values.hasText(indexRange) ? NumericRange.parse(indexRange) : null;
    require(
        range == null
            || (attribute == AttributeId.Value && declared.stream().anyMatch(EventTypes::hasParts)),
        StatusCodes.Bad_TypeMismatch);
    return (event, fields) -> {
      Object value = fields.get().get(path);
      if (value == null) {
        return null;
      }
      return switch (attribute) {
        case Value -> range == null ? value : part(value, range);
        case NodeId -> nodeId(event, "/" + path);
        default -> node.getAttribute(AccessContext.INTERNAL, attribute);
      };
    };
  }

  private static boolean hasParts(UaNode node) {
    return node instanceof UaVariableNode variable
        && (variable.getValueRank() != ValueRanks.Scalar
            || Set.of(NodeIds.String, NodeIds.ByteString, NodeIds.BaseDataType)
                .contains(variable.getDataType()));
  }

  private static @Nullable Object part(Object value, NumericRange range) {
    try {
      return NumericRange.readFromValueAtRange(new Variant(value), range);
    } catch (UaException beyondItsEnd) {
      return null;
    }
  }

  /** Only an alarm's events are nodes. */
  private @Nullable NodeId nodeId(UaEvent event, String field) {
    return event.condition().isEmpty() ? null : new NodeId(namespace, event.condition() + field);
  }
}
