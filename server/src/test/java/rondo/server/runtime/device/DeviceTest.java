package rondo.server.runtime.device;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.List;
import org.junit.jupiter.api.Test;
import rondo.config.Records;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.tag.TagTable;

class DeviceTest {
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
