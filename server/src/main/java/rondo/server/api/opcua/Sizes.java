package rondo.server.api.opcua;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.function.Consumer;
import org.eclipse.milo.opcua.stack.core.UaSerializationException;
import org.eclipse.milo.opcua.stack.core.channel.EncodingLimits;
import org.eclipse.milo.opcua.stack.core.encoding.EncodingContext;
import org.eclipse.milo.opcua.stack.core.encoding.binary.OpcUaBinaryEncoder;
import org.eclipse.milo.opcua.stack.core.types.UaStructuredType;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;

/** The bytes that things take up in a message (Part 6, 5.2). */
final class Sizes {
  /** A number with its status and both its times. */
  static final int NUMBER_BYTES = 30;

  private Sizes() {}

  static int of(EncodingContext encoding, UaStructuredType structure) {
    return measure(
        encoding, encoder -> encoder.encodeStruct(null, structure, structure.getTypeId()));
  }

  static int of(EncodingContext encoding, Variant field) {
    return measure(encoding, encoder -> encoder.encodeVariant(null, field));
  }

  /** At most; a number, which nearly every value is, is not encoded to find out. */
  static int of(EncodingContext encoding, DataValue value) {
    Object payload = value.value().value();
    return payload == null || payload instanceof Number || payload instanceof Boolean
        ? NUMBER_BYTES
        : measure(encoding, encoder -> encoder.encodeDataValue(null, value));
  }

  private static int measure(EncodingContext encoding, Consumer<OpcUaBinaryEncoder> what) {
    ByteBuf buffer = Unpooled.buffer();
    try {
      what.accept(new OpcUaBinaryEncoder(encoding).setBuffer(buffer));
      return buffer.readableBytes();
    } catch (UaSerializationException beyondMilosLimit) {
      return EncodingLimits.DEFAULT_MAX_MESSAGE_SIZE;
    } finally {
      buffer.release();
    }
  }
}
