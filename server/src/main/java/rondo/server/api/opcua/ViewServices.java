package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.sdk.server.servicesets.AbstractServiceSet.createResponseHeader;
import static rondo.server.api.opcua.Requests.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.diagnostics.SessionDiagnostics;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.DefaultViewServiceSet;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExpandedNodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.BrowseDirection;
import org.eclipse.milo.opcua.stack.core.types.enumerated.BrowseResultMask;
import org.eclipse.milo.opcua.stack.core.types.enumerated.NodeClass;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseNextRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseNextResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowsePath;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowsePathResult;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowsePathTarget;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseResult;
import org.eclipse.milo.opcua.stack.core.types.structured.ReferenceDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.RelativePathElement;
import org.eclipse.milo.opcua.stack.core.types.structured.TranslateBrowsePathsToNodeIdsRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.TranslateBrowsePathsToNodeIdsResponse;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.command.Role;

/**
 * Browses a page at a time, and describes only the nodes on that page (Part 4, 5.9). Milo would
 * describe a whole folder for each request.
 */
final class ViewServices extends DefaultViewServiceSet {
  /** What is left of one node's references. */
  private record Rest(BrowseDescription asked, long perPage, List<Reference> all, int next) {}

  private final OpcUaServer server;
  private final Supplier<NodeTree> tree;
  private final Identities identities;
  private final Continuations<Rest> continuations = new Continuations<>(ServerLimits.BROWSE_NODES);

  ViewServices(OpcUaServer server, Supplier<NodeTree> tree, Identities identities) {
    super(server);
    this.server = server;
    this.tree = tree;
    this.identities = identities;
  }

  @Override
  public BrowseResponse onBrowse(ServiceRequestContext context, BrowseRequest request)
      throws UaException {
    return Requests.serve(
        server,
        context,
        request,
        SessionDiagnostics::getBrowseCount,
        session -> {
          List<BrowseDescription> nodes =
              Requests.operations(request.getNodesToBrowse(), ServerLimits.BROWSE_NODES);
          require(request.getView().getViewId().isNull(), StatusCodes.Bad_ViewIdUnknown);
          long perPage = request.getRequestedMaxReferencesPerNode().longValue();
          return new BrowseResponse(
              createResponseHeader(request),
              pages(context, session, nodes, asked -> start(asked, perPage)),
              null);
        });
  }

  @Override
  public BrowseNextResponse onBrowseNext(ServiceRequestContext context, BrowseNextRequest request)
      throws UaException {
    return Requests.serve(
        server,
        context,
        request,
        SessionDiagnostics::getBrowseNextCount,
        session -> {
          List<ByteString> points =
              Requests.operations(request.getContinuationPoints(), ServerLimits.BROWSE_NODES);
          Opener<ByteString> resume =
              point -> {
                Rest rest = continuations.take(session, point);
                return request.getReleaseContinuationPoints()
                    ? new Rest(rest.asked(), 0, List.of(), 0)
                    : rest;
              };
          return new BrowseNextResponse(
              createResponseHeader(request), pages(context, session, points, resume), null);
        });
  }

  private interface Opener<T> {
    Rest open(T operation) throws UaException;
  }

  private <T> BrowseResult[] pages(
      ServiceRequestContext context, Session session, List<T> operations, Opener<T> opener)
      throws UaException {
    require(identities.has(session, Role.VIEWER), StatusCodes.Bad_UserAccessDenied);
    var room =
        new Room(
            MessageLimit.room(context, session) - operations.size() * Continuations.RESULT_BYTES);
    var results = new BrowseResult[operations.size()];
    for (int i = 0; i < results.length; i++) {
      try {
        results[i] = page(session, opener.open(operations.get(i)), room);
      } catch (UaException e) {
        results[i] = new BrowseResult(e.getStatusCode(), null, new ReferenceDescription[0]);
      }
    }
    return results;
  }

  private Rest start(BrowseDescription asked, long perPage) throws UaException {
    BrowseDirection direction = asked.getBrowseDirection();
    require(
        direction != null && direction != BrowseDirection.Invalid,
        StatusCodes.Bad_BrowseDirectionInvalid);
    NodeId type = asked.getReferenceTypeId();
    require(
        type.isNull() || server.getReferenceTypeTree().containsType(type),
        StatusCodes.Bad_ReferenceTypeIdInvalid);
    require(node(asked.getNodeId().expanded()).isPresent(), StatusCodes.Bad_NodeIdUnknown);
    return new Rest(
        asked, perPage == 0 ? Long.MAX_VALUE : perPage, references(asked.getNodeId()), 0);
  }

  private BrowseResult page(Session session, Rest rest, Room room) {
    var page = new ArrayList<ReferenceDescription>();
    ByteString point = null;
    for (int i = rest.next(); i < rest.all().size() && point == null; i++) {
      ReferenceDescription one = describe(rest.all().get(i), rest.asked());
      if (one == null) {
        continue;
      }
      if (page.size() < rest.perPage()
          && room.take(Sizes.of(server.getStaticEncodingContext(), one))) {
        page.add(one);
      } else {
        point = continuations.keep(session, new Rest(rest.asked(), rest.perPage(), rest.all(), i));
      }
    }
    return new BrowseResult(StatusCode.GOOD, point, page.toArray(ReferenceDescription[]::new));
  }

