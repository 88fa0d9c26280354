package rondo.server.drivers;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Sample;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc.Behaviour;
import rondo.server.testing.Rondo;

class ModbusDeviceTest {
  @Test
  void neighboursAreReadInOneRequestAndTheTriggerFirst() {
    try (var bench =
        new Bench(
            "loops.main.start_mode=off",
            "loops.main.trigger=Late",
            "tags.Late={device: plc, address: 'holding:50', type: uint16}")) {
      assertThat(bench.settle().device.requests).containsExactly("3:50+1", "4:0+6", "3:0+2");
    }
  }

  @Test
  void anExceptionSpoilsOnlyItsBlockAndNamesTheRequest() {
    try (var bench = new Bench("tags.Far={device: plc, address: 'input:900', type: int16}")) {
      assertThat(bench.run(5000).status()).isEqualTo("In control");
      assertThat(bench.tag("Tags.Far").problem())
          .endsWith("the read of input:900 was refused with exception 2 (illegal data address)");
    }
  }

  @Test
  void aWriteThatTimedOutIsNeverSentAgain() {
    try (var bench = new Bench("loops.main.start_mode=manual", "devices.plc.timeout=300ms")) {
      Rondo.eventually(() -> bench.run(100).tag("Tags.Valve").isGood());
      bench.device.behaviour = Behaviour.SWALLOW_WRITES;
      assertThat(bench.write("Tags.Valve", 99).reason()).contains("no reply within 300 ms");
      bench.device.behaviour = Behaviour.NORMAL;
      Rondo.eventually(() -> bench.run(1000).tag("Tags.Valve").isGood());
      assertThat(bench.device.requests).containsOnlyOnce("16:0+2");
      assertThat(bench.tag("Tags.Valve").value()).isEqualTo(30);
    }
  }

  @Test
  void aReplyToAnotherRequestIsNeverTakenForData() {
    try (var bench = new Bench()) {
      bench.run(0).temp(1).device.behaviour = Behaviour.WRONG_TRANSACTION;
      assertThat(bench.run(100).tag("Tags.Temp").sample())
          .extracting(Sample::value, Sample::quality)
          .containsExactly(200.0, Quality.NO_CONNECTION);
    }
  }

  @Test
  void roundingNeverCarriesAnOutputOverItsRange() {
    try (var bench = new Bench("tags.Valve={type: int16, scale: 0.1, range: [0, 20.06]}")) {
      assertThat(bench.run(0).device.holding.getShort(0)).isEqualTo((short) 200);
    }
  }
}
