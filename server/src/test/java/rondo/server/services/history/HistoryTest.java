package rondo.server.services.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.command.AuditEntry;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;

class HistoryTest {
  private static final long START = 1_800_000_000_000L;

  @TempDir Path data;
  private final ManualClock clock = new ManualClock(START);
  private final TagTable table = new TagTable(clock);
  private final Tag tag = table.add(TagSpec.of("Tags.A", TagSpec.Type.NUMBER, "", ""));

  private HistoryWriter writer(Duration keep, long maxBytes) {
    tag.set(0);
    var writer = new HistoryWriter(new History(data), table, clock, keep, maxBytes);
    writer.flush();
    return writer;
  }

  private void setAfter(long millis, double value) {
    clock.advanceTo(clock.nowNs() + millis * 1_000_000);
    tag.set(value);
  }

  private List<Point> points(String path) throws IOException {
    return new History(data).read(path, Span.ALL, Integer.MAX_VALUE);
  }

  @Test
  void everyKindOfValueComesBackWithItsQuality() throws IOException {
    Tag text = table.add(TagSpec.of("Text", TagSpec.Type.TEXT, "", ""));
    Tag array = table.add(TagSpec.of("Array", TagSpec.Type.ARRAY, "", ""));
    try (var unused = writer(Duration.ofDays(1), 1 << 30)) {
      setAfter(1, 0.1 + 0.2);
      text.setDetail("12'); DROP TABLE tags; --");
      array.setDetail(new double[] {1, Double.NaN, -2.5});
      clock.advanceTo(2_000_000);
      tag.setBad(Quality.NO_CONNECTION, "is lost");
    }
    assertThat(points("Tags.A"))
        .endsWith(
            new Point(START + 1, 0.1 + 0.2, null, Quality.GOOD),
            new Point(START + 2, 0.1 + 0.2, null, Quality.NO_CONNECTION));
    assertThat(points("Text").get(1).detail()).isEqualTo("12'); DROP TABLE tags; --");
    assertThat(points("Array").get(1).detail()).isEqualTo(new double[] {1, Double.NaN, -2.5});
  }

