package rondo.server.platform.time;

import java.util.List;

/**
 * How the operating system is asked to treat a thread.
 *
 * @param priority real-time priority, from 1 to 99; 0 for an ordinary thread
 * @param cpus where it may run; empty for anywhere
 */
public record Placement(int priority, List<Integer> cpus) {
  public static final Placement ORDINARY = new Placement(0, List.of());

  /** For a thread that must get its turn even while one of this placement never lets go. */
  public Placement above() {
    return priority == 0 ? ORDINARY : new Placement(priority + 1, List.of());
  }
}
