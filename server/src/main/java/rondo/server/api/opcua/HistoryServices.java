package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.sdk.server.servicesets.AbstractServiceSet.createResponseHeader;

import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaObjectNode;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.DefaultAttributeServiceSet;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.UaRuntimeException;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryReadRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryReadResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryReadResult;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadEventDetails;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadProcessedDetails;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadRawModifiedDetails;
import org.eclipse.milo.opcua.stack.core.util.NonceUtil;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.runtime.tag.Tag;
import rondo.server.services.history.History;
import rondo.server.services.scada.ScadaServices;

/**
 * The HistoryRead service. Milo's hook for it checks no rights, and hides whether the client is
 * releasing its continuation points.
 */
final class HistoryServices extends DefaultAttributeServiceSet {
  private static final Logger LOG = LoggerFactory.getLogger(HistoryServices.class);
  private static final int MAX_AT_ONCE = 16;

  private record Continuation(NodeId node, Pager pager) {}

  private final OpcUaServer server;
  private final ScadaServices scada;
  private final Identities identities;
  private final Map<Session, Map<ByteString, Continuation>> continuations = new HashMap<>();

  /** Reads must not take every worker, or writes and subscriptions would wait for them. */
  private final Semaphore reading = new Semaphore(MAX_AT_ONCE);

  HistoryServices(OpcUaServer server, ScadaServices scada, Identities identities) {
    super(server);
    this.server = server;
    this.scada = scada;
    this.identities = identities;
  }

  @Override
  public HistoryReadResponse onHistoryRead(
      ServiceRequestContext context, HistoryReadRequest request) throws UaException {
    Session session = server.getSessionManager().getSession(context, request.getRequestHeader());
    HistoryReadValueId[] nodes = request.getNodesToRead();
    if (nodes == null || nodes.length == 0) {
      throw new UaException(StatusCodes.Bad_NothingToDo);
    }
    if (nodes.length > ServerLimits.HISTORY_NODES) {
      throw new UaException(StatusCodes.Bad_TooManyOperations);
    }
    if (!reading.tryAcquire()) {
      throw new UaException(StatusCodes.Bad_ServerTooBusy);
    }
    try {
      var read = new Read(session, request, nodes);
      return new HistoryReadResponse(
          createResponseHeader(request),
          IntStream.range(0, nodes.length).mapToObj(read::result).toArray(HistoryReadResult[]::new),
          null);
    } finally {
      reading.release();
    }
  }

  /** A session that asks for too many loses its oldest (Part 4, 7.9). */
  private synchronized ByteString keep(Session session, Continuation continuation) {
    continuations.keySet().retainAll(server.getSessionManager().getAllSessions());
    Map<ByteString, Continuation> points =
        continuations.computeIfAbsent(session, unused -> new LinkedHashMap<>());
    if (points.size() == ServerLimits.HISTORY_NODES) {
      points.remove(points.keySet().iterator().next());
    }
    ByteString point = NonceUtil.generateNonce(16);
    points.put(point, continuation);
    return point;
  }

  private synchronized Pager take(Session session, HistoryReadValueId node) throws UaException {
    Map<ByteString, Continuation> points = continuations.get(session);
    Continuation found = points == null ? null : points.remove(node.getContinuationPoint());
    if (found == null || !found.node().equals(node.getNodeId())) {
      throw new UaException(StatusCodes.Bad_ContinuationPointInvalid);
    }
    return found.pager();
  }

  /** One request. */
  private final class Read {
    private final Session session;
    private final HistoryReadRequest request;
    private final HistoryReadValueId[] nodes;
    private final @Nullable Object details;
    private final UShort namespace;
    private @Nullable History history;

