package rondo.server.drivers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Yaml;
import rondo.server.runtime.command.Outcome;
import rondo.server.testing.Oven;

/** The S7 driver against Snap7's server. */
class S7Test {
  private static Field field(int port, String... tags) {
    return new Field(Path.of(""), Peer.S7.device.formatted(port) + ", timeout: 30s", tags);
  }

  @Test
  void everyTypeAndAreaAgreesWithSnap7() throws Exception {
    Map<String, Double> samples =
        Map.of(
            "X0.0",
            1.0,
            "X0.3, type: BOOL",
            1.0,
            "B1",
            200.0,
            "W2, type: int",
            -12345.0,
            "W4, type: word",
            54321.0,
            "D6, type: dint",
            -123456789.0,
            "D10, type: uint32",
            4123456789.0,
            "D14, type: real",
            0.85,
            "X18.0, type: lreal",
            1e-50);
    List<String> places = List.copyOf(samples.keySet());
    var tags =
        new ArrayList<>(
            List.of(
                "Input address: I0.1",
                "Off address: E0.2",
                "Output address: QW1, type: int",
                "Marker address: '%MW1', type: int"));
    for (int i = 0; i < places.size(); i++) {
      double value = samples.get(places.get(i));
      tags.add("In%s address: DB2.DB%s".formatted(i, places.get(i)));
      tags.add(
          "Out%s address: DB3.DB%s, command: true, range: [%s, %s]"
              .formatted(i, places.get(i), value - 1, value + 1));
    }
    try (var oven = Oven.snap7(0, 240);
        var field = field(oven.port(), tags.toArray(String[]::new)).scan()) {
      assertThat(Stream.of("Input", "Off", "Output", "Marker").map(name -> field.tag(name).value()))
          .containsExactly(1.0, 0.0, 263.0, 519.0);
      var outcomes = new ArrayList<CompletableFuture<Outcome>>();
      for (int i = 0; i < places.size(); i++) {
        assertThat(field.tag("In" + i).value()).isEqualTo(samples.get(places.get(i)));
        outcomes.add(field.offer("Out" + i, samples.get(places.get(i))));
      }
      field.device.flush();
      assertThat(outcomes).allMatch(outcome -> outcome.join().isAccepted());
      assertThat(oven.ask("copied")).as("with the bit beside them as it was").isEqualTo("True");
    }
  }

  @ParameterizedTest
  @CsvSource({"240, 1, 4", "960, 1, 1", "240, 50, 12", "960, 50, 10"})
  void readsFillThePduThatWasAgreed(int pduBytes, int stride, int jobs) throws Exception {
    String[] tags =
        IntStream.range(0, 200)
            .mapToObj(i -> "T%s address: DB4.DBD%s, type: real".formatted(i, 4 * stride * i))
            .toArray(String[]::new);
    try (var oven = Oven.snap7(0, pduBytes);
        var cable = new Relay(oven.port());
        var field = field(cable.port(), tags).scan()) {
      IntStream.range(0, 200)
          .forEach(i -> assertThat(field.tag("T" + i).value()).isEqualTo(stride * i));
      assertThat(cable.sent.toString().split("02f0803201", -1)).hasSize(2 + jobs);
    }
  }

  @Test
  void aCpuInStopIsNotBelieved() throws Exception {
    try (var oven = Oven.snap7(0, 240);
        var field = field(oven.port(), "A address: MB0").scan()) {
      oven.ask("stop");
      assertThat(field.scanUntil(() -> !field.tag("A").isGood()).tag("A").problem())
          .endsWith("the CPU is in STOP");
      oven.ask("run");
      field.scanUntil(field.tag("A")::isGood);
    }
  }

  @Test
  void aRefusalSaysWhatToTryAndProbeShowsEachType() throws Exception {
    try (var oven = Oven.snap7(0, 240);
        var field = field(oven.port(), "A address: DB9.DBB0", "B address: DB2.DBB1").scan()) {
      assertThat(field.tag("A").problem())
          .contains("DB9.DBB0", "no such block", "PUT/GET", "optimised");
      assertThat(field.tag("B").value()).isEqualTo(200);
      assertThat(
              String.join(
                  "\n", field.device.driver().probe(Yaml.parse("address: DB2.DBD14", "probe"))))
          .containsPattern("real +DB2.DBD14 +0.85");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "DB1.DBD4 | choose from real, dint",
        "DB1.DBW4, type: real | does not fit DB1.DBW4",
        "DB1.DBX0.8 | expected an absolute address",
        "DB1.DBW0.1, type: int | expected an absolute address",
        "M3 | expected an absolute address",
        "DB0.DBB0 | from 1 to 65535",
        "MB9999999 | beyond what the protocol can reach",
        "MD0, type: rael | did you mean 'real'",
        "I0.1, command: true | read-only"
      })
  void aMistakeGetsItsMend(String keys, String mend) {
    assertThatThrownBy(() -> field(102, "A address: " + keys)).hasMessageContaining(mend);
  }
}
