package rondo.server.drivers.opcua;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.BrowseDirection;
import org.eclipse.milo.opcua.stack.core.types.enumerated.BrowseResultMask;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseResult;
import org.eclipse.milo.opcua.stack.core.types.structured.ReferenceDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.ViewDescription;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.eclipse.milo.opcua.stack.core.util.Namespaces;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Suggestions;
import rondo.server.runtime.device.Driver;

/** Describes a node, and what lies below it, for someone who is writing its tag. */
final class NodeProbe {
  private static final int MAX_CHILDREN = 500;
  private static final int MAX_VALUE_CHARS = 200;

  private final Link link;
  private final String namespaceUri;

  NodeProbe(Link link, @Nullable String namespaceUri) {
    this.link = link;
    this.namespaceUri = Objects.requireNonNullElse(namespaceUri, Namespaces.OPC_UA);
  }

  /** With no address: the namespaces, and the top of the address space. */
  List<String> describe(Node keys) throws IOException, Driver.Refused {
    var lines = new ArrayList<String>();
    NodeId node = NodeIds.ObjectsFolder;
    if (keys.asMap().isEmpty()) {
      link.namespaces().forEach(uri -> lines.add("namespace %-2s %s".formatted(lines.size(), uri)));
    } else {
      node = find(keys);
    }
    var attributes = new ArrayList<>(List.of(Link.attribute(node, AttributeId.NodeClass)));
    attributes.add(Link.attribute(node, AttributeId.DataType));
    attributes.add(Link.attribute(node, AttributeId.Value));
    attributes.add(Link.attribute(node, AttributeId.UserAccessLevel));
    List<DataValue> read = link.read(attributes);
    if (read.get(0).statusCode().isBad()) {
      throw new Driver.Refused(address(node) + ": " + Statuses.name(read.get(0).statusCode()));
    }
    lines.add("address " + address(node));
    if (read.get(1).value().value() instanceof NodeId type) {
      lines.add(
          "type    "
              + (OpcUaDataType.isBuiltin(type) ? OpcUaDataType.fromNodeId(type) : address(type)));
      lines.add("value   " + text(read.get(2).value().value()));
      lines.add("status  " + Statuses.name(read.get(2).statusCode()));
      lines.add("access  " + access(read.get(3).value().value()));
    }
    addChildren(node, lines);
    return lines;
  }

  /** Here an index will do, since the answer shows its URI. */
  private NodeId find(Node keys) throws Driver.Refused {
    InvalidKey.require(keys.get("reference").isBlank(), "reference", "is for Modbus only");
    String text = Records.read(keys.get("address"), String.class);
    NodeId indexed = text.startsWith("ns=") ? NodeId.parseOrNull(text) : null;
    if (indexed != null) {
      return indexed;
    }
    NodeAddress address = NodeAddress.parse(text, namespaceUri);
    NodeId node = link.resolve(address);
    if (node == null) {
      throw new Driver.Refused(
          Suggestions.unknown("namespace", address.namespaceUri(), link.namespaces()));
    }
    return node;
  }

  private NodeAddress address(NodeId node) {
    return NodeAddress.of(node, link.namespaces());
  }

  private static String text(@Nullable Object value) {
    String text = value instanceof Object[] array ? Arrays.toString(array) : String.valueOf(value);
    return text.length() > MAX_VALUE_CHARS ? text.substring(0, MAX_VALUE_CHARS) + "..." : text;
  }

  private static String access(@Nullable Object mask) {
    Set<AccessLevel> levels = AccessLevel.fromValue(mask instanceof UByte bits ? bits : UByte.MIN);
    boolean reads = levels.contains(AccessLevel.CurrentRead);
    boolean writes = levels.contains(AccessLevel.CurrentWrite);
    return reads && writes ? "read, write" : reads ? "read" : writes ? "write" : "none";
  }

  private void addChildren(NodeId node, List<String> lines) throws IOException, Driver.Refused {
    var below =
        new BrowseDescription(
            node,
            BrowseDirection.Forward,
            NodeIds.HierarchicalReferences,
            true,
            UInteger.MIN,
            UInteger.valueOf(BrowseResultMask.All.getValue()));
    var request =
        new BrowseRequest(
            link.setUpHeader(),
            new ViewDescription(NodeId.NULL_VALUE, DateTime.NULL_VALUE, UInteger.MIN),
            UInteger.valueOf(MAX_CHILDREN),
            new BrowseDescription[] {below});
    BrowseResult result =
        Link.results(link.call(request, BrowseResponse.class).getResults(), 1).get(0);
    for (ReferenceDescription child : Lists.ofNullable(result.getReferences())) {
      child
          .getNodeId()
          .toNodeId(link.client().getNamespaceTable())
          .ifPresent(
              id ->
                  lines.add(
                      "  %-9s %-28s %s"
                          .formatted(
                              child.getNodeClass(), child.getBrowseName().name(), address(id))));
    }
    if (!result.getContinuationPoint().isNullOrEmpty()) {
      lines.add("  and more");
    }
  }
}
