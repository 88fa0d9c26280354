package rondo.server.api.opcua;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;

/** Bounds the messages that each session leaves unacknowledged, which are kept to be sent again. */
final class Backlogs {
  private static final int MAX_BYTES = 4 << 20;
  private static final int MAX_MESSAGES = 2 * ServerLimits.PUBLISH_REQUESTS;

  /** In a response, a message's number and the result of its acknowledgement. */
  private static final int BYTES_PER_MESSAGE = 8;

  /** Those of a response's notification message and its two lists. */
  private static final int HEADER_BYTES = 64;

  record Sent(UInteger subscription, UInteger number) {}

  /** One session's messages, oldest first, with their sizes. */
  static final class Backlog {
    private final Map<Sent, Integer> sizes = new LinkedHashMap<>();
    private long bytes;

    /** The room in a response, as of the session's last request. */
    volatile int responseBytes;

    /** So few that their numbers leave most of a small response to the notifications. */
    private int maxMessages() {
      return Math.min(MAX_MESSAGES, responseBytes / (4 * BYTES_PER_MESSAGE));
    }

    int notificationBytes() {
      return responseBytes - HEADER_BYTES - maxMessages() * BYTES_PER_MESSAGE;
    }

    synchronized void remove(Sent sent) {
      bytes -= requireNonNullElse(sizes.remove(sent), 0);
    }

    /** Gives those that no longer fit. */
    synchronized List<Sent> add(Sent sent, int size) {
      sizes.put(sent, size);
      bytes += size;
      var dropped = new ArrayList<Sent>();
      while (sizes.size() > 1 && (bytes > MAX_BYTES || sizes.size() > maxMessages())) {
        Sent oldest = sizes.keySet().iterator().next();
        remove(oldest);
        dropped.add(oldest);
      }
      return dropped;
    }
  }

  private final Map<Session, Backlog> bySession = new WeakHashMap<>();

  synchronized Backlog of(Session session) {
    return bySession.computeIfAbsent(session, unused -> new Backlog());
  }
}
