package rondo.server.drivers.opcua;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.milo.opcua.sdk.core.types.DynamicEnumType;
import org.eclipse.milo.opcua.sdk.core.types.DynamicStructType;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Suggestions;
import rondo.server.drivers.common.NamedPoint;
import rondo.server.runtime.device.Driver;
import rondo.wire.DataType;

/** A tag's node, or an element or a member of it. Its data type is learned from the server. */
final class NodePoint extends NamedPoint {
  static final List<String> KEYS = List.of("address", "index", "member", "type", "scale", "offset");

  private static final Pattern MEMBER = Pattern.compile("([^.\\[\\]]+)(?:\\[(\\d{1,9})])?");

  private record Keys(
      String address,
      @Key(min = 0) @Nullable Integer index,
      @Nullable String member,
      @Key(byDefault = "float64") DataType type,
      @Key(byDefault = "1") double scale,
      @Key(byDefault = "0") double offset) {}

  /** Decodes a structure by the server's own description of it. */
  interface Structures {
    Object decode(ExtensionObject encoded) throws Driver.Refused;
  }

  final NodeAddress address;
  private final @Nullable Integer index;
  private final List<MatchResult> members = new ArrayList<>();

  private NodePoint(Keys keys, @Nullable String namespaceUri) {
    super(keys.type(), keys.scale(), keys.offset());
    address = NodeAddress.parse(keys.address(), namespaceUri);
    index = keys.index();
    for (String name : keys.member() == null ? new String[0] : keys.member().split("\\.", -1)) {
      Matcher parts = MEMBER.matcher(name);
      InvalidKey.require(
          parts.matches(), "member", "expected names, as in Valve.Position or \"Zones[2].Temp\"");
      members.add(parts.toMatchResult());
    }
  }

  static NodePoint read(Node node, @Nullable String namespaceUri) {
    return new NodePoint(Records.read(node, Keys.class), namespaceUri);
  }

  private @Nullable String indexRange() {
    return index == null ? null : index.toString();
  }

  ReadValueId value(NodeId node) {
    return new ReadValueId(node, AttributeId.Value.uid(), indexRange(), QualifiedName.NULL_VALUE);
  }

  /** For a node that shows no value to tell its type by. */
  void learnType(DataValue dataType) {
    learn(
        dataType.value().value() instanceof NodeId id && OpcUaDataType.isBuiltin(id)
            ? NodeType.holding(OpcUaDataType.getBackingClass(id))
            : null);
  }

  /**
   * An Uncertain value is not fit to control by either. A download may change the type at any time.
   */
  Driver.Reading decode(DataValue data, long ageNs, Structures structures) {
    if (!data.statusCode().isGood()) {
      return Driver.Reading.bad(this + " reads as " + Statuses.name(data.statusCode()));
    }
    Object raw;
    try {
      raw = part(data.value().value(), structures);
    } catch (Driver.Refused e) {
      return Driver.Reading.bad(this + " " + e.getMessage());
    }
    if (raw == null || NodeType.holding(raw.getClass()) == null) {
      String key =
          raw == null
              ? ""
              : raw.getClass().isArray()
                  ? "; give an index"
                  : isStructure(raw) ? "; give a member" : "";
      return Driver.Reading.bad(this + " does not hold one number or Boolean" + key);
    }
    learn(NodeType.holding(raw.getClass()));
    return reading(NodeType.unbox(raw), ageNs);
  }

  private static boolean isStructure(Object value) {
    return value instanceof ExtensionObject || value instanceof DynamicStructType;
  }

  private @Nullable Object part(@Nullable Object whole, Structures structures)
      throws Driver.Refused {
    Object value = whole;
    if (index != null) {
      // A server should send only the element that was asked for, but some send them all.
      value = element(value, value instanceof Object[] all && all.length == 1 ? 0 : index);
    }
    for (MatchResult member : members) {
      value = value instanceof ExtensionObject encoded ? structures.decode(encoded) : value;
      if (!(value instanceof DynamicStructType structure)) {
        throw new Driver.Refused("is not in a structure that the server describes; check member");
      }
      if (!structure.getMembers().containsKey(member.group(1))) {
        throw new Driver.Refused(
            "has an "
                + Suggestions.unknown("member", member.group(1), structure.getMembers().keySet()));
      }
      value = structure.getMembers().get(member.group(1));
      value = member.group(2) == null ? value : element(value, Integer.parseInt(member.group(2)));
    }
    return value instanceof DynamicEnumType choice ? choice.getValue() : value;
  }

  private static @Nullable Object element(@Nullable Object array, int at) throws Driver.Refused {
    if (array == null || !array.getClass().isArray() || at >= Array.getLength(array)) {
      throw new Driver.Refused("is not in an array of that length; check the index");
    }
    return Array.get(array, at);
  }

  /** The value in the node's own type, with no status or time: many servers refuse those. */
  WriteValue encode(NodeId node, double value) throws Driver.Refused {
    Object boxed = NodeType.box(coding().type(), raw(value));
    if (index != null) {
      Object one = Array.newInstance(boxed.getClass(), 1);
      Array.set(one, 0, boxed);
      boxed = one;
    }
    return new WriteValue(
        node, AttributeId.Value.uid(), indexRange(), DataValue.valueOnly(new Variant(boxed)));
  }

  /** A member could be written only with the rest of its structure, which may change meanwhile. */
  @Override
  public Optional<String> readOnly() {
    return members.isEmpty()
        ? Optional.empty()
        : Optional.of("give the member's own node as the address");
  }

  @Override
  public boolean overlaps(Driver.Point other) {
    return other instanceof NodePoint node
        && address.equals(node.address)
        && (index == null || node.index == null || index.equals(node.index));
  }

  @Override
  public String toString() {
    return address
        + (index == null ? "" : "[" + index + "]")
        + members.stream().map(member -> "." + member.group()).collect(joining());
  }
}
