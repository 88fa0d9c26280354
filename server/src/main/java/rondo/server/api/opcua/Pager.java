package rondo.server.api.opcua;

import java.io.IOException;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.types.UaStructuredType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryData;

/**
 * One node's part of a HistoryRead. It knows how far it has come, so it is its own continuation.
 */
interface Pager {
  /** What the values of a response may take up, well within a message. */
  int MAX_BYTES = 1 << 20;

  int VALUE_BYTES = 32;
  int MAX_VALUES = MAX_BYTES / VALUE_BYTES;

  /**
   * Some of the result.
   *
   * @param more whether another page follows
   */
  record Page(UaStructuredType data, boolean empty, boolean more) {
    static Page of(List<DataValue> values, TimestampsToReturn times, boolean more) {
      return new Page(
          new HistoryData(
              values.stream()
                  .map(
                      one ->
                          new DataValue(
                              one.value(),
                              one.statusCode(),
                              times == TimestampsToReturn.Server ? null : one.sourceTime(),
                              times == TimestampsToReturn.Source ? null : one.sourceTime()))
                  .toArray(DataValue[]::new)),
          values.isEmpty(),
          more);
    }
  }

  Page next(int maxBytes, TimestampsToReturn times) throws IOException;
}
