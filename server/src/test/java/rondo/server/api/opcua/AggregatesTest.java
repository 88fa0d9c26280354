package rondo.server.api.opcua;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryData;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadAtTimeDetails;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadProcessedDetails;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.math.Numbers;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;
import rondo.server.services.history.History;
import rondo.server.services.history.HistoryWriter;

/**
 * The examples of OPC UA Part 13, Annex A, as the OPC Foundation publishes them in
 * AggregateExamples.csv of its UA-Nodeset. A value may be followed by its marks: ? uncertain, c
 * calculated, i interpolated, p partial, m multiple. "-" is Bad_NoData, and "x" is Bad.
 */
class AggregatesTest {
  private static final long START = 1_800_000_000_000L;
  private static final String FIRST = "10=10 20=20 30=30 40=x 50=50 60=60 70=70? 80=80 90=90";
  private static final String THIRD =
      "2=10 25=20 28=25 39=30 42=x 48=40 52=50 72=60 77=70? 83=70 86=80 90=90";
  private static final String FIFTH =
      "2=10 25=20 28=10 39=30 42=x 48=30 52=50 72=30 77=70? 83=70 86=80 90=70";
  private static final TagSpec TAG = TagSpec.of("Tags.A", TagSpec.Type.NUMBER, "", "");

  @TempDir Path data;

  /** Points are SECOND=VALUE. The data ends with the last. */
  private Recording record(String points, Aggregation aggregation) throws IOException {
    Path folder = Files.createTempDirectory(data, "");
    var clock = new ManualClock(START);
    var table = new TagTable(clock);
    Tag tag = table.add(TAG);
    HistoryWriter writer = null;
    for (String point : points.split(" ", -1)) {
      String[] parts = point.split("[=?]", -1);
      clock.advanceTo(Long.parseLong(parts[0]) * 1_000_000_000);
      if (parts[1].equals("x")) {
        tag.setBad(Quality.SENSOR_FAILURE, "has failed");
      } else if (point.endsWith("?")) {
        tag.setBad(Double.parseDouble(parts[1]), Quality.OUT_OF_RANGE, "is out of range");
      } else {
        tag.set(Double.parseDouble(parts[1]));
      }
      if (writer == null) {
        writer = new HistoryWriter(new History(folder), table, clock, Duration.ofDays(1), 1 << 30);
      }
      writer.flush();
    }
    writers.add(writer);
    return new Recording(new History(folder), TAG, aggregation, clock.epochMillis());
  }

  /** Closing one would record a gap, so they stay open to the end. */
  private final List<HistoryWriter> writers = new ArrayList<>();

  @AfterEach
  void closeWriters() {
    writers.forEach(HistoryWriter::close);
  }

  private static DateTime second(int second) {
    return Values.time(START + 1000L * second);
  }

  /** The same whether it comes in one page or in many. */
  private static String read(Recording recording, NodeId function, int from, int to, int interval)
      throws Exception {
    var details = new ReadProcessedDetails(second(from), second(to), 1000.0 * interval, null, null);
    String whole = all(new AggregatePager(recording, details, function), Pager.MAX_BYTES);
    assertThat(all(new AggregatePager(recording, details, function), 1)).isEqualTo(whole);
    return whole;
  }

  private static String all(Pager pager, int pageBytes) throws IOException {
    Pager.Page page = pager.next(new Room(pageBytes), TimestampsToReturn.Source);
    String values =
        Stream.of(((HistoryData) page.data()).getDataValues())
            .map(AggregatesTest::show)
            .collect(joining(" "));
    return page.more() ? values + " " + all(pager, pageBytes) : values;
  }

  private static String show(DataValue one) {
    long status = one.statusCode().value();
    if (one.statusCode().isBad()) {
      return status == StatusCodes.Bad_NoData ? "-" : "x";
    }
    return Numbers.exact(Math.round(((Number) one.value().value()).doubleValue() * 1000) / 1000.0)
        + (one.statusCode().isUncertain() ? "?" : "")
        + List.of("", "c", "i").get((int) (status & 3))
        + ((status & 4) != 0 ? "p" : "")
        + ((status & 16) != 0 ? "m" : "");
  }

  @Test
  void historian1() throws Exception {
    Recording recording = record(FIRST, new Aggregation(false, 100, 100));
    assertThat(read(recording, NodeIds.AggregateFunction_TimeAverage, 0, 100, 5))
        .isEqualTo(
            "- - 12.5c 17.5c 22.5c 27.5c 32.5?c 37.5?c 42.5?c 47.5?c 52.5c 57.5c 62.5?c 67.5?c 72.5?c 77.5?c 82.5c 87.5c 90?cp -");
    assertThat(read(recording, NodeIds.AggregateFunction_Average, 0, 100, 5))
        .isEqualTo("- - 10c - 20c - 30c - - - 50c - 60c - - - 80c - 90c -");
    assertThat(read(recording, NodeIds.AggregateFunction_Count, 0, 100, 16))
        .isEqualTo("1cp 2c x 2c 0?c 2cp -");
  }

