package rondo.server.runtime.command;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The answer to a command. The reason is for people, and empty if it was accepted. */
public record Outcome(Verdict verdict, String reason) {
  public static final Outcome ACCEPTED = new Outcome(Verdict.ACCEPTED, "");

  /** How a command ended. */
  public enum Verdict {
    ACCEPTED,
    /** The caller's role does not allow it. */
    DENIED,
    READ_ONLY,
    /** Not finite, out of range, or a value that the controller cannot accept. */
    BAD_VALUE,
    /** Not allowed in the loop's present mode. */
    WRONG_MODE,
    /** The device did not confirm the write. */
    NOT_DELIVERED;

    Outcome because(String reason) {
      return new Outcome(this, reason);
    }
  }

  public boolean isAccepted() {
    return verdict == Verdict.ACCEPTED;
  }

  /** This outcome, known at once. */
  public CompletableFuture<Outcome> now() {
    return CompletableFuture.completedFuture(this);
  }

  /** Accepted if there was no failure, else not delivered. */
  public static Outcome ofDelivery(@Nullable String failure) {
    return failure == null ? ACCEPTED : new Outcome(Verdict.NOT_DELIVERED, failure);
  }
}
