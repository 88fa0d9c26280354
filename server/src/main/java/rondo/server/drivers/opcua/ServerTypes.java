package rondo.server.drivers.opcua;

import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.UaRuntimeException;
import org.eclipse.milo.opcua.stack.core.encoding.EncodingContext;
import org.eclipse.milo.opcua.stack.core.types.UaStructuredType;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExtensionObject;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.device.Driver;

/**
 * A server's own structure types. They are read when first needed, and again if a download has
 * changed them.
 */
final class ServerTypes implements NodePoint.Structures {
  private static final long READ_AGAIN_NS = 10_000_000_000L;

  private final OpcUaClient client;
  private final Clock stopwatch;
  private @Nullable EncodingContext types;
  private long dueNs = Long.MIN_VALUE;

  ServerTypes(OpcUaClient client, Clock stopwatch) {
    this.client = client;
    this.stopwatch = stopwatch;
  }

  @Override
  public Object decode(ExtensionObject encoded) throws Driver.Refused {
    try {
      EncodingContext known = types();
      Object value = encoded.decode(known);
      // Bytes are left over if the structure has grown, and its members may then have moved.
      if (value instanceof UaStructuredType structure
          && sizeOf(ExtensionObject.encode(known, structure)) == sizeOf(encoded)) {
        return value;
      }
    } catch (UaException | UaRuntimeException e) {
      // It is said below.
    }
    types = stopwatch.nowNs() >= dueNs ? null : types;
    throw new Driver.Refused("does not fit the server's description of its structure");
  }

  private static int sizeOf(ExtensionObject encoded) {
    return encoded.getBody() instanceof ByteString bytes ? bytes.length() : 0;
  }

  private EncodingContext types() throws UaException {
    if (types == null) {
      if (stopwatch.nowNs() < dueNs) {
        throw new UaException(StatusCodes.Bad_DataTypeIdUnknown);
      }
      dueNs = stopwatch.nowNs() + READ_AGAIN_NS;
      client.resetDataTypeTree();
      client.resetDynamicDataTypeManager();
      client.resetDynamicEncodingContext();
      types = client.getDynamicEncodingContext();
    }
    return types;
  }
}