  /** It is the one whose values step, as Rondo's do. */
  @Test
  void historian3() throws Exception {
    Recording recording = record(THIRD, new Aggregation(true, 50, 50));
    assertThat(read(recording, NodeIds.AggregateFunction_Interpolative, 0, 100, 5))
        .isEqualTo(
            "- 10i 10i 10i 10i 20 25i 25i 30i 30?i 40i 50i 50i 50i 50i 60i 60?i 70i 90 90?i");
    assertThat(read(recording, NodeIds.AggregateFunction_TimeAverage, 0, 100, 5))
        .isEqualTo(
            "10.652?cp 12.391c 14.565c 16.739c 18.913c 23.682c 27.045c 29.384?c 33.889?c 40?c 49.45c 52.75c 55.25c 57.75c 60.618?c 65?c 70.515?c 83.667c 90?cp -");
    assertThat(read(recording, NodeIds.AggregateFunction_Average, 0, 100, 5))
        .isEqualTo("10c - - - - 22.5c - 30c - 40c 50c - - - 60c - 70c 80c 90c -");
    assertThat(read(recording, NodeIds.AggregateFunction_Count, 0, 100, 16))
        .isEqualTo("1cp 2c 1c 2c 1c 3cp -");
  }

  @Test
  void historian5() throws Exception {
    Recording recording = record(FIFTH, new Aggregation(false, 100, 100));
    assertThat(read(recording, NodeIds.AggregateFunction_TimeAverage, 0, 100, 5))
        .isEqualTo(
            "10.652?cp 12.391c 14.565c 16.739c 18.913c 13.727c 18.182c 27.091?c 30?c 32?c 47.1c 44.5c 39.5c 34.5c 37.6?c 66.8?c 71.333?c 75.667c 70?cp -");
    assertThat(read(recording, NodeIds.AggregateFunction_Count, 0, 100, 16))
        .isEqualTo("1cp 2c 1?c 2c 1?c 3cp -");
  }

  // The expectations below are ours, worked out from the text of Part 13.

  @Test
  void backwardsAnIntervalHoldsItsLaterEnd() throws Exception {
    Recording recording = record(FIRST, Aggregation.DEFAULT);
    assertThat(read(recording, NodeIds.AggregateFunction_TimeAverage, 30, 12, 5))
        .isEqualTo("27.5c 22.5c 17.5c 13.5cp");
    assertThat(read(recording, NodeIds.AggregateFunction_Maximum, 60, 20, 20)).isEqualTo("60 30?c");
  }

  @Test
  void anExtremeSaysWhereItCameFrom() throws Exception {
    Recording recording =
        record("0=5 5=7 12=4 14=6 16=4 22=3 24=1? 32=9 34=1? 40=9", Aggregation.DEFAULT);
    assertThat(read(recording, NodeIds.AggregateFunction_Minimum, 0, 40, 10))
        .isEqualTo("5 4cm 3?c 9?c");
    assertThat(read(recording, NodeIds.AggregateFunction_Maximum, 0, 40, 10))
        .isEqualTo("7c 6c 3c 9c");
  }

  @Test
  void aValueThatHasNotChangedIsKnownUntilNow() throws Exception {
    Recording once = record("0=5", Aggregation.DEFAULT);
    var later = new Recording(once.history(), TAG, Aggregation.DEFAULT, START + 25_000);
    assertThat(read(later, NodeIds.AggregateFunction_Interpolative, 10, 40, 10))
        .isEqualTo("5i 5i 5?i");
    assertThat(read(later, NodeIds.AggregateFunction_TimeAverage, 10, 40, 10))
        .isEqualTo("5c 5?cp -");
    assertThat(read(later, NodeIds.AggregateFunction_Count, 10, 40, 10)).isEqualTo("0c 0cp -");
  }

  @Test
  void aSimpleBoundDoesNotLookBeyondABadPoint() throws Exception {
    Recording recording = record(THIRD, Aggregation.DEFAULT);
    DateTime[] times = {second(42), second(45), second(77), second(80)};
    assertThat(all(new AtTimePager(recording, new ReadAtTimeDetails(times, true)), 99))
        .isEqualTo("- - 70? 70?i");
    assertThat(all(new AtTimePager(recording, new ReadAtTimeDetails(times, false)), 99))
        .isEqualTo("30?i 30?i 60?i 60?i");
  }
}
