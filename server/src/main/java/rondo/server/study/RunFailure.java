package rondo.server.study;

import org.jspecify.annotations.Nullable;

/** A run could not be finished, through no fault of its configuration. */
public final class RunFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  public RunFailure(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
