package rondo.csv;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.ConfigException;
import rondo.csv.CsvOptions.DateOrder;
import rondo.csv.CsvOptions.Decimal;

class RecordingTest {
  private static Recording read(String text, Charset charset, CsvOptions options)
      throws IOException {
    Path file = Files.write(Files.createTempFile("trend", ".csv"), text.getBytes(charset));
    try {
      return Recording.read(file, List.of("Flow 1"), List.of("absent"), options);
    } finally {
      Files.delete(file);
    }
  }

  private static Recording read(String text) throws IOException {
    return read(text, UTF_8, CsvOptions.NONE);
  }

  private static double[] flow(Recording recording) {
    return recording.column("Flow 1").orElseThrow().values();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time_s,Flow 1\n0,1200.5\n90,-2\n",
        "\uFEFFFLOW1 [m3/h] , Time (min)\r\n1.2005e3, 0\r\n  \r\n-2, 1.5",
        "Export\r\rZeit;Flow 1\r31.01.2024 23:59:00;1.200,5\r01.02.2024 00:00:30;2-\r;\r",
        "sep=,\n\"When\",\"Flow 1\",Note,\n\"1/31/2024 11:59 PM\",\"1,200.5\",\"a\n\"\"b\"\"\",\n2/1/2024 12:00:30 AM,(2),,\n",
        "Date\tTime\tflow_1\n\t\tm3/h\n31-Jan-24\t23:59:00\t1\u00a0200,5\n01-Feb-24\t00:00:30\t−2\nTotal\t\t1198,5\n",
        "time,Flow 1\n23:59:00,1200.5 kg\n00:00:30,-２ kg\n",
        "t,Flow 1\n2024-10-27T02:00:30+01:00,-2\n2024-10-27T02:59:00+02:00,1200.5\n",
        "timestamp|Flow 1\n1700000000000|1200.5\n1700000090000|-2\n",
        "time,Flow 1\n3/5/2024 10:00,1200.5\n3/5/2024 10:01:30,\n3/5/2024 10:01:30,-2\n",
      })
  void exportsOfTheSameDataReadAlike(String text) throws IOException {
    for (Charset charset : List.of(UTF_8, UTF_16)) {
      Recording recording = read(text, charset, CsvOptions.NONE);
      assertThat(recording.seconds()).containsExactly(0, 90);
      assertThat(flow(recording)).containsExactly(1200.5, -2);
      assertThat(recording.column("absent")).isEmpty();
    }
  }

  @Test
  void cellsWithNoNumberAreGapsAndAreCounted() throws IOException {
    Recording recording =
        read(
            "t,Flow 1 (m³/h)\n0,1\n1,Bad\n2,\n3,#DIV/0!\n4,7 Uncertain\n5,1e999\n",
            Charset.forName("windows-1252"),
            CsvOptions.NONE);
    assertThat(Arrays.stream(flow(recording)).filter(Double::isFinite)).containsExactly(1.0);
    assertThat(recording.column("Flow 1").orElseThrow().unit()).isEqualTo("m³/h");
    assertThat(recording.column("Flow 1").orElseThrow().blanks().stream()).containsExactly(2);
    assertThat(recording.notes())
        .anyMatch(note -> note.contains("4 of 6 rows, first 'Bad' on line 3"));
  }

  @Test
  void whatCanBeReadTwoWaysIsRefusedUntilAnOptionSettlesIt() throws IOException {
    String dates = "time,Flow 1\n01/02/2024 00:00,1\n02/02/2024 00:00,2\n";
    assertThatThrownBy(() -> read(dates)).hasMessageContaining("--date-order");
    assertThat(
            read(dates, UTF_8, new CsvOptions(null, null, null, DateOrder.DMY, null, null))
                .seconds())
        .containsExactly(0, 86_400);

    String marks = "time;Flow 1\n0;1,234\n1;5,678\n";
    assertThatThrownBy(() -> read(marks)).hasMessageContainingAll(":2", "'1,234'", "--decimal");
    assertThat(
            flow(read(marks, UTF_8, new CsvOptions(null, null, null, null, Decimal.COMMA, null))))
        .containsExactly(1.234, 5.678);

    String serial = "time,Flow 1\n45356.5,1\n45356.5006944444,2\n";
    assertThatThrownBy(() -> read(serial)).hasMessageContaining("--time-unit d");
    assertThat(
            read(serial, UTF_8, new CsvOptions(null, Duration.ofDays(1), null, null, null, null))
                .seconds())
        .containsExactly(0, 60);

    String untimed = "T,Flow 1\n20,1\n21,2\n";
    assertThatThrownBy(() -> read(untimed)).hasMessageContaining("--sample-time");
    assertThat(
            read(
                    untimed,
                    UTF_8,
                    new CsvOptions(null, null, Duration.ofSeconds(5), null, null, null))
                .seconds())
        .containsExactly(0, 5);
  }

  @Test
  void aBrokenFileIsRefusedWithItsLine() {
    assertThatThrownBy(() -> read("")).hasMessageContaining("empty");
    assertThatThrownBy(() -> read("t,Flow 2\n0,1\n")).hasMessageContaining("did you mean 'Flow 2'");
    assertThatThrownBy(() -> read("t,Flow 1 (a),Flow 1 (b)\n0,1,1\n"))
        .hasMessageContaining("could be column 2");
    assertThatThrownBy(() -> read("t,Flow 1\n0,1\n1,2,5\n"))
        .hasMessageContainingAll(":3", "3 cells");
    assertThatThrownBy(() -> read("t;Flow 1\n0;1.5\n1;2,5\n"))
        .hasMessageContainingAll(":3", "decimal point");
    assertThatThrownBy(() -> read("t,Flow 1\n0,1\n5,1\n9,1\n4,1\n"))
        .hasMessageContainingAll(":5", "goes back by 5 s");
    assertThatThrownBy(() -> read("t,Flow 1\n0,\"1\n1,2\n"))
        .hasMessageContainingAll(":2", "never closes");
    assertThatThrownBy(() -> read("t,Flow 1\n0,1\n0,2\n60,3\n60,4\n"))
        .hasMessageContaining("several values for one time");
  }

  @Property(tries = 300, seed = "8")
  void anyTextGivesRisingTimesOrARefusal(
      @ForAll
          @Chars({'0', '1', '9', ',', '\n', '\r', '.', '-', ':', '/', '"', 'e', ' '})
          @StringLength(max = 40)
          String rows)
      throws IOException {
    try {
      Recording recording = read("time,Flow 1\n0,1\n" + rows);
      assertThat(recording.seconds())
          .isSorted()
          .doesNotHaveDuplicates()
          .hasSameSizeAs(flow(recording));
    } catch (ConfigException e) {
      assertThat(e).hasMessageContaining(".csv");
    }
  }
}
