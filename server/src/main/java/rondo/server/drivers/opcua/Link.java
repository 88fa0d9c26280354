package rondo.server.drivers.opcua;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.UaServiceFaultException;
import org.eclipse.milo.opcua.stack.core.types.UaRequestMessageType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.eclipse.milo.opcua.stack.core.types.enumerated.ServerState;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.RequestHeader;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.device.Driver;

/**
 * One session on one connection. Requests go straight to the socket, past Milo's own recovery: if
 * either is lost they fail, and the driver starts afresh.
 */
@SuppressWarnings("FutureReturnValueIgnored") // closing has no outcome to act on
final class Link {

  /** Faults after which the session, or what became of the request, is in doubt. */
  private static final Pattern FATAL =
      Pattern.compile(".*(Session|SecureChannel|Timeout|Shutdown|Server|Communication).*");

  final int maxPerWrite;
  final int maxItemsPerCall;

  private final OpcUaClient client;
  private final SingleUseTransport transport;
  private final NodeId session;
  private final Duration timeout;
  private final Duration setUpTimeout;
  private final int maxNodes;
  private final int maxPerRead;
  private List<String> namespaces = List.of();

  Link(
      OpcUaClient client,
      SingleUseTransport transport,
      NodeId session,
      Duration timeout,
      Settings settings)
      throws IOException {
    this.client = client;
    this.transport = transport;
    this.timeout = timeout;
    this.session = session;
    setUpTimeout = settings.connectTimeout();
    maxNodes = settings.maxNodes();
    maxPerRead = limit(NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead);
    maxPerWrite = limit(NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerWrite);
    maxItemsPerCall =
        limit(NodeIds.Server_ServerCapabilities_OperationLimits_MaxMonitoredItemsPerCall);
    readNamespaces();
  }

  private int limit(NodeId node) throws IOException {
    return readOne(node) instanceof UInteger limit && limit.longValue() > 0
        ? (int) Math.min(maxNodes, limit.longValue())
        : maxNodes;
  }

  void readNamespaces() throws IOException {
    if (readOne(NodeIds.Server_NamespaceArray) instanceof String[] uris) {
      namespaces = Arrays.asList(uris);
    }
  }

