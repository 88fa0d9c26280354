package rondo.server.runtime.loop;

/**
 * Decides when a loop is released, and counts the releases that were missed. Used under its loop's
 * lock.
 */
interface Schedule {
  /** Brings it up to a time. Gives how many releases were missed since the last call. */
  long update(long nowNs);

  /** Why the last miss happened. */
  String missReason();

  /** Whether a step may start, as of the last update. */
  boolean isReleased(long nowNs);

  /** Starts the step that is released. Gives the time of its release. */
  long take();

  /** Expects no release until one comes. */
  default void rest() {}

  /** When it next needs an update, if no device wakes the loop before. */
  long nextNs(long nowNs);
}
