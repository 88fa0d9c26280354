package rondo.server.drivers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.server.runtime.command.Outcome;
import rondo.server.testing.Oven;

/** The EtherNet/IP driver against cpppo. */
class LogixTest {
  private static final Map<String, Double> SAMPLES =
      Map.of(
          "BOOL",
          1.0,
          "SINT",
          -100.0,
          "USINT",
          200.0,
          "INT",
          -12345.0,
          "UINT",
          54321.0,
          "DINT",
          -123456789.0,
          "UDINT",
          4123456789.0,
          "LINT",
          -5000000123.0,
          "REAL",
          8800.75,
          "LREAL",
          1e-50);

  private static Oven oven;

  @BeforeAll
  static void start() throws Exception {
    oven = Oven.cpppo(0);
  }

  @AfterAll
  static void stop() {
    if (oven != null) {
      oven.close();
    }
  }

  private static Field field(int port, String... tags) {
    return new Field(Path.of(""), Peer.LOGIX.device.formatted(port) + ", timeout: 30s", tags);
  }

  @Test
  void everyTypeAgreesWithCpppoAndTagsShareARequest() throws IOException {
    var tags = new ArrayList<String>();
    SAMPLES.forEach(
        (type, value) -> {
          tags.add("In%s address: In_%s".formatted(type, type));
          tags.add(
              "Out%s address: Out_%s, command: true, range: [%s, %s]"
                  .formatted(type, type, value - 1, value + 1));
        });
    try (var cable = new Relay(oven.port());
        var field = field(cable.port(), tags.toArray(String[]::new)).scan()) {
      SAMPLES.forEach((type, value) -> assertThat(field.tag("In" + type).value()).isEqualTo(value));
      var outcomes =
          SAMPLES.entrySet().stream()
              .map(one -> field.offer("Out" + one.getKey(), one.getValue()))
              .toList();
      field.device.flush();
      assertThat(outcomes).allMatch(outcome -> outcome.join().isAccepted());
      assertThat(oven.ask("copied")).isEqualTo("True");
      assertThat(cable.sent.toString().split("520220062401", -1))
          .as("a read, the mode and a write")
          .hasSize(4);
    }
  }

  @Test
  void elementsAndBitsAreReadAndOneBeyondTheEndSpoilsNoOther() {
    var tags =
        new ArrayList<>(
            List.of(
                "On address: 'Many[5].2'",
                "Off address: 'Many[5].1'",
                "Text address: Text",
                "Last address: 'Many[999]', command: true, range: [0, 999]"));
    IntStream.concat(IntStream.range(200, 300), IntStream.of(998, 1000))
        .forEach(i -> tags.add("T%s address: 'Many[%s]'".formatted(i, i)));
    try (var field = field(oven.port(), tags.toArray(String[]::new))) {
      field.scanUntil(field.tag("T998")::isGood).scanUntil(field.tag("Last")::isGood);
      IntStream.range(200, 300).forEach(i -> assertThat(field.tag("T" + i).value()).isEqualTo(i));
      assertThat(List.of(field.tag("On").value(), field.tag("Off").value()))
          .containsExactly(1.0, 0.0);
      assertThat(field.tag("T1000").problem()).contains("Many[1000]");
      assertThat(field.tag("Text").problem()).contains("does not hold one number");
      assertThat(field.write("Last", 7)).isEqualTo(Outcome.ACCEPTED);
      assertThat(List.of(field.scan().tag("T998").value(), field.tag("Last").value()))
          .containsExactly(998.0, 7.0);
    }
  }

  @Test
  void aWriteOnlyTagNeedsNoTypeAndNeverWraps() {
    try (var field =
        field(
                oven.port(),
                "Blind address: Steps, write_only: true, command: true, range: [0, 40000]",
                "Seen address: Steps")
            .scan()) {
      assertThat(field.write("Blind", 12.4)).isEqualTo(Outcome.ACCEPTED);
      assertThat(field.write("Blind", 40000).reason()).contains("does not fit");
      assertThat(field.scan().tag("Seen").value()).isEqualTo(12);
    }
  }

  @Test
  void aControllerInProgramModeIsNotBelieved() {
    try (var field = field(oven.port(), "A address: Steps").scan()) {
      oven.ask("stop");
      assertThat(field.scanUntil(() -> !field.tag("A").isGood()).tag("A").problem())
          .endsWith("Program mode");
      oven.ask("run");
      field.scanUntil(field.tag("A")::isGood);
    }
  }

  @Test
  void aWrongSlotIsNamed() {
    try (var field =
        new Field(
            Path.of(""),
            "driver: ethernet-ip, host: 127.0.0.1, timeout: 30s, port: " + oven.port(),
            "A address: Steps")) {
      assertThat(field.scan().tag("A").problem()).contains("slot");
    }
  }

  /** cpppo has no array of structures, so these are held against CIP's encoding of a path. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Tanks[2].Level | 4c09 9105 54616e6b7300 2802 9105 4c6576656c00 0100",
        "A[1,300,70000] | 4c08 9101 4100 2801 2900 2c01 2a00 70110100 0100"
      })
  void aPathHasASegmentForEachNameAndIndex(String address, String request) throws IOException {
    try (var cable = new Relay(oven.port());
        var field = field(cable.port(), "A address: '" + address + "'")) {
      field.scan();
      assertThat(cable.sent).contains(request.replace(" ", ""));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "1st",
        "Tank..Level",
        "Temps[-1]",
        "Temps[3",
        "A[1,2,3,4]",
        "Status.64",
        "Tank Level"
      })
  void aNameThatNoTagCouldHaveIsRefused(String address) {
    assertThatThrownBy(() -> field(1, "A address: '" + address + "'"))
        .hasMessageContaining("address");
  }
}
