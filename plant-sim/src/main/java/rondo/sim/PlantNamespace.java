package rondo.sim;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.server.ManagedNamespaceWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.sdk.server.util.SubscriptionModel;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.ULong;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import rondo.model.Signal;
import rondo.wire.DataType;

/** The plant's variables. One request reads or writes one instant of the plant. */
final class PlantNamespace extends ManagedNamespaceWithLifecycle {
  private static final double MIN_SAMPLING_MS = 10;

  private record Variable(NodeMap.Entry entry, UaVariableNode node) {}

  private final Simulation simulation;
  private final Map<NodeId, Variable> variables = new HashMap<>();
  private final SubscriptionModel sampler;

  PlantNamespace(OpcUaServer server, NodeMap map, Simulation simulation) {
    super(server, map.settings.namespace());
    this.simulation = simulation;
    sampler = new SubscriptionModel(server, this);
    getLifecycleManager().addLifecycle(sampler);
    getLifecycleManager().addStartupTask(() -> map.entries.forEach(this::add));
  }

  private void add(NodeMap.Entry entry) {
    NodeId id = NodeId.parse(entry.identifier()).withNamespaceIndex(getNamespaceIndex());
    Set<AccessLevel> access =
        entry.signal().role() == Signal.Role.MANIPULATED
            ? AccessLevel.READ_WRITE
            : AccessLevel.READ_ONLY;
    OpcUaDataType type = OpcUaDataType.fromBackingClass(box(entry.type(), 0).getClass());
    UaVariableNode node =
        new UaVariableNode.UaVariableNodeBuilder(getNodeContext())
            .setNodeId(id)
            .setBrowseName(newQualifiedName(entry.signal().name()))
            .setDisplayName(LocalizedText.english(entry.signal().name()))
            .setDataType(requireNonNull(type).getNodeId())
            .setTypeDefinition(NodeIds.BaseDataVariableType)
            .setAccessLevel(access)
            .setUserAccessLevel(access)
            .setMinimumSamplingInterval(MIN_SAMPLING_MS)
            .buildAndAdd();
    node.addReference(
        new Reference(id, NodeIds.Organizes, NodeIds.ObjectsFolder.expanded(), false));
    variables.put(id, new Variable(entry, node));
  }

  private static Object box(DataType type, double raw) {
    long whole = Math.round(raw);
    return switch (type) {
      case BOOL -> Boolean.valueOf(whole != 0);
      case INT8 -> Byte.valueOf((byte) whole);
      case UINT8 -> UByte.valueOf(whole);
      case INT64 -> Long.valueOf(whole);
      case UINT64 -> ULong.valueOf(whole);
      case INT16 -> Short.valueOf((short) whole);
      case UINT16 -> UShort.valueOf((int) whole);
      case INT32 -> Integer.valueOf((int) whole);
      case UINT32 -> UInteger.valueOf(whole);
      case FLOAT32 -> Float.valueOf((float) raw);
      case FLOAT64 -> Double.valueOf(raw);
    };
  }

  @Override
  public synchronized List<DataValue> read(
      ReadContext context, Double maxAge, TimestampsToReturn timestamps, List<ReadValueId> reads) {
    double[] values = simulation.snapshot();
    for (ReadValueId read : reads) {
      Variable variable = variables.get(read.getNodeId());
      if (variable != null) {
        NodeMap.Entry entry = variable.entry();
        Object raw = box(entry.type(), entry.toRaw(values[entry.index()]));
        variable.node().setValue(new DataValue(new Variant(raw)));
      }
    }
    return super.read(context, maxAge, timestamps, reads);
  }

  @Override
  public List<StatusCode> write(WriteContext context, List<WriteValue> writes) {
    var accepted = new LinkedHashMap<Integer, Double>();
    var results = new ArrayList<StatusCode>();
    writes.forEach(write -> results.add(new StatusCode(take(write, accepted))));
    simulation.write(accepted);
    return results;
  }

  /** As strict as a PLC: a bare, finite value of the variable's own type. */
  private long take(WriteValue write, Map<Integer, Double> accepted) {
    Variable variable = variables.get(write.getNodeId());
    if (variable == null) {
      return StatusCodes.Bad_NodeIdUnknown;
    }
    NodeMap.Entry entry = variable.entry();
    if (entry.signal().role() != Signal.Role.MANIPULATED
        || !AttributeId.Value.isEqual(write.getAttributeId())) {
      return StatusCodes.Bad_NotWritable;
    }
    if (!write.getValue().statusCode().isGood()
        || (write.getIndexRange() != null && !write.getIndexRange().isEmpty())) {
      return StatusCodes.Bad_WriteNotSupported;
    }
    Object raw = write.getValue().value().value();
    if (raw == null || raw.getClass() != box(entry.type(), 0).getClass()) {
      return StatusCodes.Bad_TypeMismatch;
    }
    // By its shortest decimal, as a float in a register is read.
    double value =
        raw instanceof Boolean truth ? (truth ? 1 : 0) : Double.parseDouble(raw.toString());
    if (!Double.isFinite(value)) {
      return StatusCodes.Bad_OutOfRange;
    }
    accepted.put(entry.index(), entry.toValue(value));
    return StatusCode.GOOD.value();
  }

  @Override
  public void onDataItemsCreated(List<DataItem> items) {
    sampler.onDataItemsCreated(items);
  }

  @Override
  public void onDataItemsModified(List<DataItem> items) {
    sampler.onDataItemsModified(items);
  }

  @Override
  public void onDataItemsDeleted(List<DataItem> items) {
    sampler.onDataItemsDeleted(items);
  }

  @Override
  public void onMonitoringModeChanged(List<MonitoredItem> items) {
    sampler.onMonitoringModeChanged(items);
  }
}
