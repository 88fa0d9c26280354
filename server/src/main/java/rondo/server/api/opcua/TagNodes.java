package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilter;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilterContext;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.structured.AccessLevelExType;
import org.eclipse.milo.opcua.stack.core.types.structured.EUInformation;
import org.eclipse.milo.opcua.stack.core.types.structured.Range;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.command.WriteTable;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.history.History;

/**
 * A tag as a node. Its NodeId is the tag's path, and each part of the path is a folder. The empty
 * path is the folder Objects.
 */
final class TagNodes {
  private static final String UNITS_URI = "http://www.opcfoundation.org/UA/units/un/cefact";
  private static final double MIN_SAMPLING_MS = 0; // changes are pushed, never polled

  private record Index(Map<String, Tag> tags, Map<String, List<String>> folders) {}

  private record Property(String name, NodeId dataType, Object value) {}

  private final Nodes nodes;
  private final WriteTable writeTable;
  private final Identities identities;
  private volatile Index index = new Index(Map.of(), Map.of());

  TagNodes(Nodes nodes, WriteTable writeTable, Identities identities) {
    this.nodes = nodes;
    this.writeTable = writeTable;
    this.identities = identities;
  }

  /** Shows just these tags. */
  void follow(List<Tag> tags) {
    var fresh = new Index(new HashMap<>(), new HashMap<>());
    for (Tag tag : tags) {
      fresh.tags().put(tag.path(), tag);
      file(tag.path(), fresh.folders());
    }
    index = fresh;
  }

  private static void file(String path, Map<String, List<String>> folders) {
    String parent = parent(path);
    if (!parent.isEmpty() && !folders.containsKey(parent)) {
      file(parent, folders);
    }
    folders.computeIfAbsent(parent, unused -> new ArrayList<>()).add(path);
  }

  /** The tag behind a node's identifier; null if there is none. */
  @Nullable Tag find(Object identifier) {
    return index.tags().get(identifier);
  }

  Optional<UaNode> node(String path) {
    Tag tag = find(path);
    if (tag != null) {
      return Optional.of(variable(tag));
    }
    if (index.folders().containsKey(path)) {
      return Optional.of(nodes.object(path, nodes.name(name(path))));
    }
    return property(path)
        .map(
            one ->
                nodes.variable(
                    path,
                    new QualifiedName(0, one.name()),
                    one.dataType(),
                    one.value(),
                    one.value() instanceof Object[]));
  }

  void link(String path, NodeTree.Links links) {
    Tag tag = find(path);
    List<String> children = index.folders().get(path);
    NodeId parent = parent(path).isEmpty() ? NodeIds.ObjectsFolder : nodes.id(parent(path));
    if (tag != null) {
      links.to(NodeIds.HasTypeDefinition, type(tag.spec()));
      links.from(NodeIds.Organizes, parent);
      properties(tag.spec())
          .forEach(one -> links.to(NodeIds.HasProperty, nodes.id(path + "." + one.name())));
    } else if (children != null) {
      if (!path.isEmpty()) {
        links.to(NodeIds.HasTypeDefinition, NodeIds.FolderType);
        links.from(NodeIds.Organizes, parent);
      }
      children.forEach(child -> links.to(NodeIds.Organizes, nodes.id(child)));
    } else if (property(path).isPresent()) {
      links.to(NodeIds.HasTypeDefinition, NodeIds.PropertyType);
      links.from(NodeIds.HasProperty, parent);
    }
  }

  private UaVariableNode variable(Tag tag) {
    TagSpec spec = tag.spec();
    UaVariableNode node =
        nodes.variable(
            spec.path(),
            nodes.name(spec.name()),
            Values.dataType(spec.type()),
            null,
            spec.type() == TagSpec.Type.ARRAY);
    node.setDescription(LocalizedText.english(spec.description()));
    node.setMinimumSamplingInterval(MIN_SAMPLING_MS);
    node.setHistorizing(History.records(spec));
    node.getFilterChain().addLast(new LiveAttributes(tag));
    return node;
  }

