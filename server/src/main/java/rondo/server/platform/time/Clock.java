package rondo.server.platform.time;

/** Where the server gets its time. Any thread may read it. */
public interface Clock {
  /** A time that never comes. */
  long NEVER = Long.MAX_VALUE;

  /** Monotonic time from 0, for everything that is scheduled. */
  long nowNs();

  /** Calendar time, for timestamps only. It may step either way. */
  long epochMillis();
}
