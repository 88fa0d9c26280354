package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ubyte;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;

/** The one historical configuration, which every recorded tag shares (Part 11, 5.2.2). */
final class HistoryNodes {
  static final String CONFIGURATION = "HA Configuration";

  private static final String AGGREGATES = CONFIGURATION + ".AggregateConfiguration";
  private static final Map<String, NodeId> OBJECTS =
      Map.of(
          CONFIGURATION, NodeIds.HistoricalDataConfigurationType,
          AGGREGATES, NodeIds.AggregateConfigurationType);
  private static final Map<String, Object> PROPERTIES =
      new TreeMap<>(
          Map.of(
              CONFIGURATION + ".Stepped",
              true,
              CONFIGURATION + ".ServerTimestampSupported",
              true,
              AGGREGATES + ".TreatUncertainAsBad",
              Aggregation.DEFAULT.uncertainIsBad(),
              AGGREGATES + ".PercentDataBad",
              ubyte(Aggregation.DEFAULT.percentBad()),
              AGGREGATES + ".PercentDataGood",
              ubyte(Aggregation.DEFAULT.percentGood()),
              AGGREGATES + ".UseSlopedExtrapolation",
              false));

  private final Nodes nodes;

  HistoryNodes(Nodes nodes) {
    this.nodes = nodes;
  }

  Optional<UaNode> node(String path) {
    Object value = PROPERTIES.get(path);
    if (value == null && !OBJECTS.containsKey(path)) {
      return Optional.empty();
    }
    var name = new QualifiedName(0, TagNodes.name(path));
    NodeId dataType = value instanceof Boolean ? NodeIds.Boolean : NodeIds.Byte;
    return Optional.of(
        value == null
            ? nodes.object(path, name)
            : nodes.variable(path, name, dataType, value, false));
  }

  void link(String path, NodeTree.Links links) {
    NodeId type = PROPERTIES.containsKey(path) ? NodeIds.PropertyType : OBJECTS.get(path);
    if (type == null) {
      return;
    }
    links.to(NodeIds.HasTypeDefinition, type);
    if (!path.equals(CONFIGURATION)) {
      links.from(reference(path), nodes.id(TagNodes.parent(path)));
    }
    Stream.concat(Stream.of(AGGREGATES), PROPERTIES.keySet().stream())
        .filter(child -> TagNodes.parent(child).equals(path))
        .forEach(child -> links.to(reference(child), nodes.id(child)));
  }

  private static NodeId reference(String path) {
    return OBJECTS.containsKey(path) ? NodeIds.HasComponent : NodeIds.HasProperty;
  }
}
