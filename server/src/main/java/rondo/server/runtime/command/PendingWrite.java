package rondo.server.runtime.command;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import rondo.server.runtime.tag.Actuator;

/** An operator's write on its way to a device. Its caller always gets an answer. Thread-safe. */
public final class PendingWrite {
  /** How long an operator's value may wait to be sent. After that it would come as a surprise. */
  private static final long PATIENCE_NS = 2_000_000_000L;

  private final AtomicReference<CompletableFuture<Outcome>> waiting =
      new AtomicReference<>(Outcome.ACCEPTED.now());

  /** Sends a value, in place of any that is still waiting. */
  public CompletableFuture<Outcome> send(
      Actuator actuator, double value, long nowNs, BooleanSupplier permitted) {
    var outcome = new CompletableFuture<Outcome>();
    waiting
        .getAndSet(outcome)
        .complete(Outcome.ofDelivery("replaced by a newer value before the device confirmed it"));
    actuator.send(
        value,
        nowNs + PATIENCE_NS,
        Actuator.Receipt.of(failure -> outcome.complete(Outcome.ofDelivery(failure)), permitted));
    return outcome;
  }

  /** Answers a caller who is still waiting, once the write is cancelled. */
  public void abandon(String why) {
    requireNonNull(waiting.get()).complete(Outcome.ofDelivery(why));
  }
}
