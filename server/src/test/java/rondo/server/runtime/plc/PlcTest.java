package rondo.server.runtime.plc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.server.platform.time.ManualClock;
import rondo.server.testing.Bench;
import rondo.server.testing.Rondo;

class PlcTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "tags.Valve.fail_safe=null | server.yaml:7: tags.Valve.fail_safe: missing",
        "tags.Valve.fail_safe=101 | within the tag's range",
        "tags.Valve.range=null | tags.Valve.range: missing",
        "tags.Valve.address=input:9 | read-only",
        "tags.Valve={type: int16, scale: 0.001} | does not fit the register",
        "tags.Valve={type: int16, rate_limit: 0.1} | could never move",
        "tags.Temp.adress=x | did you mean 'address'",
        "tags.Temp.device=pcl | did you mean 'plc'",
        "tags.Target.initial=null | needs a value to start from",
        "tags.Target.initial=13 | 13 is out of reach",
        "tags.a b={initial: 1} | a name has",
        "tags.Twin={device: plc, address: 'holding:1', type: bool, command: true} | overlaps Valve",
        "loops.main.deadline=2s | longer than the period",
        "loops.main.period=1 | as in 1s",
        "loops.main.start_mode=shed | unknown value",
        "loops.main.trigger=Target | read from a device",
        "loops.main.bind.Tmep=Temp | did you mean 'Temp'",
        "loops.main.bind.Valve=Target | sets its own setpoint",
        "loops.main.controller.type=pdi | did you mean 'pid'",
        "loops.twin={period: 1s, controller: {type: puppet}} | already written by loop main",
        "loops.main.checks.Tmep={rate: 1} | did you mean 'Temp'",
        "loops.main.checks.Temp={carry_on: 1s} | cannot step without Temp",
        "loops.main.permit=Count | must have type: bool",
        "loops.main.heartbeat=Target | written to a device",
        "loops.main.heartbeat=Valve | already written by loop main",
        "loops.main.trips.Temp={delay: 1s} | give a limit",
        "loops.main.trips.Temp={above: 400} | inside the range of Temp",
        "loops.main.trips.Temp={above: 10, below: 20} | every value would trip",
        "devices.plc.scna=1s | did you mean 'scan'"
      })
  void badConfigurationIsRefusedWithItsMend(String override, String message) {
    assertThatThrownBy(() -> new Bench(override))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message);
  }

  @Test
  void allFaultsComeAtOnceAndNoneIsOnlyTheEchoOfAnother() {
    assertThatThrownBy(
            () -> new Bench("web.port=70000", "tags.Temp.type=float", "tags.Target.range=[1]"))
        .isInstanceOfSatisfying(ConfigException.class, e -> assertThat(e.faults()).hasSize(3));
  }

  @Test
  void aTagInTheWrongUnitIsRefused() {
    var example = new Example(Path.of(Rondo.RFR), null, List.of("server.tags.TempFaceA.unit=degC"));
    var clock = new ManualClock(0);
    assertThatThrownBy(() -> new Plc(example.server(), example.directory(), clock, clock))
        .hasMessageContaining("works in K here, not degC");
  }
}
