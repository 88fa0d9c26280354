package rondo.server.api.opcua;

import static org.eclipse.milo.opcua.sdk.server.servicesets.AbstractServiceSet.createResponseHeader;
import static rondo.server.api.opcua.Requests.require;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.diagnostics.SessionDiagnostics;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.servicesets.impl.DefaultAttributeServiceSet;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryReadRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryReadResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryReadResult;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadAtTimeDetails;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadEventDetails;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadProcessedDetails;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadRawModifiedDetails;
import org.eclipse.milo.opcua.stack.core.util.Lazy;
import org.eclipse.milo.opcua.stack.core.util.Lists;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.history.Events;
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
  private final Supplier<RondoNamespace> namespace;
  private final ScadaServices scada;
  private final Identities identities;
  private final Continuations<Continuation> continuations =
      new Continuations<>(ServerLimits.HISTORY_NODES);

  /** Reads must not take every worker, or writes and subscriptions would wait for them. */
  private final Semaphore reading = new Semaphore(MAX_AT_ONCE);

  HistoryServices(
      OpcUaServer server,
      Supplier<RondoNamespace> namespace,
      ScadaServices scada,
      Identities identities) {
    super(server);
    this.server = server;
    this.namespace = namespace;
    this.scada = scada;
    this.identities = identities;
  }

  @Override
  public HistoryReadResponse onHistoryRead(
      ServiceRequestContext context, HistoryReadRequest request) throws UaException {
    return Requests.serve(
        server,
        context,
        request,
        SessionDiagnostics::getHistoryReadCount,
        session -> {
          var read = new Read(session, request, MessageLimit.room(context, session));
          require(reading.tryAcquire(), StatusCodes.Bad_ServerTooBusy);
          try {
            return new HistoryReadResponse(createResponseHeader(request), read.results(), null);
          } finally {
            reading.release();
          }
        });
  }

  /** One request. */
  private final class Read {
    private final Session session;
    private final HistoryReadRequest request;
    private final List<HistoryReadValueId> nodes;
    private final @Nullable Object details;
    private final Room room;
    private final NodeTree tree = namespace.get().tree;
    private final long nowMillis = scada.plc().clock().epochMillis();

    // Each waits for its store once, however many nodes there are.
    private final Lazy<History> history = new Lazy<>();
    private final Lazy<Events> events = new Lazy<>();

    Read(Session session, HistoryReadRequest request, int roomBytes) throws UaException {
      this.session = session;
      this.request = request;
      nodes = Requests.operations(request.getNodesToRead(), ServerLimits.HISTORY_NODES);
      room =
          new Room(
              Math.min(Pager.MAX_BYTES, roomBytes - nodes.size() * Continuations.RESULT_BYTES));
      details =
          Requests.decode(
              server, request.getHistoryReadDetails(), StatusCodes.Bad_HistoryOperationInvalid);
      TimestampsToReturn times = request.getTimestampsToReturn();
      require(
          details instanceof ReadEventDetails
              || request.getReleaseContinuationPoints()
              || (times != null
                  && times != TimestampsToReturn.Neither
                  && times != TimestampsToReturn.Invalid),
          StatusCodes.Bad_TimestampsToReturnInvalid);
    }

    HistoryReadResult[] results() {
      return IntStream.range(0, nodes.size())
          .mapToObj(this::result)
          .toArray(HistoryReadResult[]::new);
    }

    private HistoryReadResult result(int index) {
      HistoryReadValueId node = nodes.get(index);
      try {
        require(
            identities.has(session, CommandAccess.roleToRead(node.getNodeId())),
            StatusCodes.Bad_UserAccessDenied);
        Pager resumed = node.getContinuationPoint().length() > 0 ? resume(node) : null;
        if (request.getReleaseContinuationPoints()) {
          return new HistoryReadResult(StatusCode.GOOD, null, null);
        }
        Pager pager = resumed != null ? resumed : start(index);
        room.shareAmong(nodes.size() - index);
        Pager.Page page = pager.next(room, request.getTimestampsToReturn());
        return new HistoryReadResult(
            page.empty() && !page.more()
                ? new StatusCode(StatusCodes.Good_NoData)
                : StatusCode.GOOD,
            page.more()
                ? continuations.keep(session, new Continuation(node.getNodeId(), pager))
                : null,
            ExtensionObject.encode(server.getStaticEncodingContext(), page.data()));
      } catch (UaException e) {
        return new HistoryReadResult(e.getStatusCode(), null, null);
      } catch (IOException e) {
        LOG.warn("history cannot be read: {}", e.getMessage());
        return new HistoryReadResult(new StatusCode(StatusCodes.Bad_DataUnavailable), null, null);
      }
    }

    private Pager resume(HistoryReadValueId node) throws UaException {
      Continuation found = continuations.take(session, node.getContinuationPoint());
      require(found.node().equals(node.getNodeId()), StatusCodes.Bad_ContinuationPointInvalid);
      return found.pager();
    }

    private Pager start(int index) throws UaException {
      NodeId id = nodes.get(index).getNodeId();
      UaNode node =
          server
              .getAddressSpaceManager()
              .getManagedNode(id)
              .orElseThrow(() -> new UaException(StatusCodes.Bad_NodeIdUnknown));
      require(details != null, StatusCodes.Bad_HistoryOperationInvalid);
      if (details instanceof ReadEventDetails asked && tree.isNotifier(node)) {
        var selection = new Selection(server, namespace.get().eventTypes, asked.getFilter());
        require(selection.canWork(), StatusCodes.Bad_EventFilterInvalid);
        Domain domain =
            Domain.of(
                asked.getStartTime(), asked.getEndTime(), asked.getNumValuesPerNode().longValue());
        return new EventPager(
            events.get(scada::events), Notifier.of(id), tree.fields, selection, domain);
      }
      Tag tag = tree.tag(id);
      if (tag == null || !History.records(tag.spec())) {
        throw new UaException(StatusCodes.Bad_HistoryOperationUnsupported);
      }
      require(!Values.hasText(nodes.get(index).getIndexRange()), StatusCodes.Bad_IndexRangeNoData);
      return ofValues(tag.spec(), index);
    }

    private Pager ofValues(TagSpec tag, int index) throws UaException {
      History stored = history.get(scada::history);
      if (details instanceof ReadRawModifiedDetails raw && !raw.getIsReadModified()) {
        Domain domain =
            Domain.of(raw.getStartTime(), raw.getEndTime(), raw.getNumValuesPerNode().longValue());
        return new RawPager(stored, tag, domain, raw.getReturnBounds());
      }
      if (details instanceof ReadAtTimeDetails atTimes) {
        return new AtTimePager(new Recording(stored, tag, Aggregation.DEFAULT, nowMillis), atTimes);
      }
      if (details instanceof ReadProcessedDetails processed) {
        List<NodeId> functions = Lists.ofNullable(processed.getAggregateType());
        require(functions.size() == nodes.size(), StatusCodes.Bad_AggregateListMismatch);
        Aggregation aggregation = Aggregation.of(processed.getAggregateConfiguration());
        return new AggregatePager(
            new Recording(stored, tag, aggregation, nowMillis), processed, functions.get(index));
      }
      throw new UaException(StatusCodes.Bad_HistoryOperationUnsupported);
    }
  }
}
