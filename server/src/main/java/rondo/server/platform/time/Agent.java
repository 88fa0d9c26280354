package rondo.server.platform.time;

/** Work that owns no thread. An {@link AgentThread}, the lock-step runner or a test calls it. */
@FunctionalInterface
public interface Agent {
  /**
   * Does whatever is due, and says when to call again, or {@link Clock#NEVER}. Early calls do no
   * harm.
   */
  long runDue();
}
