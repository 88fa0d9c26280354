package rondo.server.drivers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.Node;
import rondo.config.Yaml;
import rondo.math.Range;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.device.Drivers;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc;
import rondo.server.testing.FakePlc.Behaviour;
import rondo.server.testing.Oven;
import rondo.server.testing.Rondo;

/** Devices that behave as some real ones do. */
class ModbusQuirksTest {
  private static final String A =
      "A address: 'holding:0', type: int16, range: [0, 100], command: true";
  private static final String B =
      "B address: 'holding:1', type: int16, range: [0, 100], command: true";
  private static final String FLOAT =
      "F address: 'holding:4', type: float32, range: [0, 100], command: true";

  private final FakePlc device = new FakePlc();
  private final List<Field> fields = new ArrayList<>();

  private Field field(String keys, String... tags) {
    String timeout = keys.contains("timeout") ? "" : "timeout: 30s, ";
    fields.add(
        new Field(
            Path.of(""),
            Peer.MODBUS_TCP.device.formatted(device.port()) + ", " + timeout + keys,
            tags));
    return fields.get(fields.size() - 1).scan();
  }

  @AfterEach
  void stop() {
    fields.forEach(Field::close);
    device.close();
  }

  private List<String> writes() {
    return device.requests.stream().filter(request -> !request.matches("[34]:.*")).toList();
  }

  @Test
  void aDeviceWithoutFunction6GetsFunction16FromThenOn() {
    device.exceptions.put(6, 1);
    Field field = field("", A);
    assertThat(List.of(field.write("A", 1), field.write("A", 2))).containsOnly(Outcome.ACCEPTED);
    assertThat(writes()).containsExactly("6:0+1", "16:0+1", "16:0+1");
  }

  @Test
  void aDeviceWithoutFunction16GetsNeighboursSinglyAndNoTornFloat() {
    device.exceptions.put(16, 1);
    Field field = field("", A, B, FLOAT);
    for (int value = 1; value <= 2; value++) {
      var first = field.offer("A", value);
      assertThat(List.of(field.write("B", value), first.join())).containsOnly(Outcome.ACCEPTED);
    }
    assertThat(writes()).containsExactly("16:0+2", "6:0+1", "6:1+1", "6:0+1", "6:1+1");
    assertThat(field.write("F", 1).reason()).endsWith("needs function 16");
  }

  @Test
  void writeFunctionChoosesWithNoTrial() {
    field("write_function: multiple", A).write("A", 1);
    assertThat(writes()).containsExactly("16:0+1");
  }

  @Test
  void aBitIsWrittenIntoTheRegisterAsItIsThen() {
    Field field =
        field(
            "",
            "Run address: 'holding:5', bit: 3, command: true",
            "Ready address: 'holding:5', type: bool, bit: 15");
    device.holding.putShort(10, (short) 0x8007);
    field.write("Run", 1);
    assertThat(device.holding.getChar(10)).isEqualTo((char) 0x800F);
    field.write("Run", 0);
    assertThat(device.holding.getChar(10)).isEqualTo((char) 0x8007);
    assertThat(field.scan().tag("Ready").value()).isOne();
    assertThat(writes()).containsExactly("22:5+1", "6:5+1", "6:5+1");
  }

  @Test
  void aDeviceWithFunction22ChangesTheBitItself() throws Exception {
    try (var oven = Oven.pymodbus();
        var cable = new Relay(oven.port());
        var field =
            Peer.MODBUS_TCP
                .field(
                    cable.port(),
                    "30s",
                    "",
                    "Low address: 'holding:20', type: uint8, range: [0, 255], command: true",
                    "Run address: 'holding:20', bit: 9, command: true",
                    "Word address: 'holding:20', type: uint16")
                .scan()) {
      assertThat(List.of(field.write("Low", 0x81), field.write("Run", 1)))
          .containsOnly(Outcome.ACCEPTED);
      assertThat(field.scan().tag("Word").value()).isEqualTo(0x281);
      assertThat(cable.sent).contains("160014fdff0200");
    }
  }

  @Test
  void aSerialDeviceIsSimulatedOverTcp() {
    Node server =
        Yaml.parse(
            "devices: {plc: {driver: modbus, serial: {port: /dev/ttyUSB0}, pause: 1s}}",
            "server.yaml");
    Node keys = Drivers.atSimulator(server, protocol -> "5020", true).get("devices").get("plc");
    assertThat(Drivers.driver(keys, Path.of("")).endpoint()).isEqualTo("127.0.0.1:5020");
  }

  @Test
  void aBitWhoseTimeRunsOutWhileItsRegisterIsReadIsNotWritten() {
    Field field =
        field("write_function: single", "Run address: 'holding:5', bit: 3, command: true");
    device.tamper = reply -> field.clock.advanceTo(field.clock.nowNs() + 3_000_000_000L);
    assertThat(field.write("Run", 1).reason()).endsWith("could not be sent in time");
    assertThat(writes()).isEmpty();
  }

