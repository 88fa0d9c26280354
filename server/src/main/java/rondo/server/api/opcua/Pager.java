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
  /** The most that a response holds, however much the client takes. */
  int MAX_BYTES = 1 << 20;

  int MAX_VALUES = MAX_BYTES / Sizes.NUMBER_BYTES;

  // The status bits that say how a value came about (Part 4, 7.38.1).
  long CALCULATED = 0x401;
  long INTERPOLATED = 0x402;
  long PARTIAL = 0x404;
  long MULTIPLE_VALUES = 0x410;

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

  Page next(Room room, TimestampsToReturn times) throws IOException;

  /** Adds a value of a point to a page, unless it must wait for the next. */
  static boolean add(List<DataValue> page, Room room, DataValue value, int detailBytes) {
    int bytes = Sizes.NUMBER_BYTES + detailBytes;
    boolean tooLarge = detailBytes > 0 && room.isTooSmallFor(bytes);
    return room.take(tooLarge ? Sizes.NUMBER_BYTES : bytes)
        && page.add(tooLarge ? Values.tooLarge(value) : value);
  }
}