    Read(Session session, HistoryReadRequest request, HistoryReadValueId[] nodes)
        throws UaException {
      this.session = session;
      this.request = request;
      this.nodes = nodes;
      namespace =
          Objects.requireNonNull(server.getNamespaceTable().getIndex(NodeTree.NAMESPACE_URI));
      try {
        ExtensionObject encoded = request.getHistoryReadDetails();
        details =
            encoded == null || encoded.isNull()
                ? null
                : encoded.decode(server.getStaticEncodingContext());
      } catch (UaRuntimeException e) {
        throw new UaException(StatusCodes.Bad_HistoryOperationInvalid, e);
      }
      TimestampsToReturn times = request.getTimestampsToReturn();
      if (!(details instanceof ReadEventDetails)
          && !request.getReleaseContinuationPoints()
          && (times == null
              || times == TimestampsToReturn.Neither
              || times == TimestampsToReturn.Invalid)) {
        throw new UaException(StatusCodes.Bad_TimestampsToReturnInvalid);
      }
    }

    HistoryReadResult result(int index) {
      HistoryReadValueId node = nodes[index];
      try {
        if (!identities.has(session, CommandAccess.roleToRead(node.getNodeId()))) {
          throw new UaException(StatusCodes.Bad_UserAccessDenied);
        }
        Pager resumed = node.getContinuationPoint().length() > 0 ? take(session, node) : null;
        if (request.getReleaseContinuationPoints()) {
          return new HistoryReadResult(StatusCode.GOOD, null, null);
        }
        Pager pager = resumed != null ? resumed : start(index);
        Pager.Page page =
            pager.next(Pager.MAX_BYTES / nodes.length, request.getTimestampsToReturn());
        return new HistoryReadResult(
            page.empty() ? new StatusCode(StatusCodes.Good_NoData) : StatusCode.GOOD,
            page.more() ? keep(session, new Continuation(node.getNodeId(), pager)) : null,
            ExtensionObject.encode(server.getStaticEncodingContext(), page.data()));
      } catch (UaException e) {
        return new HistoryReadResult(e.getStatusCode(), null, null);
      } catch (IOException e) {
        LOG.warn("history cannot be read: {}", e.getMessage());
        return new HistoryReadResult(new StatusCode(StatusCodes.Bad_DataUnavailable), null, null);
      }
    }

    private Pager start(int index) throws UaException {
      NodeId id = nodes[index].getNodeId();
      UaNode node =
          server
              .getAddressSpaceManager()
              .getManagedNode(id)
              .orElseThrow(() -> new UaException(StatusCodes.Bad_NodeIdUnknown));
      if (details instanceof ReadEventDetails events
          && node instanceof UaObjectNode notifier
          && Nodes.EVENTS_AND_HISTORY.equals(notifier.getEventNotifier())) {
        var fields = new EventFields(namespace, scada.plc().clock());
        boolean audit = id.getIdentifier().equals(EventPublisher.AUDIT);
        return new EventPager(scada.events(), audit, session, fields, events);
      }
      Optional<Tag> tag =
          scada
              .plc()
              .table()
              .find(id.getIdentifier().toString())
              .filter(one -> History.records(one.spec()));
      if (tag.isPresent() && Values.hasText(nodes[index].getIndexRange())) {
        throw new UaException(StatusCodes.Bad_IndexRangeNoData);
      }
      if (tag.isPresent()
          && details instanceof ReadRawModifiedDetails raw
          && !raw.getIsReadModified()) {
        Domain domain =
            Domain.of(raw.getStartTime(), raw.getEndTime(), raw.getNumValuesPerNode().longValue());
        return new RawPager(history(), tag.get().spec(), domain, raw.getReturnBounds());
      }
      if (tag.isPresent() && details instanceof ReadProcessedDetails processed) {
        NodeId[] functions = processed.getAggregateType();
        if (functions == null || functions.length != nodes.length) {
          throw new UaException(StatusCodes.Bad_AggregateListMismatch);
        }
        return new AggregatePager(history(), tag.get().spec(), processed, functions[index]);
      }
      throw new UaException(
          details == null
              ? StatusCodes.Bad_HistoryOperationInvalid
              : StatusCodes.Bad_HistoryOperationUnsupported);
    }

    /** Waits for the store once, however many nodes there are. */
    private History history() {
      if (history == null) {
        history = scada.history();
      }
      return history;
    }
  }
}
