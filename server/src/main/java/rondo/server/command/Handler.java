package rondo.server.command;

import java.util.concurrent.CompletableFuture;

/** Applies a command to one tag. The caller is authorised, and the value is finite and in range. */
@FunctionalInterface
public interface Handler {
  /** Never blocks: the outcome of a write to a device comes when the device answers. */
  CompletableFuture<Outcome> apply(double value);
}