  @Test
  void integersOf64BitsKeepTheirSign() {
    device.inputs.putLong(0, -5_000_000_123L).putLong(8, Long.MIN_VALUE + 4096);
    Field field =
        field(
            "",
            "Net address: 'input:0', type: int64",
            "Total address: 'input:4', type: uint64",
            "Preset address: 'holding:0', type: int64, range: [-1e12, 0], command: true");
    assertThat(field.tag("Net").value()).isEqualTo(-5_000_000_123.0);
    assertThat(field.tag("Total").value()).isEqualTo(0x1p63 + 4096);
    field.write("Preset", -6_000_000_001.0);
    assertThat(device.holding.getLong(0)).isEqualTo(-6_000_000_001L);
  }

  @Test
  void exception5ConfirmsOnlyWhatReadsBack() {
    device.exceptions.put(6, 5);
    Field field = field("timeout: 1s", A);
    assertThat(field.write("A", 1)).isEqualTo(Outcome.ACCEPTED);
    device.behaviour = Behaviour.IGNORE_WRITES;
    assertThat(field.write("A", 2).reason()).contains("is not seen to be done");
  }

  /** The transaction, protocol, length, unit, function, address and value, in turn. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 5, 6, 7, 9, 11})
  void everyPartOfAReplyMustMatchItsRequest(int at) {
    Field field = field("", A);
    device.tamper = reply -> reply.put(at, (byte) (reply.get(at) - 1));
    assertThat(field.write("A", 1).reason()).contains("did not confirm");
    if (at < 8) {
      assertThat(field.scan().tag("A").isGood())
          .as("the reply to a read has this part too")
          .isFalse();
    }
  }

  @Test
  void aDeviceThatHangsUpAfterEachReplyIsReadAndWritten() {
    device.behaviour = Behaviour.HANG_UP_AFTER_REPLIES;
    Field field = field("", A, "T address: 'input:0', type: int16");
    for (int value = 1; value <= 20; value++) {
      assertThat(field.write("A", value)).isEqualTo(Outcome.ACCEPTED);
      assertThat(field.scan().tag("A").value()).isEqualTo(value);
    }
    assertThat(field.device.errors().value()).isZero();
  }

  @Test
  void noRequestComesBeforeItsPause() {
    long startNs = System.nanoTime();
    field("pause: 30ms, connect_pause: 60ms", A).scan().write("A", 1);
    List<Long> at = device.arrivalsNs;
    assertThat(at).hasSize(4);
    assertThat(at.get(1) - startNs).isGreaterThanOrEqualTo(60_000_000);
    assertThat(List.of(at.get(2) - at.get(1), at.get(3) - at.get(2)))
        .allMatch(ns -> ns >= 30_000_000);
  }

  /** The device serves one connection at a time. */
  @Test
  void unitsShareOneConnectionUntilTheLastHasGone() {
    Field one = field("share_connection: true, unit_id: 1", A);
    Field two = field("share_connection: true, unit_id: 2", A);
    assertThat(one.write("A", 5)).isEqualTo(Outcome.ACCEPTED);
    one.close();
    assertThat(two.scan().tag("A").value()).isEqualTo(5);
    assertThat(field("share_connection: true, framing: rtu", A).status())
        .contains("give both the same framing");
  }

  @Test
  void aReadWithNoAnswerIsNarrowedDownAndJoinedAgainOnceItWorks() {
    device.silent = new Range(2, 2);
    String[] tags =
        Stream.concat(
                Stream.of(A),
                IntStream.range(0, 4)
                    .mapToObj(i -> "T%s address: 'input:%s', type: int16".formatted(i, i)))
            .toArray(String[]::new);
    Field field = field("timeout: 300ms", tags);
    assertThat(field.write("A", 1)).isEqualTo(Outcome.ACCEPTED);
    field.scanUntil(() -> Stream.of("T0", "T1", "T3").allMatch(name -> field.tag(name).isGood()));
    assertThat(field.tag("T2").problem()).contains("no reply within 300 ms");
    device.silent = new Range(-2, -1);
    field.scan().scan();
    device.requests.clear();
    assertThat(field.scan().status()).startsWith("connected");
    assertThat(device.requests).containsExactly("4:0+4", "3:0+1");
  }

  @Test
  void aReadThatKeepsFailingGetsAFifthOfTheTime() {
    Field field = field("", A, "T address: 'input:0', type: int16");
    device.exceptions.put(4, 4);
    device.tamper =
        reply -> field.clock.advanceTo(field.clock.nowNs() + (reply.get(7) < 0 ? 500_000_000 : 0));
    device.requests.clear();
    while (field.clock.nowNs() < 100_000_000_000L) {
      field.clock.advanceTo(Math.max(field.device.runDue(), field.clock.nowNs()));
    }
    assertThat(Collections.frequency(device.requests, "4:0+1")).isBetween(38, 43);
    assertThat(Collections.frequency(device.requests, "3:0+1")).isGreaterThan(750);
  }

