package rondo.server.drivers.opcua;

import java.util.List;
import java.util.Objects;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.jspecify.annotations.Nullable;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.server.runtime.device.Driver;
import rondo.wire.DataType;
import rondo.wire.Scaling;

/** A tag's node. Its data type is learned from the server, anew on each connection. */
final class NodePoint implements Driver.Point {
  static final List<String> KEYS = List.of("address", "type", "scale", "offset");

  /** {@code type} says whether the tag is a bool, and what to assume until the server is asked. */
  private record Keys(
      String address,
      @Key(byDefault = "float64") DataType type,
      @Key(byDefault = "1") double scale,
      @Key(byDefault = "0") double offset) {}

  final NodeAddress address;

  private final boolean isBoolean;
  private final Scaling scaling;
  private final NodeType assumed;
  private volatile @Nullable NodeType own; // loops ask for the resolution

  NodePoint(Node node, @Nullable String namespaceUri) {
    Keys keys = Records.read(node, Keys.class);
    address = NodeAddress.parse(keys.address(), namespaceUri);
    isBoolean = keys.type() == DataType.BOOL;
    scaling = new Scaling(keys.scale(), keys.offset());
    scaling.requireFits(keys.type());
    assumed =
        switch (keys.type()) {
          case BOOL -> NodeType.BOOLEAN;
          case FLOAT32 -> NodeType.FLOAT;
          case FLOAT64 -> NodeType.DOUBLE;
          default -> NodeType.valueOf(keys.type().name());
        };
  }

  boolean knowsType() {
    return own != null;
  }

  void forgetType() {
    own = null;
  }

  /** Takes the DataType attribute or, for a subtype or an enumeration, the type of the value. */
  void learnType(DataValue dataType, DataValue value) {
    NodeType builtIn =
        dataType.value().value() instanceof NodeId id && OpcUaDataType.isBuiltin(id)
            ? NodeType.holding(OpcUaDataType.getBackingClass(id))
            : null;
    Object example = value.value().value();
    own = builtIn != null || example == null ? builtIn : NodeType.holding(example.getClass());
  }

  private NodeType type() {
    return Objects.requireNonNullElse(own, assumed);
  }

  /** An Uncertain value is not fit to control by either. */
  Driver.Reading decode(DataValue data, long ageNs) {
    Object raw = data.value().value();
    if (!data.statusCode().isGood()) {
      return Driver.Reading.bad(address + " reads as " + Statuses.name(data.statusCode()));
    }
    if (!(raw instanceof Number || raw instanceof Boolean)) {
      return Driver.Reading.bad(address + " does not hold one number or Boolean");
    }
    double value = scaling.toValue(NodeType.unbox(raw));
    boolean isTrue = isBoolean && value != 0 && Double.isFinite(value);
    return new Driver.Reading(isTrue ? 1 : value, ageNs, null);
  }

  /** The value in the node's own type, with no status or time: many servers refuse those. */
  DataValue encode(double value) throws Driver.Refused {
    NodeType type = own;
    if (type == null) {
      throw new Driver.Refused(address + " is not known to hold a number or Boolean");
    }
    double raw = type.round(scaling.toRaw(value));
    if (!type.range().contains(raw)) {
      throw new Driver.Refused(
          "%s does not fit %s, whose type is %s".formatted(Numbers.exact(value), address, type));
    }
    return DataValue.valueOnly(new Variant(type.box(raw)));
  }

  @Override
  public boolean isBoolean() {
    return isBoolean;
  }

  @Override
  public boolean isWritable() {
    return true; // only the server can tell, and its answer may change
  }

  @Override
  public Range range() {
    return scaling.toValues(assumed.range());
  }

  @Override
  public double resolution(double value) {
    return Math.abs(scaling.scale()) * type().gap(scaling.toRaw(value));
  }

  @Override
  public double quantise(double value) {
    return scaling.toValue(type().round(scaling.toRaw(value)));
  }

  @Override
  public boolean overlaps(Driver.Point other) {
    return other instanceof NodePoint node && address.equals(node.address);
  }
}
