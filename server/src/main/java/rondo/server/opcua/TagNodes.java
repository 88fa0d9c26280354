package rondo.server.opcua;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNodeContext;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilter;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilterContext;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.eclipse.milo.opcua.stack.core.types.structured.EUInformation;
import org.eclipse.milo.opcua.stack.core.types.structured.Range;
import org.jspecify.annotations.Nullable;
import rondo.server.command.Commands;
import rondo.server.security.Caller;
import rondo.server.security.Role;
import rondo.server.tag.Mode;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;

/**
 * Keeps a node for each tag. Its NodeId is the tag's path, and each part of the path is a folder.
 */
final class TagNodes {
  private static final double MIN_SAMPLING_MS = 0; // changes are pushed, never polled
  private static final String UNITS_URI = "http://www.opcfoundation.org/UA/units/un/cefact";

  private record Shown(Tag tag, NodeSet nodes) {}

  private final UaNodeContext context;
  private final UShort namespace;
  private final Commands commands;
  private final Identities identities;
  private final Map<String, Shown> shown = new ConcurrentHashMap<>();
  private final Map<String, NodeSet> folders = new HashMap<>();

  TagNodes(UaNodeContext context, UShort namespace, Commands commands, Identities identities) {
    this.context = context;
    this.namespace = namespace;
    this.commands = commands;
    this.identities = identities;
  }

  /** The tag behind a node's identifier; null if there is none. */
  @Nullable Tag find(Object identifier) {
    Shown one = shown.get(identifier);
    return one == null ? null : one.tag();
  }

  /** Shows just these tags. A node whose tag was replaced by a like one stays in place. */
  void follow(List<Tag> tags) {
    Set<String> paths = new HashSet<>();
    Set<String> needed = new HashSet<>();
    for (Tag tag : tags) {
      paths.add(tag.path());
      for (String path = parent(tag.path()); !path.isEmpty(); path = parent(path)) {
        needed.add(path);
      }
    }
    for (String path : List.copyOf(shown.keySet())) {
      if (!paths.contains(path)) {
        Objects.requireNonNull(shown.remove(path)).nodes().remove();
      }
    }
    for (String path : List.copyOf(folders.keySet())) {
      if (!needed.contains(path)) {
        Objects.requireNonNull(folders.remove(path)).remove();
      }
    }
    for (Tag tag : tags) {
      Shown old = shown.get(tag.path());
      if (old != null && old.tag().spec().equals(tag.spec())) {
        shown.put(tag.path(), new Shown(tag, old.nodes()));
      } else {
        if (old != null) {
          old.nodes().remove();
        }
        var nodes = new NodeSet(context);
        shown.put(tag.path(), new Shown(tag, nodes));
        add(tag.spec(), nodes);
      }
    }
  }

  private void add(TagSpec spec, NodeSet nodes) {
    var id = new NodeId(namespace, spec.path());
    boolean analog =
        spec.type() == TagSpec.Type.NUMBER
            && (spec.range().isFinite() || spec.path().startsWith("Tags."));
    UaVariableNode node =
        nodes.variable(
            id,
            new QualifiedName(namespace, spec.name()),
            analog ? NodeIds.AnalogItemType : NodeIds.BaseDataVariableType,
            Values.dataType(spec.type()),
            spec.type() == TagSpec.Type.ARRAY);
    node.setDescription(LocalizedText.english(spec.description()));
    node.setMinimumSamplingInterval(MIN_SAMPLING_MS);
    node.setHistorizing(true);
    node.getFilterChain().addLast(new LiveAttributes(spec.path()));
    nodes.link(folder(parent(spec.path())), NodeIds.Organizes, id);
    if (analog) {
      // Part 8, 5.6.2: a limit that is not known is NaN.
      var range = new Range(known(spec.range().low()), known(spec.range().high()));
      property(nodes, id, "EURange", NodeIds.Range, range);
    }
    if (analog || !spec.unit().isEmpty()) {
      LocalizedText unit = LocalizedText.english(spec.unit());
      var units = new EUInformation(UNITS_URI, -1, unit, unit);
      property(nodes, id, "EngineeringUnits", NodeIds.EUInformation, units);
    }
    if (spec.type() == TagSpec.Type.MODE) {
      LocalizedText[] names =
          Arrays.stream(Mode.values())
              .map(mode -> LocalizedText.english(mode.toString()))
              .toArray(LocalizedText[]::new);
      property(nodes, id, "EnumStrings", NodeIds.LocalizedText, names);
    }
  }

  private static double known(double limit) {
    return Double.isFinite(limit) ? limit : Double.NaN;
  }

  private static String parent(String path) {
    return path.substring(0, Math.max(0, path.lastIndexOf('.')));
  }

  private NodeId folder(String path) {
    if (path.isEmpty()) {
      return NodeIds.ObjectsFolder;
    }
    var id = new NodeId(namespace, path);
    if (!folders.containsKey(path)) {
      var nodes = new NodeSet(context);
      folders.put(path, nodes);
      String name = path.substring(path.lastIndexOf('.') + 1);
      nodes.object(id, new QualifiedName(namespace, name), NodeIds.FolderType);
      nodes.link(folder(parent(path)), NodeIds.Organizes, id);
    }
    return id;
  }

  private void property(NodeSet nodes, NodeId owner, String name, NodeId dataType, Object value) {
    var id = new NodeId(namespace, owner.getIdentifier() + "." + name);
    nodes
        .variable(
            id,
            new QualifiedName(0, name),
            NodeIds.PropertyType,
            dataType,
            value instanceof Object[])
        .setValue(new DataValue(new Variant(value)));
    nodes.link(owner, NodeIds.HasProperty, id);
  }

  /** The value comes straight from the tag, and the user's access from the caller's role. */
  private final class LiveAttributes implements AttributeFilter {
    private final String path;

    LiveAttributes(String path) {
      this.path = path;
    }

    @Override
    public @Nullable Object getAttribute(AttributeFilterContext filter, AttributeId attribute) {
      Tag tag = find(path);
      if (tag == null) {
        return attribute == AttributeId.Value
            ? new DataValue(StatusCodes.Bad_NodeIdUnknown)
            : filter.getAttribute(attribute);
      }
      return switch (attribute) {
        case Value -> Values.dataValue(tag.sample());
        case AccessLevel -> access(tag, Role.ENGINEER);
        case UserAccessLevel ->
            access(
                tag,
                filter
                    .getSession()
                    .map(identities::caller)
                    .map(Caller::role)
                    .orElse(Role.ENGINEER));
        default -> filter.getAttribute(attribute);
      };
    }

    private UByte access(Tag tag, Role role) {
      Set<AccessLevel> levels = EnumSet.noneOf(AccessLevel.class);
      if (role.covers(Role.VIEWER)) {
        levels.addAll(List.of(AccessLevel.CurrentRead, AccessLevel.HistoryRead));
      }
      if (commands.roleToWrite(tag).filter(role::covers).isPresent()) {
        levels.add(AccessLevel.CurrentWrite);
      }
      return AccessLevel.toValue(levels);
    }
  }
}
