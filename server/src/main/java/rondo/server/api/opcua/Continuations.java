package rondo.server.api.opcua;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.util.NonceUtil;

/** The continuation points of one service, for each session (Part 4, 7.9). */
final class Continuations<T> {
  /** A point with the status and lengths of its result. */
  static final int RESULT_BYTES = 48;

  private final int limit;
  private final Map<Session, Map<ByteString, T>> bySession = new HashMap<>();

  Continuations(int limit) {
    this.limit = limit;
  }

  /** A session that asks for too many loses its oldest. */
  synchronized ByteString keep(Session session, T rest) {
    bySession.keySet().retainAll(session.getServer().getSessionManager().getAllSessions());
    Map<ByteString, T> points = bySession.computeIfAbsent(session, unused -> new LinkedHashMap<>());
    if (points.size() == limit) {
      points.remove(points.keySet().iterator().next());
    }
    ByteString point = NonceUtil.generateNonce(16);
    points.put(point, rest);
    return point;
  }

  /** A point serves once. */
  synchronized T take(Session session, ByteString point) throws UaException {
    Map<ByteString, T> points = bySession.get(session);
    T rest = points == null ? null : points.remove(point);
    if (rest == null) {
      throw new UaException(StatusCodes.Bad_ContinuationPointInvalid);
    }
    return rest;
  }
}
