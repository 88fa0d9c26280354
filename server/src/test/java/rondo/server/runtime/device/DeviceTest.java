package rondo.server.runtime.device;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import rondo.config.Records;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.tag.ChangeQueue;
import rondo.server.runtime.tag.TagTable;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc;

class DeviceTest {
  @Test
  void aLostDeviceKeepsOneStatusWhileItsFailSafeValueIsTriedAgain() {
    try (var bench = new Bench().run(1000);
        ChangeQueue<String> statuses = bench.plc.table().observe(1000)) {
      bench.device.behaviour = FakePlc.Behaviour.HANG_UP;
      bench.run(6000);
      assertThat(bench.tag("Loops.main.FailSafeOwed").value()).isEqualTo(1);
      statuses.watch(bench.tag("Devices.plc.Status"), "");
      bench.run(20_000);
      var said = new ArrayList<Object>();
      statuses.drain((unused, change) -> said.add(change.detail()));
      assertThat(said).isEmpty();
    }
  }

  @Test
  void aDriverThatThrowsLosesItsConnectionAndSaysWhy() {
    var driver =
        (Driver)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Driver.class},
                (self, method, arguments) ->
                    switch (method.getName()) {
                      case "connect" -> throw new NumberFormatException("garbage");
                      case "plan" -> List.of();
                      default -> null;
                    });
    var clock = new ManualClock(0);
    var device =
        new Device(
            "box", driver, Records.read("{}", DeviceTiming.class), new TagTable(clock), clock);
    device.scan();
    assertThat(device.status().text()).contains("no connection", "NumberFormatException: garbage");
    assertThat(device.errors().value()).isEqualTo(1);
  }
}
