package rondo.server.drivers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.server.runtime.command.Outcome;
import rondo.server.testing.FakePlc;
import rondo.server.testing.Oven;
import rondo.server.testing.Rondo;
import rondo.wire.ByteOrder;
import rondo.wire.DataType;

/** The Modbus driver against pymodbus, slow cables and gateways. */
class ModbusInteroperationTest {
  private static final Map<DataType, Double> SAMPLES =
      new TreeMap<>(
          Map.of(
              DataType.INT16, -12345.0,
              DataType.UINT16, 54321.0,
              DataType.INT32, -123456789.0,
              DataType.UINT32, 4123456789.0,
              DataType.FLOAT32, 8800.75,
              DataType.FLOAT64, -1.234567890123e-5));

  private static Field field(int port, String keys, String... tags) {
    return new Field(
        Path.of(""), "driver: modbus, host: 127.0.0.1, port: " + port + ", " + keys, tags);
  }

  @Test
  void everyTableTypeAndOrderAgreesWithPymodbus() throws Exception {
    var tags = new ArrayList<String>();
    var values = new LinkedHashMap<String, Double>();
    int offset = 100;
    for (ByteOrder order : ByteOrder.values()) {
      for (var sample : SAMPLES.entrySet()) {
        String name = order + "_" + sample.getKey();
        String coding = "type: " + sample.getKey() + ", byte_order: " + order;
        double value = sample.getValue();
        tags.add("In%s reference: %s, %s".formatted(name, 30001 + offset, coding));
        tags.add(
            "Out%s address: 'holding:%s', %s, command: true, range: [%s, %s]"
                .formatted(name, offset, coding, value - 1, value + 1));
        values.put(name, value);
        offset += sample.getKey().words();
      }
    }
    IntStream.range(0, 11).forEach(i -> tags.add("Bit%s address: 'discrete:%s'".formatted(i, i)));
    IntStream.of(1, 2, 3, 5)
        .forEach(i -> tags.add("Coil%s address: 'coil:%s', command: true".formatted(i, i)));
    try (var oven = Oven.pymodbus();
        var field = field(oven.port(), "timeout: 30s", tags.toArray(String[]::new)).scan()) {
      values.forEach((name, value) -> assertThat(field.tag("In" + name).value()).isEqualTo(value));
      assertThat(IntStream.range(7, 11).mapToDouble(i -> field.tag("Bit" + i).value()))
          .containsExactly(0.0, 1.0, 0.0, 1.0);

      var outcomes = new ArrayList<CompletableFuture<Outcome>>();
      values.forEach((name, value) -> outcomes.add(field.offer("Out" + name, value)));
      Map.of(1, 1, 2, 0, 3, 1, 5, 1)
          .forEach((i, bit) -> outcomes.add(field.offer("Coil" + i, bit)));
      field.device.flush();
      assertThat(outcomes).allMatch(outcome -> outcome.join().isAccepted());
      assertThat(oven.ask("copied")).isEqualTo("True");
      assertThat(oven.ask("coils")).isEqualTo("[0, 1, 0, 1, 0, 1]");
      assertThat(field.scan().tag("Coil3").value()).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "max_gap: 0 | 4:0+4 4:6+2 4:126+2",
        "max_gap: 2 | 4:0+8 4:126+2",
        "max_gap: 200 | 4:0+8 4:126+2",
        "max_block: 3 | 4:0+2 4:2+2 4:6+2 4:126+2"
      })
  void blocksKeepToTheirLimitsAndSplitNoValue(String limit, String requests) {
    String[] tags =
        IntStream.of(6, 0, 126, 2)
            .mapToObj(at -> "At%s address: 'input:%s', type: float32".formatted(at, at))
            .toArray(String[]::new);
    try (var device = new FakePlc();
        var field = field(device.port(), "timeout: 30s, " + limit, tags)) {
      field.scan();
      assertThat(String.join(" ", device.requests)).isEqualTo(requests);
    }
  }

  @Test
  void aLateReplyIsNotTakenForTheNext() throws IOException {
    try (var device = new FakePlc();
        var cable = new Relay(device.port());
        var field = field(cable.port(), "timeout: 300ms", "A address: 'input:0', type: int16")) {
      device.inputs.putShort(0, (short) 1);
      field.scanUntil(field.tag("A")::isGood);
      cable.holdsReplies = true;
      assertThat(field.scan().status()).contains("no reply within 300 ms");
      device.inputs.putShort(0, (short) 2);
      cable.holdsReplies = false;
      assertThat(field.scanUntil(field.tag("A")::isGood).tag("A").value()).isEqualTo(2);
    }
  }

  @Test
  void aWriteWhoseReplyIsLateIsReportedUnconfirmedAndThenReadBack() throws IOException {
    String valve = "Valve address: 'holding:0', type: float32, range: [0, 100], command: true";
    try (var device = new FakePlc();
        var cable = new Relay(device.port());
        var field = field(cable.port(), "timeout: 300ms", valve)) {
      field.scanUntil(field.tag("Valve")::isGood);
      cable.holdsReplies = true;
      assertThat(field.write("Valve", 40).reason()).contains("did not confirm");
      assertThat(field.tag("Valve").isGood()).isFalse();
      Rondo.eventually(() -> !device.writes.isEmpty());
      cable.holdsReplies = false;
      assertThat(field.scanUntil(field.tag("Valve")::isGood).tag("Valve").value()).isEqualTo(40);
      assertThat(device.writes).containsExactly(40f);
    }
  }

  /** The gateway takes half a second of the clock to find that the unit is silent. */
  @Test
  void aDeadUnitHoldsItsGatewaysLineAFifthOfTheTimeAndIsNeverGivenUp() throws Exception {
    String[] blocks = {"A address: 'input:0', type: int16", "B address: 'input:9', type: int16"};
    var alive = new AtomicBoolean();
    var heldMs = new AtomicLong();
    try (var gateway = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        var field = field(gateway.getLocalPort(), "timeout: 30s, unit_id: 7", blocks)) {
      Runnable silence =
          () -> {
            heldMs.addAndGet(500);
            field.clock.advanceTo(field.clock.nowNs() + 500_000_000);
          };
      var line = new Thread(() -> serveGateway(gateway, alive, silence));
      line.setDaemon(true);
      line.start();
      runUntil(field, 100);
      assertThat(heldMs.get()).isBetween(15_000L, 21_000L);
      assertThat(field.tag("B").problem()).contains("unit 7 does not answer: exception 11");
      alive.set(true);
      runUntil(field, 103);
      assertThat(field.tag("B").sample().isGood()).as(field.status()).isTrue();
    }
  }

  private static void runUntil(Field field, long seconds) {
    while (field.clock.nowNs() < seconds * 1_000_000_000) {
      long dueNs = field.device.runDue();
      field.clock.advanceTo(Math.max(dueNs, field.clock.nowNs()));
    }
  }

  private static void serveGateway(ServerSocket gateway, AtomicBoolean alive, Runnable silence) {
    while (!gateway.isClosed()) {
      try (Socket client = gateway.accept()) {
        byte[] request = new byte[12];
        while (client.getInputStream().readNBytes(request, 0, request.length) > 0) {
          if (!alive.get()) {
            silence.run();
          }
          String reply = alive.get() ? "0000 0005 07 04 02 002a" : "0000 0003 07 84 0b";
          String whole = HexFormat.of().formatHex(request, 0, 2) + reply.replace(" ", "");
          client.getOutputStream().write(HexFormat.of().parseHex(whole));
        }
      } catch (IOException e) {
        // The client reset the connection: wait for the next.
      }
    }
  }
}
