package rondo.server.api.opcua;

import java.math.BigDecimal;
import java.util.Arrays;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Sample;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.history.Point;

/** Translates values, qualities and outcomes between tags and OPC UA. */
final class Values {
  private Values() {}

  static NodeId dataType(TagSpec.Type type) {
    return switch (type) {
      case NUMBER, ARRAY -> NodeIds.Double;
      case BOOLEAN -> NodeIds.Boolean;
      case MODE -> NodeIds.Int32;
      case COUNT -> NodeIds.UInt32;
      case TEXT -> NodeIds.String;
    };
  }

  static DataValue dataValue(TagSpec.Type type, Sample sample) {
    return dataValue(
        type, new Point(sample.epochMillis(), sample.value(), sample.detail(), sample.quality()));
  }

  static DataValue dataValue(TagSpec.Type type, Point point) {
    Quality quality = point.quality();
    long status = quality == null ? StatusCodes.Bad_DataLost : status(quality);
    return dataValue(payload(type, point), status, point.epochMillis());
  }

  static DataValue dataValue(@Nullable Object value, long code, long epochMillis) {
    StatusCode status = code == 0 ? StatusCode.GOOD : new StatusCode(code);
    DateTime time = time(epochMillis);
    // Part 4, 7.11: a Bad status carries no value.
    return new DataValue(
        status.isBad() ? Variant.NULL_VALUE : new Variant(value), status, time, time);
  }

  /** In place of a value that no response could hold. */
  static DataValue tooLarge(DataValue value) {
    return new DataValue(
        Variant.NULL_VALUE,
        new StatusCode(StatusCodes.Bad_EncodingLimitsExceeded),
        value.sourceTime(),
        value.serverTime());
  }

  static DateTime time(long epochMillis) {
    return new DateTime((epochMillis + Domain.EPOCH_MILLIS) * Domain.TICKS_PER_MILLI);
  }

  static @Nullable Object payload(TagSpec.Type type, Point point) {
    return switch (type) {
      case NUMBER -> Double.valueOf(point.value());
      case BOOLEAN -> Boolean.valueOf(point.value() != 0);
      case MODE -> Integer.valueOf((int) point.value());
      case COUNT -> UInteger.valueOf((long) point.value() & UInteger.MAX_VALUE);
      case TEXT -> point.detail() instanceof String text ? text : null;
      case ARRAY ->
          point.detail() instanceof double[] numbers
              ? Arrays.stream(numbers).boxed().toArray(Double[]::new)
              : null;
    };
  }

  static boolean hasText(@Nullable String text) {
    return text != null && !text.isEmpty();
  }

  /** Such as "Bad_TypeMismatch". */
  static String name(StatusCode status) {
    return StatusCodes.lookup(status.value()).map(texts -> texts[0]).orElse(status.toString());
  }

  static long status(Quality quality) {
    return switch (quality) {
      case GOOD -> StatusCode.GOOD.value();
      case WAITING -> StatusCodes.Bad_WaitingForInitialData;
      case NO_CONNECTION, STALE -> StatusCodes.Bad_NoCommunication;
      case DEVICE_ERROR -> StatusCodes.Bad_DeviceFailure;
      case SENSOR_FAILURE -> StatusCodes.Bad_SensorFailure;
      case OUT_OF_RANGE -> StatusCodes.Uncertain_EngineeringUnitsExceeded;
      case OUT_OF_SERVICE -> StatusCodes.Bad_OutOfService;
    };
  }

  static StatusCode status(Outcome outcome) {
    return new StatusCode(
        switch (outcome.verdict()) {
          case ACCEPTED -> StatusCode.GOOD.value();
          case DENIED -> StatusCodes.Bad_UserAccessDenied;
          case READ_ONLY -> StatusCodes.Bad_NotWritable;
          case BAD_VALUE -> StatusCodes.Bad_OutOfRange;
          case WRONG_MODE -> StatusCodes.Bad_InvalidState;
          case NOT_DELIVERED -> StatusCodes.Bad_NoCommunication;
        });
  }

  /**
   * What a client wrote, if it converts to the tag's type without loss. Its timestamps are ignored.
   */
  static double written(DataValue written, TagSpec.Type type) throws UaException {
    if (!written.statusCode().isGood()) {
      throw new UaException(StatusCodes.Bad_WriteNotSupported);
    }
    Object value = written.value().value();
    if (value instanceof Boolean flag && type == TagSpec.Type.BOOLEAN) {
      return flag ? 1 : 0;
    }
    if (value instanceof Number number) {
      double converted = number.doubleValue();
      boolean exact =
          number instanceof Double
              || number instanceof Float
              || new BigDecimal(number.toString()).compareTo(new BigDecimal(converted)) == 0;
      boolean fraction = Double.isFinite(converted) && converted != Math.rint(converted);
      if (exact && (type == TagSpec.Type.NUMBER || !fraction)) {
        return number instanceof Float
            ? Double.parseDouble(number.toString())
            : converted; // 0.05f means 0.05
      }
    }
    throw new UaException(StatusCodes.Bad_TypeMismatch);
  }
}
