package rondo.server.tools.simulate;

import org.jspecify.annotations.Nullable;

/** A run could not be finished, through no fault of its configuration. */
public final class RunFailure extends RuntimeException {
  public RunFailure(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
