package rondo.server.tools.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import rondo.config.Yaml;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;

class EchoDeviceTest {
  @Test
  void theLatencyIsTheTimeFromTheReadToTheWriteEvenAcrossTheWrap() throws IOException {
    var clock = new ManualClock(0);
    var load =
        new Load(70, Duration.ofSeconds(1), Duration.ofSeconds(1), Duration.ZERO, null, List.of());
    try (var echo = new EchoDevice(load.loops(), clock)) {
      Plc plc =
          new Plc(
              Yaml.parse(load.serverYaml(echo.port()), "load").without("version"),
              Path.of(""),
              clock,
              clock);
      Device device = plc.devices().get(0);
      for (long ms = 55_990; ms < 65_000; ms += 1000) {
        clock.advanceTo(ms * 1_000_000);
        device.scan();
        clock.advanceTo((ms + 37) * 1_000_000);
        plc.loops().forEach(Loop::runDue);
        device.flush();
      }
      assertThat(echo.takeLongestGapNs(0)).isEqualTo(1_000_000_000L);
      clock.advanceTo(clock.nowNs() + 3_000_000_000L);
      assertThat(echo.takeLongestGapNs(0)).isEqualTo(3_000_000_000L);
      device.close();

      Figures.Spread ms = Figures.Spread.of(echo.latencyUs.getIntervalHistogram());
      assertThat(ms.count()).isEqualTo(9 * 70);
      assertThat(ms.median()).isCloseTo(37, within(0.05));
      assertThat(ms.worst()).isCloseTo(37, within(0.05));
    }
  }
}