  private @Nullable Object readOne(NodeId node) throws IOException {
    try {
      return read(List.of(attribute(node, AttributeId.Value)), setUpTimeout).get(0).value().value();
    } catch (Driver.Refused e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** Why the server says that its values are not to be trusted; null if it does not. */
  @Nullable String illness() throws IOException, Driver.Refused {
    List<Object> values =
        read(
                Stream.of(
                        NodeIds.Server_ServerStatus_State,
                        NodeIds.Server_ServerRedundancy_RedundancySupport,
                        NodeIds.Server_ServiceLevel)
                    .map(node -> attribute(node, AttributeId.Value))
                    .toList())
            .stream()
            .map(data -> data.value().value())
            .toList();
    if (values.get(0) instanceof Integer state && state != ServerState.Running.getValue()) {
      return "the server's state is " + Objects.requireNonNullElse(ServerState.from(state), state);
    }
    // Levels 0 and 1 are "maintenance" and "no data", but a server that is alone may never set one.
    boolean redundant = values.get(1) instanceof Integer support && support != 0;
    return redundant && values.get(2) instanceof UByte level && level.intValue() <= 1
        ? "the server's service level is " + level
        : null;
  }

  List<String> namespaces() {
    return namespaces;
  }

  /** The node in this session; null if the server has no such namespace. */
  @Nullable NodeId resolve(NodeAddress address) {
    int index = namespaces.indexOf(address.namespaceUri());
    return index < 0 ? null : address.identifier().withNamespaceIndex(UShort.valueOf(index));
  }

  static ReadValueId attribute(NodeId node, AttributeId attribute) {
    return new ReadValueId(node, attribute.uid(), null, QualifiedName.NULL_VALUE);
  }

  /** Reads in as many requests as the server's limit calls for. */
  List<DataValue> read(List<ReadValueId> attributes) throws IOException, Driver.Refused {
    var values = new ArrayList<DataValue>();
    for (List<ReadValueId> part : parts(attributes, maxPerRead)) {
      values.addAll(read(part, timeout));
    }
    return values;
  }

  private List<DataValue> read(List<ReadValueId> attributes, Duration patience)
      throws IOException, Driver.Refused {
    var request =
        new ReadRequest(
            header(patience),
            0.0,
            TimestampsToReturn.Neither,
            attributes.toArray(ReadValueId[]::new));
    return results(call(request, ReadResponse.class).getResults(), attributes.size());
  }

  /** One request, of at most {@link #maxPerWrite} values. */
  List<StatusCode> write(List<WriteValue> values) throws IOException, Driver.Refused {
    var request = new WriteRequest(header(timeout), values.toArray(WriteValue[]::new));
    List<StatusCode> results =
        results(call(request, WriteResponse.class).getResults(), values.size());
    if (results.stream().map(Statuses::name).anyMatch("Bad_Timeout"::equals)) {
      throw new IOException("the server timed out on the write");
    }
    return results;
  }

  static <T> List<List<T>> parts(List<T> all, int size) {
    return IntStream.iterate(0, from -> from < all.size(), from -> from + size)
        .mapToObj(from -> all.subList(from, Math.min(all.size(), from + size)))
        .toList();
  }

  static <T> List<T> results(T @Nullable [] results, int asked) throws IOException {
    if (results == null || results.length != asked) {
      throw new IOException("the reply has the wrong number of results");
    }
    return Arrays.asList(results);
  }

  /** For a request that is not part of a scan, and may take a PLC much longer. */
  RequestHeader setUpHeader() {
    return header(setUpTimeout);
  }

  /** The server is told the timeout too, so that it can drop a request that is no longer wanted. */
  RequestHeader header(Duration patience) {
    return client.newRequestHeader(session, UInteger.valueOf(patience.toMillis()));
  }

  <T> CompletableFuture<T> send(UaRequestMessageType request, Class<T> reply) {
    return transport.sendRequestMessage(request).thenApply(reply::cast);
  }

  <T> T call(UaRequestMessageType request, Class<T> reply) throws IOException, Driver.Refused {
    try {
      long patienceMs = request.getRequestHeader().getTimeoutHint().longValue();
      return await(send(request, reply), Duration.ofMillis(patienceMs));
    } catch (IOException e) {
      if (e.getCause() instanceof UaServiceFaultException
          && !FATAL.matcher(String.valueOf(e.getMessage())).matches()) {
        String service = request.getClass().getSimpleName().replace("Request", "");
        String advice =
            String.valueOf(e.getMessage()).matches(".*(TooMany|TooLarge|Limits).*")
                ? "; lower max_nodes"
                : "";
        throw new Driver.Refused(
            "the " + service + " request was refused with " + e.getMessage() + advice);
      }
      throw e;
    }
  }

  static <T> T await(CompletableFuture<T> future, Duration patience) throws IOException {
    try {
      return future.get(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      throw new IOException(Statuses.describe(e), e.getCause());
    } catch (TimeoutException | InterruptedException e) {
      throw new IOException("no reply within " + patience.toMillis() + " ms", e);
    }
  }

  OpcUaClient client() {
    return client;
  }

  /** Ends the session in good order, if the server answers in time. */
  void close() {
    client
        .disconnectAsync()
        .completeOnTimeout(client, timeout.toNanos(), TimeUnit.NANOSECONDS)
        .join();
    transport.reset();
  }

  void reset() {
    abandon(client, transport);
  }

  static void abandon(OpcUaClient client, SingleUseTransport transport) {
    transport.reset();
    client.disconnectAsync(); // or its state machine would retry for ever
  }
}
