package rondo.server.opcua;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.core.ValueRanks;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.model.variables.AnalogItemTypeNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaFolderNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNodeContext;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilter;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilterContext;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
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
 * Makes a node for each tag. Its NodeId is the tag's path, and each part of the path is a folder.
 */
final class TagNodes {
  private static final double MIN_SAMPLING_MS = 0; // changes are pushed, never polled
  private static final String UNITS_URI = "http://www.opcfoundation.org/UA/units/un/cefact";

  private final UaNodeContext context;
  private final UShort namespace;
  private final Commands commands;
  private final Function<Session, Caller> callers;
  private final Set<String> folders = new HashSet<>();

  TagNodes(
      UaNodeContext context,
      UShort namespace,
      Commands commands,
      Function<Session, Caller> callers) {
    this.context = context;
    this.namespace = namespace;
    this.commands = commands;
    this.callers = callers;
  }

  NodeId add(Tag tag) {
    TagSpec spec = tag.spec();
    var id = new NodeId(namespace, spec.path());
    boolean analog =
        spec.type() == TagSpec.Type.NUMBER
            && (spec.range().isFinite() || spec.path().startsWith("Tags."));
    UaVariableNode node =
        variable(
            id,
            new QualifiedName(namespace, spec.name()),
            Values.dataType(spec.type()),
            spec.type() == TagSpec.Type.ARRAY,
            analog);
    node.setDescription(LocalizedText.english(spec.description()));
    node.setMinimumSamplingInterval(MIN_SAMPLING_MS);
    node.setAccessLevel(access(true, commands.roleToWrite(tag).isPresent()));
    node.getFilterChain().addLast(new LiveAttributes(tag));
    link(
        node,
        NodeIds.HasTypeDefinition,
        analog ? NodeIds.AnalogItemType : NodeIds.BaseDataVariableType,
        true);
    link(node, NodeIds.Organizes, folderOf(spec.path()), false);
    if (analog) {
      // Part 8, 5.6.2: a limit that is not known is NaN.
      property(
          node,
          "EURange",
          NodeIds.Range,
          new Range(known(spec.range().low()), known(spec.range().high())));
    }
    if (analog || !spec.unit().isEmpty()) {
      LocalizedText unit = LocalizedText.english(spec.unit());
      property(
          node,
          "EngineeringUnits",
          NodeIds.EUInformation,
          new EUInformation(UNITS_URI, -1, unit, unit));
    }
    if (spec.type() == TagSpec.Type.MODE) {
      LocalizedText[] names =
          Arrays.stream(Mode.values())
              .map(mode -> LocalizedText.english(mode.toString()))
              .toArray(LocalizedText[]::new);
      property(node, "EnumStrings", NodeIds.LocalizedText, names);
    }
    return id;
  }

  private static double known(double limit) {
    return Double.isFinite(limit) ? limit : Double.NaN;
  }

  private NodeId folderOf(String path) {
    int dot = path.lastIndexOf('.');
    if (dot < 0) {
      return NodeIds.ObjectsFolder;
    }
    String folder = path.substring(0, dot);
    var id = new NodeId(namespace, folder);
    if (folders.add(folder)) {
      String name = folder.substring(folder.lastIndexOf('.') + 1);
      var node =
          new UaFolderNode(
              context, id, new QualifiedName(namespace, name), LocalizedText.english(name));
      context.getNodeManager().addNode(node);
      link(node, NodeIds.Organizes, folderOf(folder), false);
    }
    return id;
  }

  private void property(UaNode owner, String name, NodeId dataType, Object value) {
    var id = new NodeId(namespace, owner.getNodeId().getIdentifier() + "." + name);
    UaVariableNode node =
        variable(id, new QualifiedName(0, name), dataType, value instanceof Object[], false);
    node.setValue(new DataValue(new Variant(value)));
    link(node, NodeIds.HasTypeDefinition, NodeIds.PropertyType, true);
    link(node, NodeIds.HasProperty, owner.getNodeId(), false);
  }

  /** Built directly: Milo's node factory is far too slow for thousands of tags. */
  private UaVariableNode variable(
      NodeId id, QualifiedName name, NodeId dataType, boolean array, boolean analog) {
    LocalizedText label = LocalizedText.english(name.name());
    var empty = new DataValue(Variant.NULL_VALUE);
    int rank = array ? ValueRanks.OneDimension : ValueRanks.Scalar;
    UInteger[] dimensions = array ? new UInteger[] {UInteger.MIN} : null;
    // Milo allows a percent deadband only on a node of its own analog class.
    UaVariableNode node =
        analog
            ? new AnalogItemTypeNode(
                context,
                id,
                name,
                label,
                LocalizedText.NULL_VALUE,
                UInteger.MIN,
                UInteger.MIN,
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
                LocalizedText.NULL_VALUE,
                UInteger.MIN,
                UInteger.MIN,
                null,
                null,
                null,
                empty,
                dataType,
                rank,
                dimensions);
    context.getNodeManager().addNode(node);
    return node;
  }

  private static void link(UaNode node, NodeId type, NodeId other, boolean forward) {
    node.addReference(new Reference(node.getNodeId(), type, other.expanded(), forward));
  }

  private static UByte access(boolean read, boolean write) {
    return AccessLevel.toValue(
        !read ? AccessLevel.NONE : write ? AccessLevel.READ_WRITE : AccessLevel.READ_ONLY);
  }

  /** The value comes straight from the tag, and the user's access from the caller's role. */
  private final class LiveAttributes implements AttributeFilter {
    private final Tag tag;

    LiveAttributes(Tag tag) {
      this.tag = tag;
    }

    @Override
    public @Nullable Object getAttribute(AttributeFilterContext filter, AttributeId attribute) {
      if (attribute == AttributeId.Value) {
        return Values.dataValue(tag.sample());
      }
      if (attribute == AttributeId.UserAccessLevel) {
        Role role = filter.getSession().map(callers).map(Caller::role).orElse(Role.ENGINEER);
        return access(
            role.covers(Role.VIEWER), commands.roleToWrite(tag).filter(role::covers).isPresent());
      }
      return filter.getAttribute(attribute);
    }
  }
}
