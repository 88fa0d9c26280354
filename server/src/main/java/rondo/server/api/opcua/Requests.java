package rondo.server.api.opcua;

import java.util.List;
import java.util.function.Function;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.sdk.server.diagnostics.ServiceCounter;
import org.eclipse.milo.opcua.sdk.server.diagnostics.SessionDiagnostics;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.UaRuntimeException;
import org.eclipse.milo.opcua.stack.core.types.UaRequestMessageType;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;
import org.jspecify.annotations.Nullable;

/** What every service does with a request. */
final class Requests {
  interface Service<R> {
    R serve(Session session) throws UaException;
  }

  private Requests() {}

  /** Serves it in its session, and counts it in that session's diagnostics. */
  static <R> R serve(
      OpcUaServer server,
      ServiceRequestContext context,
      UaRequestMessageType request,
      Function<SessionDiagnostics, ServiceCounter> counter,
      Service<R> service)
      throws UaException {
    Session session = server.getSessionManager().getSession(context, request.getRequestHeader());
    SessionDiagnostics diagnostics = session.getSessionDiagnostics();
    var counters = List.of(counter.apply(diagnostics), diagnostics.getTotalRequestCount());
    counters.forEach(ServiceCounter::incrementTotalCount);
    try {
      return service.serve(session);
    } catch (UaException e) {
      counters.forEach(ServiceCounter::incrementErrorCount);
      throw e;
    }
  }

  /** Its operations, of which there must be some, and not too many. */
  static <T> List<T> operations(T @Nullable [] all, int limit) throws UaException {
    if (all == null || all.length == 0) {
      throw new UaException(StatusCodes.Bad_NothingToDo);
    }
    if (all.length > limit) {
      throw new UaException(StatusCodes.Bad_TooManyOperations);
    }
    return List.of(all);
  }

  /** Null for an empty one. */
  static @Nullable Object decode(OpcUaServer server, @Nullable ExtensionObject encoded, long ifBad)
      throws UaException {
    try {
      return encoded == null || encoded.isNull()
          ? null
          : encoded.decode(server.getStaticEncodingContext());
    } catch (UaRuntimeException e) {
      throw new UaException(ifBad, e);
    }
  }

  static void require(boolean condition, long orElse) throws UaException {
    if (!condition) {
      throw new UaException(orElse);
    }
  }
}
