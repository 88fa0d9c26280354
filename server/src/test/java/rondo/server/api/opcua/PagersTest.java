package rondo.server.api.opcua;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryData;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadAtTimeDetails;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadProcessedDetails;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.math.Numbers;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;
import rondo.server.services.history.History;
import rondo.server.services.history.HistoryWriter;

/** The examples of Part 11, 4.4, table 1: values at minutes 0, 2, 3, 5 and 6. */
class PagersTest {
  private static final long START = 1_800_000_000_000L;
  private static final TagSpec TAG = TagSpec.of("Tags.A", TagSpec.Type.NUMBER, "", "");

  @TempDir static Path data;

  @BeforeAll
  static void record() {
    var clock = new ManualClock(START);
    var table = new TagTable(clock);
    Tag tag = table.add(TAG);
    tag.set(0);
    try (var writer =
        new HistoryWriter(new History(data), table, clock, Duration.ofDays(1), 1 << 30)) {
      for (int minute : new int[] {2, 3, 5, 6}) {
        writer.flush();
        clock.advanceTo(minute * 60_000_000_000L);
        tag.set(minute);
      }
    }
  }

  private static DateTime minute(Integer minute) {
    return minute == null ? DateTime.MIN_VALUE : Values.time(START + minute * 60_000L);
  }

  /** Pages are parted by "/", and "x" is a Bad status. */
  private static String pages(Pager pager, int maxBytes) throws IOException {
    Pager.Page page = pager.next(new Room(maxBytes), TimestampsToReturn.Source);
    String values =
        Stream.of(((HistoryData) page.data()).getDataValues())
            .map(
                one -> one.statusCode().isBad() ? "x" : Numbers.exact((Double) one.value().value()))
            .collect(joining(" "));
    return page.more() ? values + " / " + pages(pager, maxBytes) : values;
  }

  @ParameterizedTest
  @CsvSource({
    "0, 5, 0, true, 0 2 3 5",
    "0, 5, 0, false, 0 2 3",
    "1, 4, 0, true, 0 2 3 5",
    "5, 0, 0, true, 5 3 2 0",
    "5, 0, 0, false, 5 3 2",
    "4, 1, 0, true, 5 3 2 0",
    "-1, 5, 0, true, x 0 2 3 5",
    "1, 7, 0, true, 0 2 3 5 6 x",
    "0, 5, 3, true, 0 2 3 / 5",
    "0, 5, 3, false, 0 2 3",
    "5, 0, 3, true, 5 3 2 / 0",
    "1, 7, 1, true, 0 / 2 / 3 / 5 / 6 / x",
    "0, , 3, true, 0 2 3",
    "0, , 6, true, 0 2 3 5 6 x",
    "0, , 6, false, 0 2 3 5 6",
    "7, , 6, true, 6 x",
    "7, , 6, false, ''",
    ", 6, 3, false, 6 5 3",
    ", 7, 6, true, x 6 5 3 2 0",
    "-12, -12, 0, true, x 0",
    "0, 0, 0, true, 0 2",
    "0, 0, 0, false, 0",
    "1, 1, 0, true, 0 2",
    "1, 1, 0, false, ''"
  })
  void rawReadsMatchTheStandard(
      Integer start, Integer end, int count, boolean bounds, String expected) throws Exception {
    Domain domain = Domain.of(minute(start), minute(end), count);
    assertThat(pages(new RawPager(new History(data), TAG, domain, bounds), Pager.MAX_BYTES))
        .isEqualTo(expected);
    assertThat(pages(new RawPager(new History(data), TAG, domain, bounds), 1).replace("/ ", ""))
        .isEqualTo(expected.replace("/ ", ""));
  }

  @ParameterizedTest
  @CsvSource({"0, 9, 0 2.5 5 / 6 x", "6, -1, 5.5 3 2 / 0"})
  void averagesComeIntervalByIntervalInEitherDirection(int start, int end, String expected)
      throws Exception {
    var details = new ReadProcessedDetails(minute(start), minute(end), 120_000.0, null, null);
    var pager = new AggregatePager(recording(), details, NodeIds.AggregateFunction_Average);
    assertThat(pages(pager, 3 * Sizes.NUMBER_BYTES)).isEqualTo(expected);
  }

  @Test
  void valuesAtGivenTimesComeInTheOrderAskedFor() throws Exception {
    DateTime[] times = Stream.of(4, -1, 2, 4, 1).map(PagersTest::minute).toArray(DateTime[]::new);
    var pager = new AtTimePager(recording(), new ReadAtTimeDetails(times, false));
    assertThat(pages(pager, 3 * Sizes.NUMBER_BYTES)).isEqualTo("3 x 2 / 3 0");
  }

  private static Recording recording() {
    return new Recording(new History(data), TAG, Aggregation.DEFAULT, START + 360_000);
  }
}
