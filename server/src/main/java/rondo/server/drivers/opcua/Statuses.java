package rondo.server.drivers.opcua;

import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;

/** Status codes and failures as words. */
final class Statuses {
  /** The lower half of a code only qualifies it. */
  private static final long CODE_BITS = 0xFFFF_0000L;

  private Statuses() {}

  static String name(StatusCode status) {
    long code = status.value() & CODE_BITS;
    return code == 0
        ? "Good"
        : StatusCodes.lookup(code).map(known -> known[0]).orElse("status 0x%08X".formatted(code));
  }

  /** The same words each time, so that a fault that lasts is logged once. */
  static String describe(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof UaException refusal) {
      return name(refusal.getStatusCode());
    }
    return root.getMessage() == null ? "the connection closed" : root.getMessage();
  }
}