  /** Every tag and folder, by its path. */
  Map<String, ModelChanges.Shape> shapes() {
    var shapes = new HashMap<String, ModelChanges.Shape>();
    Index now = index;
    now.folders()
        .keySet()
        .forEach(path -> shapes.put(path, ModelChanges.Shape.of(NodeIds.FolderType)));
    now.tags()
        .forEach(
            (path, tag) ->
                shapes.put(
                    path,
                    new ModelChanges.Shape(type(tag.spec()), Values.dataType(tag.spec().type()))));
    return shapes;
  }

  private static NodeId type(TagSpec spec) {
    return isAnalog(spec) ? NodeIds.AnalogItemType : NodeIds.BaseDataVariableType;
  }

  /** What its EURange says; no limits if it has none. */
  static rondo.math.Range range(TagSpec spec) {
    return isAnalog(spec) ? spec.range() : rondo.math.Range.ANY;
  }

  private static boolean isAnalog(TagSpec spec) {
    return spec.type() == TagSpec.Type.NUMBER
        && (spec.range().isFinite() || spec.path().startsWith("Tags."));
  }

  private Optional<Property> property(String path) {
    return Stream.ofNullable(find(parent(path)))
        .flatMap(owner -> properties(owner.spec()).stream())
        .filter(one -> one.name().equals(name(path)))
        .findFirst();
  }

  private static List<Property> properties(TagSpec spec) {
    var properties = new ArrayList<Property>();
    if (isAnalog(spec)) {
      var range = new Range(known(spec.range().low()), known(spec.range().high()));
      properties.add(new Property("EURange", NodeIds.Range, range));
    }
    if (isAnalog(spec) || !spec.unit().isEmpty()) {
      LocalizedText unit = LocalizedText.english(spec.unit());
      var units = new EUInformation(UNITS_URI, -1, unit, unit);
      properties.add(new Property("EngineeringUnits", NodeIds.EUInformation, units));
    }
    if (spec.type() == TagSpec.Type.MODE) {
      LocalizedText[] names =
          Arrays.stream(Mode.values())
              .map(mode -> LocalizedText.english(mode.toString()))
              .toArray(LocalizedText[]::new);
      properties.add(new Property("EnumStrings", NodeIds.LocalizedText, names));
    }
    return properties;
  }

  /** Part 8, 5.6.2: a limit that is not known is NaN. */
  private static double known(double limit) {
    return Double.isFinite(limit) ? limit : Double.NaN;
  }

  static String parent(String path) {
    return path.substring(0, Math.max(0, path.lastIndexOf('.')));
  }

  private static String name(String path) {
    return path.substring(path.lastIndexOf('.') + 1);
  }

  /** The value comes straight from the tag, and the user's access from the caller's role. */
  private final class LiveAttributes implements AttributeFilter {
    private final Tag tag;

    LiveAttributes(Tag tag) {
      this.tag = tag;
    }

    @Override
    public @Nullable Object getAttribute(AttributeFilterContext filter, AttributeId attribute) {
      return switch (attribute) {
        case Value -> Values.dataValue(tag.spec().type(), tag.sample());
        case AccessLevel -> access(Role.ENGINEER);
        case AccessLevelEx -> new AccessLevelExType(uint(access(Role.ENGINEER).intValue()));
        case UserAccessLevel ->
            access(
                filter
                    .getSession()
                    .map(identities::caller)
                    .map(Caller::role)
                    .orElse(Role.ENGINEER));
        default -> filter.getAttribute(attribute);
      };
    }

    private UByte access(Role role) {
      Set<AccessLevel> levels = EnumSet.noneOf(AccessLevel.class);
      if (role.covers(Role.VIEWER)) {
        levels.add(AccessLevel.CurrentRead);
      }
      if (role.covers(Role.VIEWER) && History.records(tag.spec())) {
        levels.add(AccessLevel.HistoryRead);
      }
      if (writeTable.roleToWrite(tag).filter(role::covers).isPresent()) {
        levels.add(AccessLevel.CurrentWrite);
      }
      return AccessLevel.toValue(levels);
    }
  }
}
