package rondo.server.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.tag.Quality;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;
import rondo.server.tag.TagTable;
import rondo.server.time.ManualClock;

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
    try (var unused = writer(Duration.ofMinutes(5), 1 << 30)) {
      IntStream.rangeClosed(1, 10).forEach(i -> setAfter(61_000, i));
    }
    assertThat(points("Tags.A")).extracting(Point::value).containsExactly(5., 6., 7., 8., 9., 10.);
    assertThat(points("Stores.history.Lost")).hasSize(1);
  }

  @Test
  void aFullStoreGivesUpItsOldest() throws IOException {
    try (var writer = writer(Duration.ofDays(1), 200_000)) {
      for (int i = 1; i <= 40_000; i++) {
        setAfter(1, i + 0.5);
        if (i % 2000 == 0) {
          writer.flush();
        }
      }
    }
    assertThat(Files.size(data.resolve("history.db"))).isLessThan(400_000);
    List<Point> kept = points("Tags.A");
    assertThat(kept).hasSizeBetween(4000, 10_000);
    assertThat(kept.get(0).value()).isEqualTo(40_001.5 - kept.size());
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
