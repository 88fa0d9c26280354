package rondo.server.faults.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import rondo.control.Algorithm;
import rondo.server.testing.FakePlc;

/**
 * Random faults and commands against every example and type of controller, through the real Modbus
 * driver. {@code -Drondo.schedules=N} sets how many, and {@code -Drondo.seed=N} replays one.
 */
class ExampleFaultsTest {
  private static final long SCHEDULES =
      Long.getLong("rondo.schedules", System.getenv("CI") == null ? 120 : 1000);
  private static final Long REPLAY = Long.getLong("rondo.seed");

  @TestFactory
  Stream<DynamicTest> nothingUnsafeIsWrittenAndEveryLossOfControlIsExplained() throws IOException {
    List<Subject> subjects = Subject.all();
    var tests = new ArrayList<DynamicTest>();
    tests.add(DynamicTest.dynamicTest("every controller takes part", () -> covers(subjects)));
    for (int i = 0; i < subjects.size(); i++) {
      Subject subject = subjects.get(i);
      long share = i;
      long[] seeds =
          (REPLAY == null ? LongStream.range(0, SCHEDULES) : LongStream.of(REPLAY))
              .filter(seed -> seed % subjects.size() == share)
              .toArray();
      tests.add(DynamicTest.dynamicTest(subject.name, () -> run(subject, seeds)));
    }
    return tests.stream();
  }

  private static void covers(List<Subject> subjects) {
    var registered = new ArrayList<String>();
    for (Algorithm<?> algorithm : ServiceLoader.load(Algorithm.class)) {
      if (algorithm.getClass().getPackageName().startsWith("rondo.control.")) {
        registered.add(algorithm.type());
      }
    }
    assertThat(subjects.stream().flatMap(subject -> subject.types.stream()))
        .as("the types of controller that an example or one of its scenarios uses")
        .containsAll(registered);
  }

  private static void run(Subject subject, long[] seeds) {
    Map<String, Integer> seen = new TreeMap<>();
    try (var device = new FakePlc()) {
      for (long seed : seeds) {
        try {
          new Schedule(subject, seed, device, seen).run();
        } catch (AssertionError | RuntimeException e) {
          throw new AssertionError(
              subject.name + ": replay with -Drondo.seed=" + seed + "\n" + e, e);
        }
      }
    }
    if (seeds.length >= 10) {
      assertThat(seen).containsKey("written in Auto");
    }
    if (seeds.length >= 50) {
      assertThat(seen).containsKeys("written in Manual", "written in Shed", "Shed", "Waiting");
    }
  }
}
