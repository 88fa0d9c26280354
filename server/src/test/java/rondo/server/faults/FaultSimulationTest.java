package rondo.server.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Checks that protection acts: seeded schedules of faults on valves in closed loop, against a model
 * of the manual's rules. {@code -Drondo.schedules=N} sets how many, {@code -Drondo.first=N} where
 * their seeds start, and {@code -Drondo.seed=N} replays one.
 */
class FaultSimulationTest {
  private static final Long REPLAY = Long.getLong("rondo.seed");
  private static final long FIRST = Long.getLong("rondo.first", 0);
  private static final long SCHEDULES =
      Long.getLong("rondo.schedules", System.getenv("CI") == null ? 200 : 2000);

  @Test
  @Timeout(value = 3, unit = TimeUnit.HOURS)
  void protectionActs() {
    Map<String, Integer> seen = new TreeMap<>();
    for (long seed :
        REPLAY != null
            ? new long[] {REPLAY}
            : LongStream.range(FIRST, FIRST + SCHEDULES).toArray()) {
      try {
        Schedule.run(seed, seen);
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("replay with -Drondo.seed=" + seed + "\n" + e, e);
      }
    }
    System.out.println("Judged: " + seen);
    if (REPLAY == null) {
      assertThat(seen)
          .containsKeys(
              "write in Auto",
              "write in Manual",
              "write in Shed",
              "take-over",
              "manual move",
              "safe",
              "safe through a cascade",
              "stuck valve",
              "write to a stuck valve");
    }
  }
}