  /** Null if it was not asked for, or a reload has since removed its target. */
  private @Nullable ReferenceDescription describe(Reference reference, BrowseDescription asked) {
    BrowseDirection unwanted =
        reference.isForward() ? BrowseDirection.Inverse : BrowseDirection.Forward;
    if (asked.getBrowseDirection() == unwanted
        || !isOfType(reference, asked.getReferenceTypeId(), asked.getIncludeSubtypes())) {
      return null;
    }
    UaNode target = node(reference.getTargetNodeId()).orElse(null);
    long classes = asked.getNodeClassMask().longValue();
    if (target == null || (classes != 0 && (classes & target.getNodeClass().getValue()) == 0)) {
      return null;
    }
    Predicate<BrowseResultMask> wanted =
        part -> (asked.getResultMask().longValue() & part.getValue()) != 0;
    return new ReferenceDescription(
        wanted.test(BrowseResultMask.ReferenceTypeId)
            ? reference.getReferenceTypeId()
            : NodeId.NULL_VALUE,
        wanted.test(BrowseResultMask.IsForward) && reference.isForward(),
        target.getNodeId().expanded(),
        wanted.test(BrowseResultMask.BrowseName)
            ? target.getBrowseName()
            : QualifiedName.NULL_VALUE,
        wanted.test(BrowseResultMask.DisplayName)
            ? target.getDisplayName()
            : LocalizedText.NULL_VALUE,
        wanted.test(BrowseResultMask.NodeClass) ? target.getNodeClass() : NodeClass.Unspecified,
        wanted.test(BrowseResultMask.TypeDefinition) ? typeOf(target) : ExpandedNodeId.NULL_VALUE);
  }

  private ExpandedNodeId typeOf(UaNode node) {
    return references(node.getNodeId()).stream()
        .filter(Reference.HAS_TYPE_DEFINITION_PREDICATE)
        .findFirst()
        .flatMap(reference -> node(reference.getTargetNodeId()))
        .map(type -> type.getNodeId().expanded())
        .orElse(ExpandedNodeId.NULL_VALUE);
  }

  @Override
  public TranslateBrowsePathsToNodeIdsResponse onTranslateBrowsePaths(
      ServiceRequestContext context, TranslateBrowsePathsToNodeIdsRequest request)
      throws UaException {
    return Requests.serve(
        server,
        context,
        request,
        SessionDiagnostics::getTranslateBrowsePathsToNodeIdsCount,
        session -> {
          require(identities.has(session, Role.VIEWER), StatusCodes.Bad_UserAccessDenied);
          return new TranslateBrowsePathsToNodeIdsResponse(
              createResponseHeader(request),
              Requests.operations(request.getBrowsePaths(), ServerLimits.BROWSE_NODES).stream()
                  .map(this::translate)
                  .toArray(BrowsePathResult[]::new),
              null);
        });
  }

  private BrowsePathResult translate(BrowsePath path) {
    try {
      NodeId start = path.getStartingNode();
      require(start.isNotNull(), StatusCodes.Bad_NodeIdInvalid);
      require(node(start.expanded()).isPresent(), StatusCodes.Bad_NodeIdUnknown);
      List<NodeId> reached = List.of(start);
      for (RelativePathElement step :
          Requests.operations(path.getRelativePath().getElements(), ServerLimits.PATH_STEPS)) {
        require(Values.hasText(step.getTargetName().name()), StatusCodes.Bad_BrowseNameInvalid);
        reached = reached.stream().flatMap(from -> follow(from, step)).distinct().toList();
      }
      require(!reached.isEmpty(), StatusCodes.Bad_NoMatch);
      return new BrowsePathResult(
          StatusCode.GOOD,
          reached.stream()
              .map(id -> new BrowsePathTarget(id.expanded(), UInteger.MAX))
              .toArray(BrowsePathTarget[]::new));
    } catch (UaException e) {
      return new BrowsePathResult(e.getStatusCode(), new BrowsePathTarget[0]);
    }
  }

  private Stream<NodeId> follow(NodeId from, RelativePathElement step) {
    String name = String.valueOf(step.getTargetName().name());
    return references(from).stream()
        // The id of each of our nodes ends in its name, so the others need not be made.
        .filter(
            one ->
                !(one.getTargetNodeId().getIdentifier() instanceof String id) || id.endsWith(name))
        .filter(one -> one.isInverse() == step.getIsInverse())
        .filter(one -> isOfType(one, step.getReferenceTypeId(), step.getIncludeSubtypes()))
        .flatMap(one -> node(one.getTargetNodeId()).stream())
        .filter(target -> target.getBrowseName().equals(step.getTargetName()))
        .map(UaNode::getNodeId);
  }

  private boolean isOfType(Reference reference, NodeId type, boolean orSubtype) {
    NodeId own = reference.getReferenceTypeId();
    return type.isNull()
        || own.equals(type)
        || (orSubtype && server.getReferenceTypeTree().isSubtypeOf(own, type));
  }

  private Optional<UaNode> node(ExpandedNodeId id) {
    return id.toNodeId(server.getNamespaceTable())
        .flatMap(
            local ->
                tree.get().owns(local)
                    ? tree.get().getNode(local)
                    : server.getAddressSpaceManager().getManagedNode(local));
  }

  /** Those of our own nodes are not copied, as a folder may have many. */
  private List<Reference> references(NodeId id) {
    return tree.get().owns(id)
        ? tree.get().getReferences(id)
        : server.getAddressSpaceManager().getManagedReferences(id).stream().distinct().toList();
  }
}
