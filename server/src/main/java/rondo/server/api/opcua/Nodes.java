package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import org.eclipse.milo.opcua.sdk.core.ValueRanks;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNodeContext;
import org.eclipse.milo.opcua.sdk.server.nodes.UaObjectNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.eclipse.milo.opcua.stack.core.types.structured.AccessLevelExType;
import org.jspecify.annotations.Nullable;

/** Builds the nodes of our namespace directly: Milo's node factory takes milliseconds for each. */
record Nodes(UaNodeContext context, UShort namespace) {
  static final UByte EVENTS_AND_HISTORY = UByte.valueOf(0b101);

  NodeId id(String path) {
    return new NodeId(namespace, path);
  }

  QualifiedName name(String name) {
    return new QualifiedName(namespace, name);
  }

  UaObjectNode object(String path, QualifiedName name) {
    return new UaObjectNode(
        context,
        id(path),
        name,
        LocalizedText.english(name.name()),
        LocalizedText.NULL_VALUE,
        UInteger.MIN,
        UInteger.MIN,
        UByte.MIN);
  }

  UaVariableNode variable(
      String path, QualifiedName name, NodeId dataType, @Nullable Object value, boolean array) {
    var node =
        new UaVariableNode(
            context,
            id(path),
            name,
            LocalizedText.english(name.name()),
            LocalizedText.NULL_VALUE,
            UInteger.MIN,
            UInteger.MIN);
    node.setDataType(dataType);
    node.setAccessLevelEx(new AccessLevelExType(uint(node.getAccessLevel().intValue())));
    node.setMinimumSamplingInterval(Publisher.REFRESH_NS / 1e6);
    if (array) {
      node.setValueRank(ValueRanks.OneDimension);
      node.setArrayDimensions(new UInteger[] {UInteger.MIN});
    }
    if (value != null) {
      node.setValue(new DataValue(new Variant(value)));
    }
    return node;
  }
}