  @Test
  void severalReadsWithNoAnswerDoNotLoseTheDevice() {
    String[] tags =
        Stream.concat(
                Stream.of(A),
                IntStream.range(0, 4)
                    .mapToObj(i -> "T%s address: 'input:%s', type: int16".formatted(i, 10 * i)))
            .toArray(String[]::new);
    Field field = field("timeout: 300ms", tags).scanUntil(() -> fields.get(0).tag("A").isGood());
    device.silent = new Range(0, 99);
    device.requests.clear();
    assertThat(field.scan().tag("A").problem()).isNull();
    assertThat(device.requests).startsWith("4:0+1", "3:0+1", "4:10+1", "3:0+1");
    device.requests.clear();
    field.scan();
    assertThat(device.requests).containsExactly("3:0+1", "4:0+1", "3:0+1");
  }

  @Test
  void aWriteOnlyOutputKeepsItsPlaceOverAReload() {
    try (var bench = new Bench("tags.Valve={write_only: true, rate_limit: 1}")) {
      bench
          .run(2000)
          .reload("tags.Valve.description=new")
          .reload("devices.plc.timeout=9s")
          .run(2000);
      assertThat(bench.device.writes).isSorted().contains(6f, 7f, 8f, 9f);
    }
  }

  @Test
  void aTripIsWrittenOnceToAWriteOnlyOutputThatIsSpared() {
    try (var bench =
        new Bench(
            "tags.Valve={write_only: true, write: on-change}",
            "tags.Target.initial=5",
            "loops.main.trips.Temp.above=300")) {
      assertThat(bench.run(3000).temp(350).run(3000).device.writes).containsExactly(5f, 5f);
    }
  }

  @Test
  void aTripIsKeptUpOnAnOutputThatCannotBeRead() {
    try (var bench = new Bench("loops.main.trips.Temp.above=300")) {
      bench.temp(350).run(1000).device.exceptions.put(3, 4);
      bench.device.holding.putFloat(0, 44);
      assertThat(bench.run(1000).valve()).isEqualTo(5);
    }
  }

  @Test
  void aFailSafeValueArrivesThoughNoReadDoes() {
    try (var bench = new Bench("tags.Valve.write_only=true", "devices.plc.timeout=200ms")) {
      Rondo.eventually(() -> bench.run(100).valve() == 60);
      bench.device.silent = new Range(0, 9);
      for (int second = 0; second < 5; second++) {
        bench.skip(1000).settle();
      }
      assertThat(bench.valve()).isEqualTo(5);
    }
  }

  @Test
  void aWriteOnlyOutputStartsFromItsFailSafeValueAndAHeartbeatCounts() {
    try (var bench =
        new Bench(
            "tags.Valve={write_only: true, rate_limit: 10}",
            "loops.main.heartbeat=Beat",
            "tags.Beat={device: plc, address: 'holding:9', type: uint16, range: [0, 99], write_only: true}")) {
      assertThat(bench.run(2000).status()).isEqualTo("In control");
      assertThat(bench.valve()).isEqualTo(35);
      assertThat(bench.device.holding.getShort(18)).isEqualTo((short) 2);
      assertThat(bench.device.requests).noneMatch(request -> request.startsWith("3:"));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "tags.Temp.write_only=true | nothing can rest on its value",
        "tags.Count.write_only=true | nothing writes this tag",
        "tags.Target.write=on-change | only for a device's tag",
        "tags.Count={type: int16, bad_values: [65535]} | a raw int16 is never 65535",
        "tags.Count.bit=3 | is for type: bool",
        "devices.plc.serial.port=/dev/ttyUSB0 | give only one"
      })
  void aMistakeGetsItsMend(String edit, String mend) {
    assertThatThrownBy(() -> new Bench(edit)).hasMessageContaining(mend);
  }

  @Test
  void checkWarnsOfABoolOnAWholeRegisterAndOfSwappedBytes() {
    Field field =
        field(
            "byte_order: DCBA",
            "Whole address: 'input:0', type: bool",
            "Bit address: 'input:1', bit: 0",
            "Swapped address: 'input:2', type: int16",
            "Meant address: 'input:3', type: int16, byte_order: DCBA",
            FLOAT);
    assertThat(field.plc.warnings())
        .map(String::valueOf)
        .satisfiesExactly(
            one -> assertThat(one).contains("Whole", "add bit"),
            two -> assertThat(two).contains("Swapped", "byte_order"));
  }
}
