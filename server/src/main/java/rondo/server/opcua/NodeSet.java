package rondo.server.opcua;

import java.util.ArrayList;
import java.util.List;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.core.ValueRanks;
import org.eclipse.milo.opcua.sdk.server.model.variables.AnalogItemTypeNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNodeContext;
import org.eclipse.milo.opcua.sdk.server.nodes.UaObjectNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;

/**
 * Nodes and references that come and go together. They are built directly: Milo's node factory is
 * far too slow for thousands.
 */
final class NodeSet {
  static final UByte EVENTS_AND_HISTORY = UByte.valueOf(0b101);

  private final UaNodeContext context;
  private final List<NodeId> nodes = new ArrayList<>(1);
  private final List<Reference> references = new ArrayList<>();

  NodeSet(UaNodeContext context) {
    this.context = context;
  }

  UaObjectNode object(NodeId id, QualifiedName name, NodeId type) {
    return add(
        new UaObjectNode(
            context,
            id,
            name,
            LocalizedText.english(name.name()),
            LocalizedText.NULL_VALUE,
            UInteger.MIN,
            UInteger.MIN,
            UByte.MIN),
        type);
  }

  UaVariableNode variable(
      NodeId id, QualifiedName name, NodeId type, NodeId dataType, boolean array) {
    LocalizedText label = LocalizedText.english(name.name());
    var empty = new DataValue(Variant.NULL_VALUE);
    int rank = array ? ValueRanks.OneDimension : ValueRanks.Scalar;
    UInteger[] dimensions = array ? new UInteger[] {UInteger.MIN} : null;
    LocalizedText none = LocalizedText.NULL_VALUE;
    UInteger mask = UInteger.MIN;
    // Milo allows a percent deadband only on a node of its own analog class.
    return add(
        type.equals(NodeIds.AnalogItemType)
            ? new AnalogItemTypeNode(
                context,
                id,
                name,
                label,
                none,
                mask,
                mask,
                null,
                null,
                null,
                empty,
                dataType,
                rank,
                dimensions)
            : new UaVariableNode(
                context,
                id,
                name,
                label,
                none,
                mask,
                mask,
                null,
                null,
                null,
                empty,
                dataType,
                rank,
                dimensions),
        type);
  }

  private <T extends UaNode> T add(T node, NodeId type) {
    context.getNodeManager().addNode(node);
    nodes.add(node.getNodeId());
    point(node.getNodeId(), NodeIds.HasTypeDefinition, type);
    return node;
  }

  /** A reference that can be followed both ways. */
  void link(NodeId from, NodeId type, NodeId to) {
    point(from, type, to);
    keep(new Reference(to, type, from.expanded(), false));
  }

  /** A reference with no way back, for a target that thousands share. */
  void point(NodeId from, NodeId type, NodeId to) {
    keep(new Reference(from, type, to.expanded(), true));
  }

  private void keep(Reference reference) {
    context.getNodeManager().addReference(reference);
    references.add(reference);
  }

  void remove() {
    references.forEach(context.getNodeManager()::removeReference);
    nodes.forEach(context.getNodeManager()::removeNode);
  }
}