  @Test
  void oldValuesGoButWhatATagHeldAtTheCutStays() throws IOException {
    try (var writer = writer(Duration.ofMinutes(5), 1 << 30)) {
      for (int i = 1; i <= 10; i++) {
        setAfter(61_000, i);
        writer.flush();
      }
    }
    assertThat(points("Tags.A")).extracting(Point::value).containsExactly(5., 6., 7., 8., 9., 10.);
    assertThat(points("Stores.history.Lost")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(longs = {730, -730})
  void aWrongWallClockErasesNothingWhileItLastsOrOnceItIsRight(long wrongDays) throws IOException {
    var events = new Events(data);
    for (long days : new long[] {0, wrongDays, -wrongDays}) {
      clock.setEpochMillis(clock.epochMillis() + Duration.ofDays(days).toMillis());
      var fresh = new TagTable(clock);
      Tag value = fresh.add(tag.spec());
      value.set(days + 0.5);
      try (var history =
              new HistoryWriter(new History(data), fresh, clock, Duration.ofDays(1), 1 << 30);
          var trail = new EventWriter(events, fresh, clock, Duration.ofDays(1))) {
        trail.add(new AuditEntry(0, clock.epochMillis(), "ann", "", "login", "", "", "", true, ""));
        for (int hour = 1; hour <= 3; hour++) {
          setAfter(3_700_000, 0);
          value.set((double) days + hour);
          history.flush();
          trail.flush();
        }
      }
    }
    assertThat(points("Tags.A"))
        .extracting(Point::value)
        .contains(1.0, 2.0, wrongDays + 1.0, wrongDays + 2.0);
    var entries = new ArrayList<AuditEntry>();
    events.audit(Span.ALL, entries::add);
    assertThat(entries).hasSize(3);
  }

  @Test
  void aFullStoreGivesUpItsOldest() throws IOException {
    try (var writer = writer(Duration.ofDays(1), 200_000)) {
      for (int i = 1; i <= 100_000; i++) {
        setAfter(1, i + 0.5);
        if (i % 2000 == 0) {
          writer.flush();
        }
      }
    }
    assertThat(Files.size(data.resolve("history.db"))).isLessThan(400_000);
    List<Point> kept = points("Tags.A");
    assertThat(kept).hasSizeBetween(15_000, 34_000);
    assertThat(kept.get(0).value()).isEqualTo(100_001.5 - kept.size());
  }

  @Test
  void changesWaitOutAFaultAndThoseBeyondTheLimitAreCountedAndMarked() throws IOException {
    Path obstacle = Files.createDirectory(data.resolve("history.db"));
    int total = HistoryWriter.CAPACITY + 500;
    try (var writer = writer(Duration.ofDays(1), 1 << 30)) {
      assertThat(table.get("Stores.history.Fault").value()).isOne();
      writer.flush();
      IntStream.rangeClosed(1, total).forEach(i -> setAfter(2, i));
      writer.flush();
      assertThat(writer.gap()).isNotEmpty();
      Files.delete(obstacle);
      writer.flush();
      assertThat(table.get("Stores.history.Fault").value()).isZero();
    }
    List<Point> points = points("Tags.A");
    int gap = points.size() - 2;
    assertThat(points.get(gap).qualityLabel()).isEqualTo("gap");
    assertThat(points.get(gap - 1).value()).isEqualTo(gap - 1);
    assertThat(points.get(gap + 1).value()).isEqualTo(total);
    assertThat(table.get("Stores.history.Lost").value()).isCloseTo(total - gap, within(3.0));
  }

  /** In a small store, blocks are made often. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void pointsComeBackInOrderHoweverTheClockIsSet(long seed) throws IOException {
    var random = new SplittableRandom(seed);
    var expected = new TreeMap<Long, Double>(Map.of(START, 0.0));
    try (var writer = writer(Duration.ofDays(1), 1 << 20)) {
      for (int i = 1; i <= 20_000; i++) {
        if (random.nextInt(1500) == 0) {
          clock.setEpochMillis(START + random.nextInt(20_000));
        }
        setAfter(random.nextInt(3), random.nextBoolean() ? i : random.nextGaussian());
        expected.put(clock.epochMillis(), tag.value());
        if (i % 700 == 0) {
          writer.flush();
        }
      }
    }
    for (int i = 0; i < 10; i++) {
      long from = START + random.nextInt(20_000);
      Span span = i == 0 ? Span.ALL : new Span(from, from + random.nextInt(5000), i % 2 == 0);
      var within = expected.subMap(span.earliestMillis(), true, span.latestMillis(), true);
      assertThat(new History(data).read("Tags.A", span, Integer.MAX_VALUE))
          .map(point -> Map.entry(point.epochMillis(), point.value()))
          .isEqualTo(
              List.copyOf((span.newestFirst() ? within.descendingMap() : within).entrySet()));
    }
  }

  @Test
  void aBlockThatIsCutShortIsRefusedOrGivesItsFirstPoints() {
    List<Point> points =
        List.of(
            new Point(START, 0.1, null, Quality.GOOD),
            new Point(-5, Double.NaN, "é", Quality.STALE),
            Point.gap(Long.MAX_VALUE));
    byte[] packed = Packing.pack(points);
    int whole = 0;
    for (int length = 1; length <= packed.length; length++) {
      try {
        assertThat(Packing.unpack(Arrays.copyOf(packed, length)))
            .isEqualTo(points.subList(0, ++whole));
      } catch (SQLException e) {
        assertThat(e.getMessage()).contains("damaged");
      }
    }
    assertThat(whole).isEqualTo(points.size());
  }

  @Test
  void theTimeOfEachStepIsNotRecordedButOverrunsAre() throws IOException {
    for (String name : List.of("Runs", "Overruns", "StepMs", "LatenessMs")) {
      table.add(TagSpec.of("Loops.a.Timing." + name, TagSpec.Type.NUMBER, "", "")).set(1);
    }
    writer(Duration.ofDays(1), 1 << 30).close();
    assertThat(new History(data).paths())
        .filteredOn(path -> path.startsWith("Loops."))
        .containsExactly("Loops.a.Timing.Overruns");
  }

  @Test
  void theAuditTrailForgetsOnlyByAge() throws IOException {
    var events = new Events(data);
    try (var writer = new EventWriter(events, table, clock, Duration.ofDays(2))) {
      for (String user : List.of("first", "second", "third")) {
        writer.add(new AuditEntry(0, clock.epochMillis(), user, "", "login", "", "", "", true, ""));
        setAfter(Duration.ofHours(20).toMillis(), 0);
        writer.flush();
      }
    }
    var users = new ArrayList<String>();
    events.audit(Span.ALL.reversed(), entry -> users.add(entry.user()));
    assertThat(users).containsExactly("third", "second");
  }

  @Test
  void noCellCanStartAFormula() {
    assertThat(
            Stream.of("-2.5", "1e-7", "=1+1", " @x", "-2+3", "a;=b", "say \"hi\", ok")
                .map(Csv::cell))
        .containsExactly(
            "-2.5",
            "1e-7",
            "\"'=1+1\"",
            "\"' @x\"",
            "\"'-2+3\"",
            "\"a;'=b\"",
            "\"say \"\"hi\"\", ok\"");
  }
}
